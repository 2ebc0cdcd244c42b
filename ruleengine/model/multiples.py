"""Inputs that a case gives as a multiple of another one, such as "0.7 L", for a table to work out."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ruleengine.errors import InputError
from ruleengine.language import tree
from ruleengine.language.numbers import parse_quantity
from ruleengine.language.types import NumberType
from ruleengine.rules.model import Definition

_MULTIPLE = re.compile(r"\s*(?:(\d{1,6}(?:[.,]\d{1,9})?)\s*[*×·]?\s*)?([A-Za-z]\w*)\s*")


class Multiple(NamedTuple):
    factor: float
    of: str


def sources_of(definition: Definition) -> list[str]:
    """The inputs that give this one if it is left out, as end conditions give a buckling length."""
    nodes = () if definition.assumed or definition.body is None else tree.walk(definition.body)
    return [node.name for node in nodes if isinstance(node, tree.Given)]


def _has_unit(text: str) -> bool:
    try:
        return bool(parse_quantity(text)[1].symbol)
    except InputError:
        return False


def multiples_in(
    values: Mapping[str, Any], inputs: Mapping[str, Definition]
) -> dict[str, Multiple]:
    found = {}
    for name, value in values.items():
        match = _MULTIPLE.fullmatch(value) if isinstance(value, str) and name in inputs else None
        if (
            match
            and isinstance(inputs[name].type, NumberType)
            and match[2] in inputs
            and not _has_unit(value)
        ):
            found[name] = Multiple(float((match[1] or "1").replace(",", ".")), match[2])
    for name, (factor, other) in found.items():
        kind = inputs[other]
        is_alike = (
            isinstance(kind.type, NumberType) and kind.unit.dimension == inputs[name].unit.dimension
        )
        if other in found or not is_alike or not factor:
            message = f"{name} cannot be {factor:g} times {other}"
            mend = "give a multiple above zero of a given quantity of the same kind"
            raise InputError(message, mend=mend).about("inputs", name)
    return found
