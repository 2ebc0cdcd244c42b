"""Boxes as Word's own equation XML."""

from xml.sax.saxutils import escape

from ruleengine.report.document import printable
from ruleengine.report.maths import boxes as bx

_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
# LibreOffice reads a sign that lacks an operand as an error, so an empty one is supplied.
_NOTHING = bx.Atom("word", "\u200b")


def equation_xml(line: bx.Row) -> str:
    def is_sign(box: bx.Box) -> bool:
        return isinstance(box, bx.Atom) and box.face == "operator"

    items = line.items or (_NOTHING,)
    padded = [_NOTHING] * is_sign(items[0]) + [*items] + [_NOTHING] * is_sign(items[-1])
    return f"<m:oMath>{''.join(map(box_xml, padded))}</m:oMath>"


def box_xml(box: bx.Box | None) -> str:
    match box:
        case bx.Atom():
            is_plain_sign = box.face == "operator" and (box.text in ",;:" or box.text.isalpha())
            is_text = is_plain_sign or box.face in ("word", "bracket", "number")
            style = "<m:rPr><m:nor/></m:rPr>" if is_text else ""
            text = escape(printable(box.text))
            text = f"{' ' * box.text.isalpha()}{text} " if is_plain_sign else text
            return f'<m:r>{style}{_FONT}<m:t xml:space="preserve">{text}</m:t></m:r>'
        case bx.Row():
            return "".join(map(box_xml, box.items or (_NOTHING,)))
        case bx.Fraction():
            return f"<m:f>{_part('num', box.top)}{_part('den', box.bottom)}</m:f>"
        case bx.Script():
            tag = "sSubSup" if box.below and box.above else "sSub" if box.below else "sSup"
            scripts = _part("sub", box.below) + _part("sup", box.above)
            return f"<m:{tag}>{_part('e', box.base)}{scripts}</m:{tag}>"
        case bx.Root():
            return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>{_part("e", box.inner)}</m:rad>'
        case bx.Fenced():
            signs = f'<m:begChr m:val="{box.opening}"/><m:endChr m:val="{box.closing}"/>'
            return f"<m:d><m:dPr>{signs}</m:dPr>{_part('e', box.inner)}</m:d>"
        case bx.Barred():
            return f'<m:bar><m:barPr><m:pos m:val="top"/></m:barPr>{_part("e", box.inner)}</m:bar>'
        case bx.Linked():
            return box_xml(box.inner)
    return ""


def _part(tag: str, box: bx.Box | None) -> str:
    return f"<m:{tag}>{box_xml(box)}</m:{tag}>" if box else ""


def runs_xml(box: bx.Box | None, look: str = "") -> str | None:
    """As ordinary text, which takes the size of its paragraph. None if it needs an equation."""
    match box:
        case None:
            return ""
        case bx.Atom():
            text = f" {box.text} " if box.face == "operator" else box.text
            text = text.lstrip() if box.text in ",;" else text
            style = "<w:i/>" * (box.face == "letter") + look
            return f'<w:r><w:rPr>{style}</w:rPr><w:t xml:space="preserve">{escape(printable(text))}</w:t></w:r>'
        case bx.Linked():
            return runs_xml(box.inner, look)
        case bx.Barred(inner=bx.Atom() as letter):
            return runs_xml(bx.Atom("letter", f"{letter.text}\u0304"), look)
        case bx.Row():
            parts = [runs_xml(item, look) for item in box.items]
        case bx.Fenced():
            signs = (bx.Atom("bracket", box.opening), box.inner, bx.Atom("bracket", box.closing))
            parts = [runs_xml(item, look) for item in signs]
        case bx.Root():
            is_single = len(bx.items_of(box.inner)) == 1
            inner = box.inner if is_single else bx.Fenced("(", box.inner, ")")
            parts = [runs_xml(item, look) for item in (bx.Atom("bracket", "√"), inner)]
        case bx.Script() if not look:
            scripts = {"subscript": box.below, "superscript": box.above}
            parts = [runs_xml(box.base)]
            parts += [runs_xml(b, f'<w:vertAlign w:val="{at}"/>') for at, b in scripts.items()]
        case _:
            return None
    return None if None in parts else "".join(filter(None, parts))
