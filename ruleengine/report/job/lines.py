"""Small pieces that the sections of a job's document share."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ruleengine.jobs.parts import Remark
from ruleengine.report import document as doc
from ruleengine.report.sheet.naming import Names
from ruleengine.report.wording import Wording


def table(
    widths: Mapping[str, float],
    rows: Iterable[Sequence[doc.Line | str]],
    say: Wording,
    tones: Sequence[doc.Tone] = (),
) -> doc.Table:
    """`widths` is by title, and negative for a column of numbers. A column that no row fills is left out."""
    lines = [[(cell,) if isinstance(cell, str) else cell for cell in row] for row in rows]
    filled = [at for at in range(len(widths)) if any(any(row[at]) for row in lines)]
    columns = [doc.Column(say(title), abs(width), width < 0) for title, width in widths.items()]
    return doc.Table(
        tuple(columns[at] for at in filled),
        tuple(
            doc.Row(tuple(row[at] for at in filled), tones[number] if tones else "plain")
            for number, row in enumerate(lines)
        ),
        is_small=True,
    )


def symbol(name: str, say: Wording) -> doc.Math:
    """As the calculations print it."""
    return say.symbol(Names((), (), say).plain(name))


def remark_line(remark: Remark, say: Wording) -> doc.Line:
    filling: dict[str, doc.Inline] = {
        **remark.names,
        **{key: symbol(name, say) for key, name in remark.symbols.items()},
        **{key: say.quantity(*amount, 3) for key, amount in remark.quantities.items()},
    }
    pieces = re.split(r"\{(\w+)\}", say(remark.text))
    return tuple(
        filling.get(each, each) if at % 2 else each for at, each in enumerate(pieces) if each
    )
