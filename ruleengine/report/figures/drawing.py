"""Draws a figure to scale, with x to the right and y upwards."""

import math
from collections.abc import Iterator, Sequence

from ruleengine.record.model import Figure, Marks
from ruleengine.report.document import Picture
from ruleengine.report.figures.canvas import INK, Canvas, Point, label_width
from ruleengine.report.wording import Wording

_FILLS = {
    "solid": "#8fa3b8",
    "light": "#e3e9ef",
    "dark": "#2b3a4a",
    "void": "#fff",
    "weak": "#f3a08c",
}
_TIER = 19  # pixels between rows of dimensions
_ARC_STEPS = 12
_MANY_LABELS = 8


def draw(figure: Figure, say: Wording) -> Picture:
    labels = sum(len(marks.rows) for marks in figure.marks if marks.kind in ("dimension", "note"))
    canvas = Canvas(*((640, 460) if labels > _MANY_LABELS else (320, 270)))
    sheet = _Sheet(canvas, figure.marks, say)
    for marks in sorted(figure.marks, key=lambda each: each.kind in ("dimension", "note")):
        with canvas.named(marks.label if marks.label.isidentifier() else ""):
            sheet.draw(marks)
    return canvas.picture(say(figure.title))


def _arc(
    x: float, y: float, reach_x: float, reach_y: float, start: float, turn: float
) -> Iterator[Point]:
    steps = round(_ARC_STEPS * abs(turn) / 90)
    for step in range(steps + 1):
        angle = math.radians(start + turn * step / steps)
        yield x + reach_x * math.cos(angle), y + reach_y * math.sin(angle)


def _outline(kind: str, values: Sequence[float]) -> list[Point]:
    x, y, *rest = values
    match kind, rest:
        case "plate", [x_2, y_2, thickness]:
            angle = math.atan2(y_2 - y, x_2 - x)
            dx, dy = -math.sin(angle) * thickness / 2, math.cos(angle) * thickness / 2
            return [(x + dx, y + dy), (x_2 + dx, y_2 + dy), (x_2 - dx, y_2 - dy), (x - dx, y - dy)]
        case "box", [width, height, *radius]:
            r = max(0.0, min(sum(radius), abs(width) / 2, abs(height) / 2))
            dx, dy = abs(width) / 2 - r, abs(height) / 2 - r
            corners = enumerate(((dx, dy), (-dx, dy), (-dx, -dy), (dx, -dy)))
            return [
                p
                for n, (a, b) in corners
                for p in list(_arc(x + a, y + b, r, r, 90 * n, 90))[: None if r else 1]
            ]
        case "disc", [diameter]:
            return list(_arc(x, y, diameter / 2, diameter / 2, 0, 360))
        case "fillet", [dx, dy]:
            return [(x, y), *_arc(x + dx, y + dy, -dx, -dy, 0, 90)]
        case "line" | "dimension", [x_2, y_2, *_]:
            return [(x, y), (x_2, y_2)]
    return [(x, y)]


class _Sheet:
    def __init__(self, canvas: Canvas, marks: Sequence[Marks], say: Wording) -> None:
        self.canvas, self.say = canvas, say
        points = [p for each in marks for row in each.rows for p in _outline(each.kind, row)]
        xs, ys = zip(*(points or [(0.0, 0.0)]), strict=True)
        tiers = [abs(row[4]) for each in marks if each.kind == "dimension" for row in each.rows]
        margin = 2 * (18 + _TIER * min(max(tiers, default=0.5), 5))
        spans = (max(xs) - min(xs) or 1.0, max(ys) - min(ys) or 1.0)
        self.scale = min((canvas.width - margin) / spans[0], (canvas.height - margin) / spans[1])
        self.centre = ((max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2)
        canvas.height = round(spans[1] * self.scale + margin)

    def _placed(self, point: Point) -> Point:
        x, y = (
            (value - middle) * self.scale for value, middle in zip(point, self.centre, strict=True)
        )
        return self.canvas.width / 2 + x, self.canvas.height / 2 - y

    def draw(self, marks: Marks) -> None:
        outlines = [[self._placed(p) for p in _outline(marks.kind, row)] for row in marks.rows]
        for row, points in zip(marks.rows, outlines, strict=True):
            if marks.kind == "dimension":
                self._dimension(points, row, marks.label)
            elif marks.kind == "note":
                value = [self.say.quantity(number, marks.units[2]) for number in row[2:]]
                self._note(points[0], " ".join(filter(None, [self.say(marks.label), *value])))
            elif marks.kind == "line":
                dashes = "none" if marks.style in ("solid", "dark") else "7 2 1 2"
                self.canvas.path(
                    points,
                    stroke_width=0.6 + 1.6 * (marks.style == "dark"),
                    stroke_dasharray=dashes,
                )
            else:
                # Solid parts have no edge, so that those that touch read as one body.
                fill = _FILLS[marks.style]
                edge = fill if marks.style in ("solid", "dark") else INK
                self.canvas.path(points, True, fill=fill, stroke=edge, stroke_width=0.5)

    def _note(self, at: Point, label: str) -> None:
        width = label_width(label) + 2
        self.canvas.add(
            "rect",
            x=at[0] - width / 2,
            y=at[1] - 6,
            width=width,
            height=12,
            fill="#fff",
            opacity=0.75,
        )
        self.canvas.text(at, label)

    def _dimension(self, ends: list[Point], row: Sequence[float], name: str) -> None:
        """A positive tier lies to the left, seen from the first point."""
        (x_1, y_1), (x_2, y_2) = ends
        length, tier = math.dist(ends[0], ends[1]), row[4]
        if length == 0:
            return
        ux, uy = (x_2 - x_1) / length, (y_2 - y_1) / length

        def at(along: float, across: float) -> Point:
            return x_1 + ux * along + uy * across, y_1 + uy * along - ux * across

        offset, side = _TIER * tier - math.copysign(5, tier) * bool(tier), math.copysign(1, tier)
        self.canvas.path([at(-3, offset), at(length + 3, offset)], stroke_width=0.5)
        for along in (0, length):
            self.canvas.path(
                [at(along, 2 * side * bool(tier)), at(along, offset + 3 * side)], stroke_width=0.4
            )
            self.canvas.path([at(along - 2, offset - 2), at(along + 2, offset + 2)], stroke_width=1)
        value = self.say.quantity(round(math.dist(row[:2], row[2:4]), 1))
        label = f"{name} = {value}" if name else value
        turn = (math.degrees(math.atan2(uy, ux)) + 90) % 180 - 90
        if name and label_width(label) > length + 12:
            # Too long to stand between its ends, it follows the second.
            self.canvas.text(at(length + 6 + label_width(label) / 2, offset), label, turn=turn)
        else:
            self.canvas.text(at(length / 2, offset + 8 * side), label, turn=turn)
