"""Many small symmetric matrices at once, as arrays of shape (size, size, rows).

LAPACK takes them one at a time, which costs more than the arithmetic. NaN marks a row with no answer.
"""

from typing import Any

import numpy as np

# Below this share of the matrix, a pivot or an eigenvalue is rounding error.
NEGLIGIBLE = 1e-12
_FEW_ROWS = 64
# Lanczos's method finds the greatest eigenvalue in so many steps, as a rule, whatever the size.
_STEPS = 15
# Its answer is taken where no eigenvalue lies more than this share above it.
_PROVEN_WITHIN = 1e-10
_ROUNDS = 10
_SETTLED = 1e-13
# The iteration is trusted only for an eigenvalue above this share of the matrix's norm.
_WELL_SCALED = 1e-3


def inverse_cholesky(matrices: Any) -> Any:
    """W such that W K W' is the identity, if K is positive definite."""
    size, rest = len(matrices), matrices.copy()
    least = NEGLIGIBLE * np.abs(np.einsum("iir->ir", matrices)).max(axis=0)
    inverse = np.repeat(np.eye(size)[:, :, None], matrices.shape[2], axis=2)
    for at in range(size):
        root = np.sqrt(np.where(rest[at, at] > least, rest[at, at], np.nan))
        column = rest[at + 1 :, at] / root
        rest[at + 1 :, at + 1 :] -= column[:, None] * column
        inverse[at, : at + 1] /= root
        inverse[at + 1 :, : at + 1] -= column[:, None] * inverse[at, : at + 1]
    return inverse


def transformed(left: Any, matrices: Any, right: Any) -> Any:
    """L M R'. Any of the three may have one row for all."""
    return _product(right, _product(left, matrices).transpose(1, 0, 2)).transpose(1, 0, 2)


def _product(first: Any, second: Any) -> Any:
    if first.shape[2] == 1:
        return np.tensordot(first[:, :, 0], second, 1)
    return np.einsum("ij...,jk...->ik...", first, second)


def greatest_eigenvalue(matrices: Any) -> Any:
    """NaN unless it is positive."""
    norm = np.sqrt(np.einsum("ijr,ijr->r", matrices, matrices))
    found = np.full(len(norm), np.nan)
    if len(norm) > _FEW_ROWS and len(matrices) > _STEPS:
        found = _greatest_root(*_lanczos(matrices, norm)) * norm
        found[~_is_above_all(found * (1 + _PROVEN_WITHIN), matrices)] = np.nan
    elif len(norm) > _FEW_ROWS:
        found = _greatest_root(*_tridiagonal(matrices * (1 / norm))) * norm
    left = np.flatnonzero(~(found > _WELL_SCALED * norm) & np.isfinite(norm))
    found[left] = np.linalg.eigvalsh(matrices[:, :, left].transpose(2, 0, 1))[:, -1]
    return np.where(found > NEGLIGIBLE * norm, found, np.nan)


def _lanczos(matrices: Any, norm: Any) -> tuple[list[Any], list[Any]]:
    """Like `_tridiagonal` of the matrices over their norm, but short. No root is above the greatest."""
    vector = np.full(matrices.shape[1:], len(matrices) ** -0.5)
    earlier, length = np.zeros_like(vector), 0.0
    diagonal, squares = [], []
    for _ in range(_STEPS):
        image = np.einsum("ijr,jr->ir", matrices, vector)
        image -= np.multiply(earlier, length, out=earlier)
        middle = np.einsum("ir,ir->r", image, vector)
        image -= middle * vector
        length = np.sqrt(np.einsum("ir,ir->r", image, image))
        earlier, vector = vector, np.multiply(image, 1 / length, out=image)
        diagonal.append(middle / norm)
        squares.append(np.square(length / norm))
    return diagonal, squares[:-1]


def _is_above_all(bound: Any, matrices: Any) -> Any:
    """It is above every eigenvalue if the matrix, taken from it, has a Cholesky factor."""
    factor = np.empty_like(matrices)
    for at in range(len(matrices)):
        column = np.einsum("kir,kr->ir", factor[:at, at:], factor[:at, at])
        column += matrices[at, at:]
        np.multiply(column, -1 / np.sqrt(bound - column[0]), out=factor[at, at:])
    return bound > column[0]


def _tridiagonal(rest: Any) -> tuple[list[Any], list[Any]]:
    """Householder's reduction, in place: the diagonal, and the squares beside it."""
    diagonal, squares = [], []
    while len(rest) > 1:
        diagonal.append(rest[0, 0])
        normal, rest = rest[0, 1:], rest[1:, 1:]
        squares.append(np.einsum("ir,ir->r", normal, normal))
        if len(rest) == 1:
            break
        length = np.copysign(np.sqrt(squares[-1]), normal[0])
        normal[0] += length
        normal *= np.where(squares[-1] > 1e-200, 1 / np.sqrt(length * normal[0]), 0)
        image = np.einsum("ijr,jr->ir", rest, normal)
        image -= np.einsum("ir,ir->r", image, normal) / 2 * normal
        rest -= np.einsum("kir,kjr->ijr", np.array([normal, image]), np.array([image, normal]))
    return [*diagonal, rest[0, 0]], squares


def _greatest_root(diagonal: list[Any], squares: list[Any]) -> Any:
    """Laguerre's method, from above all roots, falls to the greatest. NaN where it is slow."""
    degree, root = len(diagonal), np.full(len(diagonal[0]), 1.001)
    is_open = np.ones(len(root), bool)
    for _ in range(_ROUNDS):
        value, slope, half_curvature = _characteristic(root, diagonal, squares)
        spread = (degree - 1) * ((degree - 1) * slope**2 - 2 * degree * value * half_curvature)
        step = degree * value / (slope + np.sqrt(np.maximum(spread, 0)))
        root = np.where(is_open, root - step, root)
        is_open &= np.abs(step) > _SETTLED * np.abs(root)
        if not is_open.any():
            break
    return np.where(is_open, np.nan, root)


def _characteristic(at: Any, diagonal: list[Any], squares: list[Any]) -> Any:
    """The characteristic polynomial, its slope and half its second derivative."""
    earlier, last = np.zeros((2, 3, len(at)))
    last[0] = 1
    for middle, square in zip(diagonal, [0, *squares], strict=True):
        following = (at - middle) * last - square * earlier
        following[1:] += last[:2]
        earlier, last = last, following
    return last
