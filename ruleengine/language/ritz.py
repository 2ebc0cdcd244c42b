"""The Rayleigh-Ritz method on the line from 0 to 1, for many rows of coefficients at once."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.polynomial import Legendre, legendre

from ruleengine.language.energy import EnergyTerm, Factor
from ruleengine.language.matrices import (
    NEGLIGIBLE,
    greatest_eigenvalue,
    inverse_cholesky,
    transformed,
)

Holds = tuple[tuple[int, int], ...]
# Rows are solved so many at once: enough to spread the interpreter's cost, in bounded memory.
_MOST_ROWS, _MOST_NUMBERS = 2_500, 1_000_000
_FEW_ROWS = 64
_MOST_NUMBERS = 2_000_000


def least_factors(
    size: int, terms: Sequence[tuple[EnergyTerm, Any]], held: Collection[Factor]
) -> Any:
    """For each row, the least factor above zero at which the energy stops being positive, or NaN.

    Each term comes with coefficients of shape (rows, samples), or (1, samples) if all rows share
    them. `held` names the end values that are zero.
    """
    given = [(term, np.asarray(values, float)) for term, values in terms]
    rows = max((len(values) for _, values in given if len(values) != 1), default=1)
    with np.errstate(all="ignore"):
        energy, found = _Energy(size, given, held, rows), np.empty(rows)
        step = -(-rows // -(-rows // min(_MOST_ROWS, _MOST_NUMBERS // energy.count**2)))
        for start in range(0, rows, step):
            chunk = slice(start, min(start + step, rows))
            found[chunk] = 1 / greatest_eigenvalue(energy.standard_form(chunk))
    return found


class _Energy:
    """Matrices have their rows last. Shapes that no stiffness joins are factored apart."""

    def __init__(
        self,
        size: int,
        terms: Sequence[tuple[EnergyTerm, Any]],
        held: Collection[Factor],
        rows: int,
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
        self._is_diagonal = rows > _FEW_ROWS and not self._is_joined and self._made_diagonal()

    def _made_diagonal(self) -> bool:
        """Changes the basis so that each stiffness is diagonal in all rows, if one basis does that."""
        bases = [_common_basis(self.size, self._blocks[False, at, at]) for at in self._shapes]
        if any(basis is None for basis in bases):
            return False
        for (is_loaded, i, j), terms in self._blocks.items():
            change = np.kron(bases[i], bases[j]).T
            tables = [(change @ table).reshape(self.size, self.size, -1) for table, _ in terms]
            if is_loaded:
                tables = [-(t + (i == j) * t.transpose(1, 0, 2)) / 2 for t in tables]
            tables = [t.reshape(self.size**2, -1) if is_loaded else t.diagonal().T for t in tables]
            terms[:] = zip(tables, (values for _, values in terms), strict=True)
        return True

    def _of_diagonal_stiffness(self, chunk: slice) -> Any:
        rows, scales = chunk.stop - chunk.start, []
        for at in self._shapes:
            stiffness = self._summed((False, at, at), chunk)
            is_stiff = stiffness > NEGLIGIBLE * stiffness.max(axis=0)
            scales.append(1 / np.sqrt(np.where(is_stiff, stiffness, np.nan)))
        whole = np.zeros((len(self._shapes), self.size, len(self._shapes), self.size, rows))
        for _, i, j in (key for key in self._blocks if key[0]):
            block = self._summed((True, i, j), chunk).reshape(self.size, self.size, -1)
            np.multiply(block * scales[i][:, None], scales[j], out=whole[i, :, j])
            if i != j:
                whole[j, :, i] = whole[i, :, j].transpose(1, 0, 2)
        whole[0, 0, 0, 0] += 0 * sum(each.sum(axis=0) for each in scales)
        return whole.reshape(self.count, self.count, rows)

    def standard_form(self, chunk: slice) -> Any:
        """The matrices whose eigenvalues are the reciprocals of the critical factors."""
        if self._is_diagonal:
            return self._of_diagonal_stiffness(chunk)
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

    def _summed(self, key: tuple[bool, int, int], chunk: slice) -> Any:
        parts = (
            table @ (values[chunk] if len(values) > 1 else values).T
            for table, values in self._blocks[key]
        )
        return reduce(np.add, parts)

    def _block(self, key: tuple[bool, int, int], chunk: slice) -> Any:
        block = self._summed(key, chunk).reshape(self.size, self.size, -1) / 2
        return block + block.transpose(1, 0, 2) if key[1] == key[2] else block

    def _whole(self, blocks: Mapping[tuple[int, int], Any], rows: int) -> Any:
        whole = np.zeros((len(self._shapes), self.size, len(self._shapes), self.size, rows))
        for (i, j), block in blocks.items():
            whole[i, :, j], whole[j, :, i] = block, block.transpose(1, 0, 2)
        return whole.reshape(self.count, self.count, rows)


def _common_basis(size: int, terms: Sequence[tuple[Any, Any]]) -> Any:
    """Any two symmetric matrices whose sum is positive definite are diagonal in one basis."""
    if len(terms) > 2 or any(table.shape[1] > 1 for table, _ in terms):
        return None
    matrices = [table.reshape(size, size) for table, _ in terms]
    matrices = [(each + each.T) / 2 for each in matrices]
    inverse = inverse_cholesky(np.sum(matrices, axis=0)[:, :, None])[:, :, 0]
    if not np.isfinite(inverse).all():
        return None
    return inverse.T @ np.linalg.eigh(inverse @ matrices[0] @ inverse.T)[1]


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
