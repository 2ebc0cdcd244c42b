"""What is printed is what was computed. Each format is read back by a reader written here."""

import ast
import math
import operator
import re
from xml.etree import ElementTree

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from member_cases import CODES, MEMBERS
from support import member

from ruleengine.record.notation import Notation
from ruleengine.record.terms import NotComputable, apply, compute, literal
from ruleengine.report.document import Math
from ruleengine.report.maths.lines import broken
from ruleengine.report.maths.typeset import typeset
from ruleengine.report.writers.html import box_html
from ruleengine.report.writers.markdown import box_tex
from ruleengine.report.writers.pdf import box_typst
from ruleengine.report.writers.word_maths import box_xml

OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
OPERATORS |= {ast.Div: operator.truediv, ast.Pow: math.pow}
FUNCTIONS = {"sqrt": math.sqrt, "abs": abs, "min": min, "max": max}
SIZES = {"mm": 1, "cm": 10, "m": 1000, "kN": 1e3, "kNm": 1e6, "MPa": 1, "": 1}


def calculator(text):
    """Python's own grammar, which knows nothing of ours."""

    def value(node):
        match node:
            case ast.BinOp():
                return OPERATORS[type(node.op)](value(node.left), value(node.right))
            case ast.UnaryOp(op=ast.USub()):
                return -value(node.operand)
            case ast.Call():
                return FUNCTIONS[node.func.id](*map(value, node.args))
            case ast.Name(id="pi"):
                return math.pi
        return float(node.value)

    plain = text.translate(str.maketrans({"−": "-", "·": "*", "×": "*", "^": "**"}))
    return value(ast.parse(plain.strip(), mode="eval").body)


def size_of(unit):
    name, power = re.fullmatch(r"(\D*)(\d?)", unit).groups()
    return SIZES[name] ** int(power or 1)


@given(CODES, MEMBERS)
def test_a_calculator_gives_the_printed_result(code, inputs):
    for step in member(code, **inputs).steps:
        is_arithmetic = isinstance(step.value, float) and step.term and step.term.op != "lookup"
        if is_arithmetic:
            # A unit multiplies, with no more binding than the print shows.
            numbers = re.sub(
                r"(?<=\d) ([a-zA-Z]+\d?)", lambda m: f"*{size_of(m[1])}", step.substituted
            )
            last_place = 10 ** (math.floor(math.log10(abs(step.value) or 1)) - 3)
            assert calculator(numbers) / size_of(step.unit) == pytest.approx(
                step.value, abs=last_place
            )


def from_tex(box):
    text = re.sub(r"\\text\{(\w+)\}", r"\1", box_tex(box)).replace("{", "(").replace("}", ")")
    words = {r"\left\vert": "abs(", r"\right\vert": ")", r"\left": "", r"\right": ""}
    for word, plain in (words | {r"\cdot": "*", r"\times": "*", r"\sqrt": "sqrt"}).items():
        text = text.replace(word, plain)
    while (start := text.rfind(r"\frac")) >= 0:
        middle = closing(text, start + 5)
        end = closing(text, middle)
        text = f"{text[:start]}({text[start + 5 : middle]}/{text[middle:end]}){text[end:]}"
    return text


def closing(text, start):
    depth = 0
    for position in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[position], 0)
        if depth == 0:
            return position + 1
    raise AssertionError(text)


def from_typst(box):
    tokens = re.findall(
        r'"[^"]*"|[a-z.]+:?|\S', box_typst(box).replace('class("binary", slash)', "slash")
    )[::-1]
    signs = {
        "paren.l": "(",
        "paren.r": ")",
        "dot.op": "*",
        "slash": "/",
        "comma": ",",
        "bar.v": "|",
        "tr:": "",
    }
    forms = {"frac": "(({})/({}))", "attach": "{}**({})", "sqrt": "sqrt({})"}

    def sequence():
        text = ""
        while tokens and tokens[-1] not in (",", ")"):
            token = tokens.pop()
            if tokens[-1:] != ["("]:
                text += signs.get(token, token.strip('"'))
                continue
            parts = []
            while tokens.pop() != ")":
                parts.append(sequence())
            is_absolute = token == "lr" and parts[0][0] == "|"
            text += (
                f"abs({parts[0][1:-1]})" if is_absolute else forms.get(token, "{}").format(*parts)
            )
        return text

    return sequence()


def from_word(box):
    def read(node):
        parts = {child.tag: "".join(map(read, child)) for child in node}
        match node.tag:
            case "r":
                return node.find("t").text
            case "f":
                return f"(({parts['num']})/({parts['den']}))"
            case "sSup":
                return f"{parts['e']}**({parts['sup']})"
            case "rad":
                return f"sqrt({parts['e']})"
            case "d":
                return ("abs" if node[0][0].get("val") == "|" else "") + f"({parts['e']})"
        return ""

    xml = re.sub(r"\b[mw]:", "", box_xml(box))
    return "".join(map(read, ElementTree.fromstring(f"<a>{xml}</a>")))


def from_html(box):
    def read(node):
        look = node.get("class", "")
        if look == "fraction":
            return f"(({read(node[0])})/({read(node[1])}))"
        inner = (node.text or "") + "".join(read(child) + (child.tail or "") for child in node)
        forms = {"root": "sqrt({})", "fence round": "({})", "fence upright": "abs({})"}
        return ("**({})" if node.tag == "sup" else forms.get(look, "{}")).format(inner)

    return read(ElementTree.fromstring(f"<a>{box_html(box, {})}</a>"))


def without_bars(text):
    """A bar opens where an operand is due."""
    plain = ""
    for letter in text.replace(r"\vert", "|"):
        opens = plain.rstrip()[-1:] in ("", *"(+-−*·/,")
        plain += letter if letter != "|" else "abs(" if opens else ")"
    return plain


NUMBERS = st.sampled_from([2.0, 3.0, -3.0, 0.5, 7.0, -1.5, 2e-7]).map(literal)
TERMS = st.recursive(
    NUMBERS,
    lambda inner: (
        st.builds(apply, st.sampled_from([*"+-*/^-/", "min"]), inner, inner)
        | st.builds(apply, st.sampled_from(["neg", "sqrt", "abs", "remaining"]), inner)
    ),
    max_leaves=10,
)
A, B, C = literal(7.0), literal(3.0), literal(2.0)


@pytest.mark.parametrize("reader", [from_tex, from_typst, from_word, from_html, None])
@given(TERMS, st.sampled_from([4.0, 9.0, math.inf]))
@example(apply("-", A, apply("-", B, C)), math.inf)
@example(apply("^", literal(-3.0), C), math.inf)
@example(apply("sqrt", apply("/", A, B)), math.inf)
@example(apply("^", apply("^", A, C), B), math.inf)
@example(apply("^", apply("/", A, C), B), math.inf)
@example(apply("/", A, apply("*", B, literal(2e-7))), 1.0)
@example(apply("^", apply("sqrt", apply("+", A, B)), B), 1.0)
def test_every_format_keeps_the_grouping(reader, term, room):
    try:
        expected = compute(term)
    except NotComputable:
        assume(False)
    lines = broken(typeset(Math(term), room), room)
    text = "".join(map(reader, lines)) if reader else Notation().text(term)
    assert calculator(without_bars(text)) == pytest.approx(expected, rel=1e-6, abs=1e-12)
