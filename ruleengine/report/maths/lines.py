"""Breaks an equation into lines that fit the page."""

from ruleengine.report.document import Equation, Math
from ruleengine.report.maths.boxes import Atom, Box, Row, items_of, row, width
from ruleengine.report.maths.typeset import typeset

# In ems. The estimate of widths is rough, so this is less than the page holds.
PAGE_WIDTH = 44.0
_ROW_WIDTH = 41.0
_INDENT = 4.0
_SEPARATORS = (",", ";")


def equation_lines(equation: Equation, row_width: float = _ROW_WIDTH) -> list[Row]:
    """One line if all fits. Otherwise stages start new lines, which writers indent."""
    full = row_width if equation.is_row else PAGE_WIDTH
    room = full - _INDENT
    stages = [typeset(stage, room - 2, equation.is_row) for stage in equation.stages]
    parts = [
        row(Atom("operator", s), stage) for s, stage in zip(equation.signs, stages[1:], strict=True)
    ]
    if equation.verdict:
        parts.append(row(Atom("operator", "⇒"), Atom("word", equation.verdict)))
    lines = [row(stages[0])]
    is_whole = True
    for part in parts:
        if is_whole and width(lines[-1]) + width(part) <= (room if len(lines) > 1 else full):
            lines[-1] = row(lines[-1], part)
            continue
        if len(lines) == 1 and lines[0] == row(stages[0]):
            part = row(lines.pop(), part)
        pieces = broken(part, room)
        lines += pieces
        is_whole = len(pieces) == 1 or part is parts[-2:][0]
    return lines


def flowing_pieces(equation: Equation) -> list[Row]:
    """For a writer that knows its own widths: pieces between which a line may break."""
    room = _ROW_WIDTH - _INDENT
    first, *later = (typeset(stage, room, is_low=True) for stage in equation.stages)
    signed = (row(Atom("operator", s), box) for s, box in zip(equation.signs, later, strict=True))
    return [piece for part in (first, *signed) for piece in broken(part, room)]


def inline_pieces(math: Math) -> list[Row]:
    """Maths in running text, in pieces between which a line may break."""
    return broken(typeset(math, PAGE_WIDTH * 0.7, is_low=True), PAGE_WIDTH * 0.8)


def broken(box: Box, room: float) -> list[Row]:
    items, lines = list(items_of(box)), []
    while sum(map(width, items)) > room and (at := _best_break(items, room)):
        lines.append(Row(tuple(items[:at])))
        del items[:at]
    return [*lines, Row(tuple(items))]


def _best_break(items: list[Box], room: float) -> int:
    """The loosest operator in the part that fits, preferring a well-filled line; 0 if none."""
    best, used = (float("inf"), 0), 0.0
    for position, item in enumerate(items):
        if used > room and best[1]:
            break
        if position > 2 and isinstance(item, Atom) and item.face == "operator":
            cost = item.rank + 8 * (1 - used / room) + (30 if used < room / 4 else 0)
            best = min(best, (cost, position + (item.text in _SEPARATORS)))
        used += width(item)
    return best[1]
