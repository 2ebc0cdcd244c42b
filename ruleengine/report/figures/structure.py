"""Draws a model in parallel projection, with each member coloured by its utilisation."""

import math
from collections.abc import Mapping, Sequence
from html import escape

from ruleengine.jobs.parts import Item, Part
from ruleengine.report.document import Picture, printable
from ruleengine.report.figures.canvas import Canvas, Point, label_width
from ruleengine.report.wording import Wording

_WIDTH, _HEIGHT, _MARGIN, _LEGEND = 640, 400, 22, 34
_TURN, _TILT = math.radians(33), math.radians(24)
# Upper ends of the bands. The lines also grow heavier, for a print in black and white.
_BANDS = (
    (0.25, "#9ecae1"),
    (0.5, "#3182bd"),
    (0.75, "#1b9e5a"),
    (0.9, "#d9b100"),
    (1.0, "#e66a00"),
)
Look = Mapping[str, str | float]
_FAILED: Look = {"stroke": "#c1121f", "stroke_width": 3.6}
_OPEN: Look = {"stroke": "#7b3294", "stroke_width": 2.2, "stroke_dasharray": "5 3"}
_UNCHECKED: Look = {"stroke": "#aaa", "stroke_width": 0.7, "stroke_dasharray": "2 2"}


def structure_picture(part: Part, say: Wording) -> Picture:
    lines = _projected(part)
    xs, ys = zip(*(point for line in lines.values() for point in line), strict=True)
    spans = max(xs) - min(xs), max(ys) - min(ys)
    scale = min(
        (room - 2 * _MARGIN) / (span or 1e-9)
        for room, span in zip((_WIDTH, _HEIGHT), spans, strict=True)
    )
    canvas = Canvas(_WIDTH, round(spans[1] * scale) + 2 * _MARGIN + _LEGEND)
    left, items = (_WIDTH - spans[0] * scale) / 2, {item.name: item for item in part.items}
    placed = {
        name: [(left + (x - min(xs)) * scale, _MARGIN + (max(ys) - y) * scale) for x, y in line]
        for name, line in lines.items()
    }
    for name in sorted(placed, key=lambda name: items[name].gravity if name in items else (-1, 0)):
        canvas.path(placed[name], **_look(items.get(name)), stroke_linecap="round")
    for item in (item for item in part.items if item.record and item.name in placed):
        _label(canvas, placed[item.name], item.name)
    _legend(canvas, say, any(name not in items for name in placed))
    return canvas.picture(
        say("Utilisation of the members. Those that are named are worked out below.")
    )


def _projected(part: Part) -> dict[str, list[Point]]:
    """A plane frame is seen from the front, and a flat floor from above."""
    up = "xyz".index(part.up)
    axes = (up + 1) % 3, (up + 2) % 3, up
    lines = {
        name: [[point[a] for a in axes] for point in line] for name, line in part.lines.items()
    }
    spans = [
        max(own) - min(own)
        for own in zip(*(p for line in lines.values() for p in line), strict=True)
    ]
    flat = [span <= 1e-6 * max(spans) for span in spans]
    turn, tilt = (_TURN + math.pi / 2 * (spans[1] > spans[0]), _TILT)
    if any(flat):
        turn, tilt = math.pi / 2 * flat[0], math.pi / 2 * (flat[2] and not any(flat[:2]))
    return {
        name: [
            (
                x * math.cos(turn) + y * math.sin(turn),
                z * math.cos(tilt) + (y * math.cos(turn) - x * math.sin(turn)) * math.sin(tilt),
            )
            for x, y, z in line
        ]
        for name, line in lines.items()
    }


def _band(number: int) -> Look:
    return {"stroke": _BANDS[number][1], "stroke_width": 0.9 + 0.45 * number}


def _look(item: Item | None) -> Look:
    if item is None or item.verdict != "pass":
        return _UNCHECKED if item is None else _FAILED if item.verdict == "fail" else _OPEN
    return _band(sum((item.utilisation or 0) > top for top, _ in _BANDS[:-1]))


def _label(canvas: Canvas, line: Sequence[Point], name: str) -> None:
    x, y = ((a + b) / 2 for a, b in zip(*line, strict=True))
    width = 1.15 * label_width(name) + 6
    canvas.add(
        "rect",
        x=x - width / 2,
        y=y - 7,
        width=width,
        height=14,
        fill="#fff",
        stroke="#555",
        stroke_width=0.5,
    )
    canvas.add("text", escape(printable(name)), x=x, y=y + 4, text_anchor="middle")


def _legend(canvas: Canvas, say: Wording, has_unchecked: bool) -> None:
    entries: dict[str, Look] = {
        f"≤ {say.decimal(f'{top:g}')}": _band(at) for at, (top, _) in enumerate(_BANDS)
    }
    entries |= {say("FAIL").lower(): _FAILED, say("INCOMPLETE").lower(): _OPEN}
    entries |= {say("left out"): _UNCHECKED} if has_unchecked else {}
    x, y = (_WIDTH - sum(34 + label_width(label) for label in entries)) / 2, canvas.height - 12
    for label, look in entries.items():
        canvas.path([(x, y), (x + 20, y)], **look)
        canvas.text((x + 24, y), label, anchor="start")
        x += 34 + label_width(label)
