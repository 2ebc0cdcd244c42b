"""A formula as text that ignores its layout, its references and the units it is written in."""

from dataclasses import fields
from functools import cache, lru_cache

from ruleengine.language.tree import Node, Number
from ruleengine.language.units import unit

_IGNORED = ("span", "reference")


def signature(part: object) -> str:
    if isinstance(part, Number):
        return f"{part.value!r}{_exponents(part.unit)}"
    if isinstance(part, Node):
        kind: type = type(part)
        inner = [signature(getattr(part, name)) for name in _telling_fields(kind)]
        return f"{kind.__name__}({','.join(inner)})"
    return f"({','.join(map(signature, part))})" if isinstance(part, tuple) else repr(part)


@lru_cache(maxsize=512)
def _exponents(symbol: str) -> str:
    return str(tuple(map(str, unit(symbol).dimension.exponents)))


@cache
def _telling_fields(kind: type[Node]) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if each.name not in _IGNORED)
