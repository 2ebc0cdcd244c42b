"""The Rayleigh-Ritz method on the line from 0 to 1, for many rows of coefficients at once."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.polynomial import Legendre, legendre

from ruleengine.language.energy import EnergyTerm, Factor
from ruleengine.language.matrices import greatest_eigenvalue, inverse_cholesky, transformed

Holds = tuple[tuple[int, int], ...]
# So many numbers stay in the processor's cache.
_CHUNK_NUMBERS = 150_000
_FEWEST_ROWS = 16


def least_factors(
    size: int, terms: Sequence[tuple[EnergyTerm, Any]], held: Collection[Factor]
) -> Any:
    """For each row, the least factor above zero at which the energy stops being positive, or NaN.

    Each term comes with coefficients of shape (rows, samples), or (1, samples) if all rows share
    them. `held` names the end values that are zero.
    """
    given = [(term, np.asarray(values, float)) for term, values in terms]
    rows = max((len(values) for _, values in given if len(values) != 1), default=1)
    energy, found = _Energy(size, given, held), np.empty(rows)
    step = max(_FEWEST_ROWS, _CHUNK_NUMBERS // energy.count**2)
    with np.errstate(all="ignore"):
        for start in range(0, rows, step):
            chunk = slice(start, min(start + step, rows))
            found[chunk] = 1 / greatest_eigenvalue(energy.standard_form(chunk))
    return found


class _Energy:
    """Matrices have their rows last. Shapes that no stiffness joins are factored apart."""

    def __init__(
        self, size: int, terms: Sequence[tuple[EnergyTerm, Any]], held: Collection[Factor]
    ) -> None:
        shapes = list(dict.fromkeys(factor.shape for term, _ in terms for factor in term.factors))
        holds = {
            s: tuple(sorted({(f.order, f.end or 0) for f in held if f.shape == s})) for s in shapes
        }
        self.size, self.count = size, size * len(shapes)
        # By whether it holds f and by its two shapes: each term's table and coefficients.
        self._blocks: dict[tuple[bool, int, int], list[tuple[Any, Any]]] = {}
        for term, values in terms:
            one, other = sorted(term.factors, key=lambda factor: shapes.index(factor.shape))
            table = _products(
                size, one, holds[one.shape], other, holds[other.shape], values.shape[1]
            )
            key = term.is_loaded, shapes.index(one.shape), shapes.index(other.shape)
            is_shared = (values[-1:] == values[:1]).all() and (values == values[:1]).all()
            self._blocks.setdefault(key, []).append((table.T, values[:1] if is_shared else values))
        self._shapes = range(len(shapes))
        self._is_joined = any(i != j and not is_loaded for is_loaded, i, j in self._blocks)

    def standard_form(self, chunk: slice) -> Any:
        """The matrices whose eigenvalues are the reciprocals of the critical factors."""
        rows = chunk.stop - chunk.start
        blocks = {key: self._block(key, chunk) for key in self._blocks}
        stiffness = {key[1:]: block for key, block in blocks.items() if not key[0]}
        load = {key[1:]: -block for key, block in blocks.items() if key[0]}
        if self._is_joined:
            inverse = inverse_cholesky(self._whole(stiffness, rows))
            return transformed(inverse, self._whole(load, rows), inverse)
        inverses = [inverse_cholesky(stiffness[at, at]) for at in self._shapes]
        load = {(i, j): transformed(inverses[i], b, inverses[j]) for (i, j), b in load.items()}
        whole = self._whole(load, rows)
        # A shape that carries no load must be stiff too.
        whole[0, 0] += 0 * sum(inverse[-1, -1] for inverse in inverses)
        return whole

    def _block(self, key: tuple[bool, int, int], chunk: slice) -> Any:
        parts = (
            table @ (values[chunk] if len(values) > 1 else values).T
            for table, values in self._blocks[key]
        )
        block = reduce(np.add, parts).reshape(self.size, self.size, -1) / 2
        return block + block.transpose(1, 0, 2) if key[1] == key[2] else block

    def _whole(self, blocks: Mapping[tuple[int, int], Any], rows: int) -> Any:
        whole = np.zeros((len(self._shapes), self.size, len(self._shapes), self.size, rows))
        for (i, j), block in blocks.items():
            whole[i, :, j], whole[j, :, i] = block, block.transpose(1, 0, 2)
        return whole.reshape(self.count, self.count, rows)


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
