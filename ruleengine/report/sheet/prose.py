"""Sets the symbols that a clause's own words mention, as in "Least distance e_1"."""

import re
from dataclasses import replace

from ruleengine.record.terms import Term
from ruleengine.report.document import Block, Equation, Inline, Line, Math, Paragraph, Table
from ruleengine.report.maths.symbols import split_symbol
from ruleengine.report.sheet.naming import Names

_NAME = re.compile(r"(\b[A-Za-z]+_\w+)")


def with_symbols(block: Block, names: Names) -> Block:
    match block:
        case Paragraph():
            return replace(block, line=_line(block.line, names))
        case Equation() if "_" in block.caption:
            return replace(block, rich_caption=_line((block.caption,), names))
        case Table():
            rows = (
                replace(row, cells=tuple(_line(cell, names) for cell in row.cells))
                for row in block.rows
            )
            return replace(block, rows=tuple(rows))
    return block


def _line(line: Line, names: Names) -> Line:
    parts: list[Inline] = []
    for part in line:
        if isinstance(part, str):
            parts += (_piece(piece, names) for piece in _NAME.split(part) if piece)
        else:
            parts.append(part)
    return tuple(parts)


def _piece(text: str, names: Names) -> Inline:
    is_symbol = _NAME.fullmatch(text) and split_symbol(names.say.label("symbols", text) or text)
    return Math(Term(op="ref", name=names.plain(text))) if is_symbol else text.replace(" * ", " · ")
