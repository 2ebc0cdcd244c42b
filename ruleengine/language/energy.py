"""The terms of the quadratic energy that `eigenvalue` takes. `ritz.py` holds the numerics."""

import importlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from ruleengine import limits

LEAST_SIZE = 2
BAD_SIZE = "the size of an eigenvalue problem must be a whole number from 2 to 24"
NO_FACTOR = "the energy has no positive critical factor, or its stiffness is not positive"
_FACTOR = re.compile(r"([A-Za-z][A-Za-z0-9_]*?)(?:_(xx?))?(?:\(([01])\))?")


class EnergyError(ValueError):
    """The message says what is wrong with a term, or why there is no factor."""


class Factor(NamedTuple):
    """A shape or one of its derivatives: along the line, or at the `end` 0 or 1."""

    shape: str
    order: int
    end: int | None


@dataclass(frozen=True)
class EnergyTerm:
    """Two factors make a share of the energy. One alone is a value that may be held at zero."""

    factors: tuple[Factor, ...]
    is_loaded: bool

    @property
    def is_hold(self) -> bool:
        return len(self.factors) == 1

    @property
    def is_at_end(self) -> bool:
        return self.factors[0].end is not None


@lru_cache(maxsize=1024)
def parse_term(text: str) -> EnergyTerm:
    words = [word.strip() for word in text.split("*")]
    factors = tuple(_factor(word) for word in words if word != "f")
    loads, at_end = len(words) - len(factors), {each.end is not None for each in factors}
    is_hold = len(factors) == 1 and at_end == {True} and not loads
    if not is_hold and (len(factors) != 2 or loads > 1):
        raise EnergyError("a term is a product of two factors, and of f at most once")
    if len(at_end) > 1:
        raise EnergyError("either both factors stand at an end, or neither")
    return EnergyTerm(factors, bool(loads))


def _factor(word: str) -> Factor:
    found = _FACTOR.fullmatch(word)
    if found is None or found[1] == "f":
        raise EnergyError(f"'{word}' is not a shape, its _x or _xx, or one of these at (0) or (1)")
    return Factor(found[1], len(found[2] or ""), int(found[3]) if found[3] else None)


def check_shapes(terms: Sequence[EnergyTerm]) -> None:
    shapes = dict.fromkeys(factor.shape for term in terms for factor in term.factors)
    stiff = [{f.shape for f in t.factors} for t in terms if not (t.is_hold or t.is_loaded)]
    for shape in shapes:
        if {shape} not in stiff:
            raise EnergyError(
                f"the shape '{shape}' has no stiffness: no term with itself, without f"
            )
    if not any(term.is_loaded for term in terms):
        raise EnergyError("no term holds the factor f")
    if len(shapes) > limits.EIGENVALUE_SHAPES:
        raise EnergyError(f"an energy has at most {limits.EIGENVALUE_SHAPES} shapes")


def is_valid_size(size: float) -> bool:
    return size % 1 == 0 and LEAST_SIZE <= size <= limits.EIGENVALUE_SIZE


def __getattr__(name: str) -> Any:
    """`least_factor_of` was released here."""
    if name != "least_factor_of":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module("ruleengine.language.eigenvalue").least_factor_of
