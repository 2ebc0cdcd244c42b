"""Draws how a value goes from one rule set to another, cause by cause."""

from itertools import accumulate, pairwise

from ruleengine.comparing.causes import Attribution
from ruleengine.report.document import Picture
from ruleengine.report.figures.canvas import Canvas, label_width
from ruleengine.report.figures.chart import Axis
from ruleengine.report.maths.symbols import printed_unit
from ruleengine.report.wording import Wording

_ROW = 24
_WIDTH = 320


def waterfall(found: Attribution, codes: tuple[str, str], say: Wording) -> Picture:
    levels = list(accumulate((change for _, change in found.changes), initial=found.start))
    names = [codes[0], *(cause.name or "…" for cause, _ in found.changes), codes[1]]
    canvas = Canvas(_WIDTH, _ROW * len(names) + 12)
    left = min(max(map(label_width, names)) + 14, _WIDTH / 2)
    # The axis spans the change alone, so the two ends are marks and not bars from zero.
    x = Axis.spanning(levels, left + 4, _WIDTH - 60)
    pairs = [
        (found.start, found.start),
        *pairwise(levels),
        (found.end, found.end),
    ]
    for position, (name, (before, after)) in enumerate(zip(names, pairs, strict=True)):
        y, is_end = 18 + _ROW * position, position in (0, len(names) - 1)
        low, high = sorted((x(before), x(after)))
        canvas.text((left - 6, y), name, anchor="end")
        if position:
            canvas.path([(x(before), y - _ROW), (x(before), y)], stroke_width=0.5)
        fill = "#1a1a1a" if is_end else "#0072b2" if after > before else "#f0b080"
        canvas.add("rect", x=low - 1, y=y - 7, width=high - low + 2, height=14, fill=fill)
        amount = after if is_end else after - before
        canvas.text(
            (high + 6, y), "+" * (not is_end and amount > 0) + say.quantity(amount), anchor="start"
        )
    return canvas.picture(say(found.name) + f" [{printed_unit(found.unit)}]" * bool(found.unit))
