"""`eigenvalue` for one case."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ruleengine.language.energy import (
    BAD_SIZE,
    NO_FACTOR,
    EnergyError,
    EnergyTerm,
    check_shapes,
    is_valid_size,
    parse_term,
)


@lru_cache(maxsize=64)
def least_factor_of(size: float, *spread: Any) -> float:
    """Takes the operands of `eigenvalue` spread flat: each term, then its values."""
    # Imported here: a case without an eigenvalue runs in less time than NumPy takes to load.
    from ruleengine.language.ritz import least_factors

    if not is_valid_size(size):
        raise EnergyError(BAD_SIZE)
    pairs = _paired(spread)
    check_shapes([term for term, _ in pairs])
    held = [term.factors[0] for term, values in pairs if term.is_hold and values[0]]
    shares = [(term, [values]) for term, values in pairs if not term.is_hold]
    factor = float(least_factors(int(size), shares, held)[0])
    if not math.isfinite(factor):
        raise EnergyError(NO_FACTOR)
    return factor


def _paired(spread: Sequence[Any]) -> list[tuple[EnergyTerm, list[Any]]]:
    pairs: list[tuple[EnergyTerm, list[Any]]] = []
    for operand in spread:
        if isinstance(operand, str):
            pairs.append((parse_term(operand), []))
        elif pairs:
            pairs[-1][1].append(operand)
    if not all(values for _, values in pairs):
        raise EnergyError(NO_FACTOR)
    return pairs
