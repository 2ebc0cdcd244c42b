"""Writes a document as Markdown, with its maths in TeX between dollar signs."""

import base64
import re

from ruleengine.language.letters import GREEK
from ruleengine.report import document as doc
from ruleengine.report.maths import boxes as bx
from ruleengine.report.maths.lines import equation_lines
from ruleengine.report.maths.typeset import typeset

_BAR_LENGTH = 10
_COMMANDS = {"−": "-", "·": r"\cdot ", "×": r"\times ", "≤": r"\le ", "≥": r"\ge ", "≠": r"\ne "}
_COMMANDS |= {"<": r"\lt ", ">": r"\gt ", "≈": r"\approx ", "∈": r"\in ", "⇒": r"\Rightarrow "}
_COMMANDS |= {"{": r"\lbrace ", "}": r"\rbrace "}
_COMMANDS |= {"|": r"\vert ", "\u2009": r"\thinspace "}
_COMMANDS |= {
    letter: f"\\{name} " for name, letter in GREEK.items() if letter not in "ΑΒΕΖΗΙΚΜΝΡΤΧ"
}
# Inside \text{}, renderers disagree on escapes, so what has a meaning there is stated outside it.
_OUTSIDE_TEXT = {
    "_": r"\_",
    "#": r"\#",
    "%": r"\%",
    "&": r"\&",
    "\\": r"\backslash ",
    "^": r"\wedge ",
}
_OUTSIDE_TEXT |= {"~": r"\sim ", "$": r"\text{＄}", "`": "'"} | {
    c: _COMMANDS[c] for c in "{}<>|\u2009"
}


def write_markdown(document: doc.Document) -> str:
    blocks = [f"# {_text(document.title)}", _text(document.subtitle)]
    if cover := document.cover:
        logo = [doc.Pictures((cover.logo,))] if cover.logo else []
        entries = (f"{'  ' * (h.level - 1)}- {_text(h.text)}" for h in document.contents.values())
        blocks += [f"**{_text(cover.kind)}**", *map(_block, [*logo, *cover.blocks])]
        blocks += [f"## {_text(cover.contents)}", "\n".join(entries)]
    return "\n\n".join([*blocks, *map(_block, document.blocks)]) + "\n"


def _text(text: str) -> str:
    escaped = re.sub(r"([\\`*_\[\]<>#|$&~!])", r"\\\1", doc.printable(text))
    return re.sub(r"^(\s*\d*)([-+=.)])(?=\s|$|[-=])", r"\1\\\2", escaped)


def _block(block: doc.Block) -> str:
    match block:
        case doc.Heading():
            return f"{'#' * (block.level + 1)} {_text(block.text)}"
        case doc.Paragraph():
            return _line(block.line)
        case doc.Banner():
            return f"> **{_text(block.word)}**: {_text(block.text)}"
        case doc.Table():
            heads = [_text(column.title) for column in block.columns]
            rule = ["--:" if column.is_numeric else "---" for column in block.columns]
            rows = ([_line(cell) for cell in row.cells] for row in block.rows)
            return "\n".join(f"| {' | '.join(cells)} |" for cells in (heads, rule, *rows))
        case doc.Equation():
            return _equation(block)
        case doc.Signatures():
            return "   ".join(_text(f"{label}: {'_' * 16}") for label in block.labels)
    return " ".join(
        f"![{_text(each.caption)}](data:image/svg+xml;base64,{base64.b64encode(each.svg.encode()).decode()})"
        for each in block.pictures
    )


def _equation(equation: doc.Equation) -> str:
    lines = [box_tex(line) for line in equation_lines(equation)]
    body = lines[0] if len(lines) == 1 else " \\\\\n&\\qquad ".join(lines)
    if len(lines) > 1:
        body = f"\\begin{{aligned}}\n&{body}\n\\end{{aligned}}"
    caption = _text(", ".join(filter(None, [equation.caption, equation.reference])))
    return "\n\n".join(filter(None, [caption, f"$$\n{body}\n$$", *map(_line, equation.notes)]))


def _line(line: doc.Line) -> str:
    return "".join(map(_inline, line))


def _inline(part: doc.Inline) -> str:
    match part:
        case doc.Math():
            return f"${box_tex(typeset(part)).strip()}$"
        case doc.Strong():
            return f"**{_text(part.text.strip())}**"
        case doc.Bar():
            return ("█" * round(_BAR_LENGTH * min(part.share, 1))).ljust(_BAR_LENGTH, "░")
    return _text(part)


def box_tex(box: bx.Box | None) -> str:
    match box:
        case bx.Atom(face="word"):
            parts = re.split(f"([{re.escape(''.join(_OUTSIDE_TEXT))}])", doc.printable(box.text))
            return "".join(_OUTSIDE_TEXT.get(part) or f"\\text{{{part}}}" for part in parts if part)
        case bx.Atom(face="operator") if box.text.isalpha():
            return f"\\text{{ {box.text} }}"
        case bx.Atom(face="number"):
            return box.text.replace("−", "-").replace(",", "{,}")
        case bx.Atom():
            return _COMMANDS.get(box.text, box.text)
        case bx.Row():
            return "".join(map(box_tex, box.items))
        case bx.Fraction():
            return f"\\frac{{{box_tex(box.top)}}}{{{box_tex(box.bottom)}}}"
        case bx.Script():
            below = f"_{{{box_tex(box.below)}}}" if box.below else ""
            return box_tex(box.base) + below + (f"^{{{box_tex(box.above)}}}" if box.above else "")
        case bx.Root():
            return f"\\sqrt{{{box_tex(box.inner)}}}"
        case bx.Fenced():
            opening, closing = (_COMMANDS.get(sign, sign) for sign in (box.opening, box.closing))
            return f"\\left{opening}{box_tex(box.inner)}\\right{closing}"
        case bx.Barred():
            return f"\\bar{{{box_tex(box.inner)}}}"
        case bx.Linked():
            return box_tex(box.inner)
    return ""
