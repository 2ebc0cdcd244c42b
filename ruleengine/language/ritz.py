"""The Rayleigh-Ritz method on the line from 0 to 1, for many rows of coefficients at once."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Legendre, legendre

from ruleengine.language.energy import EnergyTerm, Factor

Holds = tuple[tuple[int, int], ...]
_NEGLIGIBLE = 1e-12


def least_factors(
    size: int, terms: Sequence[tuple[EnergyTerm, Any]], held: Collection[Factor]
) -> Any:
    """For each row, the least factor above zero at which the energy stops being positive, or NaN.

    Each term comes with coefficients of shape (rows, samples), or (1, samples) if all rows share
    them. `held` names the end values that are zero.
    """
    shapes = list(dict.fromkeys(factor.shape for term, _ in terms for factor in term.factors))
    holds = {
        s: tuple(sorted({(f.order, f.end or 0) for f in held if f.shape == s})) for s in shapes
    }
    given = [(term, np.asarray(values, float)) for term, values in terms]
    rows, count = max(len(values) for _, values in given), size * len(shapes)
    stiffness, load = np.zeros((2, rows, count, count))
    for term, values in given:
        one, other = term.factors
        table = _products(size, one, holds[one.shape], other, holds[other.shape], values.shape[1])
        block = (values @ table).reshape(-1, size, size) / 2
        i, j = (
            slice(shapes.index(f.shape) * size, (shapes.index(f.shape) + 1) * size)
            for f in term.factors
        )
        whole = load if term.is_loaded else stiffness
        whole[:, i, j] += block
        whole[:, j, i] += block.transpose(0, 2, 1)
    with np.errstate(all="ignore"):
        sound = np.isfinite(stiffness + load).all((1, 2))
        stiffness[~sound], load[~sound] = np.eye(count), 0
        roots, modes = np.linalg.eigh(stiffness)
        sound &= roots[:, 0] > 1e-15 * roots[:, -1]
        modes /= np.sqrt(np.where(sound[:, None], roots, 1))[:, None]
        found = np.linalg.eigvalsh(-modes.transpose(0, 2, 1) @ load @ modes)
        sound &= found[:, -1] > -_NEGLIGIBLE * found[:, 0]
        return np.where(sound, 1 / found[:, -1], np.nan)


@lru_cache(maxsize=256)
def _basis(size: int, holds: Holds) -> Any:
    """Legendre series in 2x - 1, one to a column. Twice integrated ones keep the matrices well scaled."""
    count = size + len(holds)
    series = np.eye(count)
    for degree in range(2, count):
        curved = Legendre.basis(degree - 2, domain=[0, 1]).integ(2) * np.sqrt(2 * degree - 3)
        series[: degree + 1, degree] = curved.coef
    if not holds:
        return series
    at_ends = np.concatenate([_values(series, order, np.array([end])) for order, end in holds])
    return series @ np.linalg.svd(at_ends)[2][len(holds) :].T


def _values(series: Any, order: int, points: Any) -> Any:
    derived = legendre.legder(series, order, scl=2)
    return legendre.legvander(2.0 * points - 1, len(derived) - 1) @ derived


@lru_cache(maxsize=256)
def _products(
    size: int, one: Factor, its_holds: Holds, other: Factor, other_holds: Holds, samples: int
) -> Any:
    """What a unit coefficient at each sample adds to the matrix: (samples, size * size)."""
    first, second = _basis(size, its_holds), _basis(size, other_holds)
    if one.end is not None:
        left = _values(first, one.order, np.array([one.end]))
        right = _values(second, other.order, np.array([other.end]))
        return np.repeat((left.T @ right).reshape(1, -1) / samples, samples, axis=0)
    cells = max(samples - 1, 1)
    nodes, weights = legendre.leggauss(max(len(first), len(second)))
    along, weights = (nodes + 1) / 2, weights / (2 * cells)
    points = (np.arange(cells)[:, None] + along) / cells
    left = _values(first, one.order, points).transpose(0, 2, 1)
    right = _values(second, other.order, points)
    table = np.zeros((samples, size, size))
    table[:cells] += (left * (weights * (1 - along))) @ right
    table[-cells:] += (left * (weights * along)) @ right
    return table.reshape(samples, -1)
