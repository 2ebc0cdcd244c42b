"""Gives inputs their usual ranges, and checks those against the inputs' types."""

from collections.abc import Mapping
from dataclasses import replace

from ruleengine.errors import PackError, suggest
from ruleengine.language import statements as st
from ruleengine.language.types import BOOLEAN, NumberType, item_type
from ruleengine.language.units import unit
from ruleengine.rules.model import Clause, Definition, Note, Scope, UsualRange

UNUSUAL = "{name} is outside its usual range of {low} to {high}"


def with_usual_range(target: Definition, new: st.Usual, clause: Clause) -> Definition:
    ends = new.low.span.text, new.high.span.text
    text = UNUSUAL.format(name=target.name, low=ends[0], high=ends[1])
    note = Note(target.name, text, None, None, "note", clause, target.scope, new.span, usual=ends)
    may_be_zero = all(bound.admits(0) for bound in target.bounds)
    return replace(target, usual=UsualRange(new, note, may_be_zero, new.confirmed_by))


def check_usual_ranges(scopes: Mapping[str, Scope]) -> None:
    """After the types are known."""
    for scope in scopes.values():
        for each in scope.definitions.values():
            if each.usual and each.scope == scope.name:
                _check_limits(each, each.usual.stated)
                _check_confirmation(each, each.usual, scope)
                each.usual.note.unit = each.unit


def _check_limits(definition: Definition, stated: st.Usual) -> None:
    if not isinstance(item_type(definition.type), NumberType):
        raise PackError(f"'{definition.name}' is no number", stated.span, "take it out")
    for limit in (stated.low, stated.high, *(bound.limit for bound in stated.doubtful)):
        if limit.value and unit(limit.unit).dimension != definition.unit.dimension:
            mend = f"write it in a unit such as {definition.unit.symbol or 'percent'}"
            raise PackError(f"'{definition.name}' is {definition.type}", limit.span, mend)


def _check_confirmation(definition: Definition, usual: UsualRange, scope: Scope) -> None:
    if not usual.confirmed_by:
        return
    if not isinstance(definition.type, NumberType):
        raise PackError("a list cannot be confirmed", usual.stated.span, "leave out 'confirm'")
    flags = [name for name, each in scope.inputs.items() if each.type == BOOLEAN]
    if usual.confirmed_by not in flags:
        message = f"'{usual.confirmed_by}' is no boolean input of '{scope.name}'"
        raise PackError(message, usual.stated.span, suggest(usual.confirmed_by, flags))
