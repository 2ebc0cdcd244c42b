"""Clause text to statements, with a diagnostic for anything else."""

import re
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError

from ruleengine.errors import PackError, Source, Span
from ruleengine.language.build_statements import StatementBuilder
from ruleengine.language.layout import Layout, UnevenIndentError
from ruleengine.language.statements import Block
from ruleengine.language.units import UNIT_PATTERN

_TOKEN_WORDS = {
    "_END": "the end of the statement",
    "_INDENT": "an indented block",
    "_DEDENT": "the end of the block",
    "$END": "the end of the file",
    "NAME": "a name",
    "NUMBER": "a number",
    "QUANTITY": "a number",
    "STRING": "text in double quotes",
    "CHOICE": "an option in single quotes",
    "REFERENCE": "a reference after @",
    "COMPARISON": "a comparison",
    "CLAUSE": "'clause'",
    "ROW": "a table row",
}
_TAKE_A_NAME = ("supply", "usual", "duty", "note")
_TAKE_A_COLON = (
    "input",
    "draw",
    "require",
    "property",
    "exception",
    "national",
    "parameter",
    "replace",
)
_CHARACTER_MENDS = {
    '"': "close the quotes on the same line",
    "'": "close the quotes on the same line",
    "×": "multiply with *",
    "·": "multiply with *",
    "−": "subtract with -",
    "≤": "write <=",
    "≥": "write >=",
    "²": "write ^2",
}


def build_parser(*, strict: bool = False) -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return Lark(
        grammar.replace("UNIT_PATTERN", UNIT_PATTERN),
        parser="lalr",
        lexer="basic",
        postlex=Layout(),
        propagate_positions=True,
        strict=strict,
    )


_parser = cache(build_parser)


def parse(source: Source) -> list[Block]:
    source = Source(source.name, source.path, source.text.replace("\u00a0", " ").expandtabs(4))
    try:
        blocks: list[Block] = StatementBuilder(source).transform(_parser().parse(source.text))
    except UnexpectedCharacters as error:
        span = Span(source, error.pos_in_stream or 0, (error.pos_in_stream or 0) + 1)
        mend = _CHARACTER_MENDS.get(error.char, "names and operators are plain ASCII")
        raise PackError(f"unexpected character {error.char!r}", span, mend) from None
    except UnexpectedToken as error:
        raise _unexpected(source, error) from None
    except UnevenIndentError as error:
        span = _span(source, error.token)
        raise PackError("uneven indentation", span, "line it up with a line above") from None
    except VisitError as error:
        raise error.orig_exc from None
    return blocks


def _span(source: Source, token: Token) -> Span:
    start = (token.start_pos or 0) + len(token) - len(token.lstrip())
    return Span(source, start, token.end_pos or start)


def _unexpected(source: Source, error: UnexpectedToken) -> PackError:
    token, span = error.token, _span(source, error.token)
    expected = set(error.accepts or error.expected)
    if not token.value:
        found = _TOKEN_WORDS[token.type]
        mend = _misspelt_input(span) or _expectation(expected)
        return PackError(f"did not expect {found} here", span, mend)
    return PackError(f"unexpected '{token.strip()}'", span, _mend(token, span, expected))


def _misspelt_input(span: Span) -> str:
    """To the grammar, `inptu size : mm` is the start of a property."""
    before = span.source.text[max(0, span.start - 80) : span.start]
    found = re.search(r"\n *(\w+) +\w+ *: *$", before)
    if not found or found[1] in _TAKE_A_COLON:
        return ""
    return f"no statement starts with '{found[1]}', and a name has no spaces"


def _mend(token: Token, span: Span, expected: set[str]) -> str:
    before = span.source.text[max(0, span.start - 80) : span.start].rstrip(" ")
    after_number = re.search(r"(?<![\w.])[\d.]+$", before)
    if token.type == "NAME" and "TIMES" in expected:
        unknown_unit = f"'{token}' is not a unit after a space; " if after_number else ""
        return f"{unknown_unit}write * to multiply"
    if token == "," and after_number:
        return "clause files use a decimal point"
    if token == "=" and "COMPARISON" in expected:
        return "compare with ==; a new definition starts at the same depth as the one above"
    if token == "*" and before.endswith("*"):
        return "write ^ for a power"
    if token.type == "COMPARISON" and "AND" in expected:
        return "join two comparisons with 'and'"
    if token.type == "STRING" and "CHOICE" in expected:
        return "an option goes in single quotes"
    two_words = re.search(r"\n *(\w+) +\w+$", before)
    if (
        two_words
        and expected == {"EQUAL", "STRING", "COMMA", "FROM"}
        and two_words[1] not in _TAKE_A_NAME
    ):
        return f"no statement starts with '{two_words[1]}', and a name has no spaces"
    if "DOCUMENT" in expected:
        return 'statements stand indented under a heading such as: clause 1.1 "Title"'
    if token.isalpha() and token.type != "NAME" and "NAME" in expected:
        return f"'{token}' is a word of the language and cannot be a name"
    return _expectation(expected)


def _expectation(expected: set[str]) -> str:
    if {"NUMBER", "LPAR"} <= expected:
        return "expected a value; indent a formula's further lines deeper than its first"
    if "TIMES" in expected:
        expected = expected & {"RPAR", "RSQB", "RBRACE", "COLON", "ELSE", "_END"} or expected
    words = {
        _TOKEN_WORDS.get(name) or f"'{_parser().get_terminal(name).pattern.value}'"
        for name in expected
    }
    return f"expected {' or '.join(sorted(words))}"
