"""Finds the names that a calculation sheet would have no words or symbol for."""

import re
from collections.abc import Iterator

from ruleengine.errors import Diagnostic, Span
from ruleengine.language import tree
from ruleengine.language.letters import GREEK
from ruleengine.language.types import ChoiceType, ListType, NumberType, RecordType, Type
from ruleengine.rules.model import Definition, Program
from ruleengine.rules.packs import Pack
from ruleengine.rules.translations import LabelKind, label_key, read_translations

_Wanted = tuple[LabelKind, str]
_LACKS: dict[LabelKind, str] = {
    "symbols": "'{name}' has no symbol",
    "subscripts": "the subscript '{name}' has no form",
    "options": "the option '{name}' has no name",
    "parts": "the call '{name}', which makes checks, has no title",
    "ranges": "the requirement '{name}' has no words for when it holds",
    "columns": "the column '{name}' has no title",
}
# Designations, such as a grade or a curve, read alike in any language.
_WORDS = re.compile(r"[a-z]{3}\w*|[a-z]+_[a-z]\w*")
_LONG_WORD = re.compile(r"[a-z]{4,}")


def missing_labels(program: Program, pack: Pack) -> Iterator[Diagnostic]:
    """In English, and in the languages that the pack has begun to translate into."""
    wanted: dict[_Wanted, Span] = {}
    for definition in program.own_definitions():
        if definition.origin.clause.layer == pack.layer:
            for each in _wanted(program, definition):
                wanted.setdefault(each, definition.origin.span)
    for language in sorted({"en", *read_translations([pack])}):
        known = program.translations.get(language, {})
        for (kind, name), span in wanted.items():
            is_needed = kind != ("subscripts" if language == "en" else "symbols")
            if is_needed and label_key(kind, name) not in known:
                message = f"{_LACKS[kind].format(name=name)} in '{language}'"
                mend = f'add to translations/{language}.toml, under [{kind}]: "{name}" = "..."'
                yield Diagnostic(message, ((span, ""),), mend)


def _wanted(program: Program, definition: Definition) -> Iterator[_Wanted]:
    held = _item_type(definition.type)
    if definition.kind == "require" and not definition.origin.clause.is_supporting:
        yield "ranges", definition.name
    elif isinstance(held, NumberType) and not definition.is_check:
        yield from _of_symbol(program, definition.name)
    elif isinstance(held, ChoiceType):
        yield from (("options", each) for each in held.options if _WORDS.fullmatch(each))
    elif isinstance(held, RecordType) and program.scopes[held.scope].checked:
        yield "parts", definition.name
    if not definition.origin.clause.is_supporting:
        yield from _of_cells(program, definition)


def _item_type(of: Type) -> Type:
    return _item_type(of.item) if isinstance(of, ListType) else of


def _of_symbol(program: Program, name: str) -> Iterator[_Wanted]:
    symbol = program.translations.get("en", {}).get(label_key("symbols", name), name)
    letter, *subscripts = symbol.split("_")
    if len(GREEK.get(letter, letter)) > 1 and symbol == name:
        yield "symbols", name
    else:
        words = (word for word in subscripts if _LONG_WORD.fullmatch(word) and word not in GREEK)
        yield from (("subscripts", word) for word in words)


def _of_cells(program: Program, definition: Definition) -> Iterator[_Wanted]:
    """A number that is looked up in the midst of arithmetic gets a line of its own."""
    nodes = (node for formula in definition.formulas() for node in tree.walk(formula))
    operands = (
        each for node in nodes if isinstance(node, tree.Operation) for each in node.operands
    )
    for cell in (each for each in operands if isinstance(each, tree.Lookup)):
        table = program.tables[cell.table].table
        is_number = isinstance(table.columns[table.positions[cell.column]].type, NumberType)
        if is_number and all(key.mode != "linear" for key in table.keys):
            yield "columns", f"{cell.table}.{cell.column}"
            yield from _of_symbol(program, cell.column)
