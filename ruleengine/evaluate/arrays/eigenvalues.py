"""`eigenvalue` on arrays. Rows of one size with the same ends held are solved together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ruleengine.evaluate.arrays.frames import Code, Frame, Run, Variables
from ruleengine.evaluate.arrays.operations import NEEDED, ZERO, gravest
from ruleengine.evaluate.arrays.problems import Codes, earliest, only_where
from ruleengine.evaluate.arrays.values import TRUE, Values
from ruleengine.language.energy import EnergyTerm, is_valid_size, parse_term
from ruleengine.language.ritz import least_factors

# The coefficients of so many rows are set side by side at once.
_ROWS = 10_000


@dataclass(frozen=True)
class _Sample:
    term: int
    present: Values
    value: Values


def eigenvalue(operands: Sequence[str | Code], bad_size: Codes, no_factor: Codes) -> Code:
    """`operands` are the size, and then the text of each term followed by its values."""
    terms = [parse_term(each) for each in operands if isinstance(each, str)]

    def least_factor(frame: Frame, variables: Variables) -> Values:
        run = frame.run
        found = [each if isinstance(each, str) else each(frame, variables) for each in operands]
        size, *others = (each for each in found if isinstance(each, Values))
        before = gravest(run, [size, *others])
        if any(each.data is None for each in (size, *others)):
            return before
        samples = list(_samples(run, found[1:]))
        before = run.after(before, gravest(run, [size, *(each.value for each in samples)]))
        if any(each.value.data is None for each in samples):
            return before
        level = max(before.level, *(each.present.level for each in samples))
        problem, needed = run.at(before, level).problem, variables.get(NEEDED, TRUE)
        wanted = np.bool_(needed.level > level) | (
            needed.level <= level and run.at(needed, level).data
        )
        wanted = wanted & (True if problem is None else problem == 0)
        sizes = run.at(size, level).data
        factors = _solved(run, level, terms, sizes, samples, wanted)
        is_bad = ~np.vectorize(is_valid_size, [bool])(sizes)
        problem = earliest(problem, only_where(is_bad[()], bad_size))
        return Values(factors, level, earliest(problem, only_where(np.isnan(factors), no_factor)))

    return least_factor


def _samples(run: Run, operands: Sequence[str | Values]) -> Iterator[_Sample]:
    term = -1
    for each in operands:
        if isinstance(each, str):
            term += 1
            continue
        for present, item in each.data if isinstance(each.data, tuple) else [(TRUE, each)]:
            yield _Sample(term, present, run.select(present, item, ZERO))


def _distinct(columns: Sequence[Any], rows: Any) -> tuple[Any, Any]:
    """Among `rows`, one of each kind, and the kind of each."""
    varying = [each[rows] for each in columns if each.ndim]
    if not varying:
        return rows[:1], np.zeros(len(rows), np.intp)
    # Sorting one number for each row is far quicker than sorting the rows, and usually settles it.
    mixed = sum(each * np.sqrt(at + 2.5) for at, each in enumerate(varying))
    _, firsts, kinds = np.unique(mixed, return_index=True, return_inverse=True)
    if len(firsts) == len(rows):
        return rows, np.arange(len(rows))
    if not all((each == each[firsts][kinds]).all() for each in varying):
        table = np.column_stack(varying).astype(float, copy=False)
        whole = table.view(f"V{table.shape[1] * table.itemsize}").ravel()
        _, firsts, kinds = np.unique(whole, return_index=True, return_inverse=True)
    return rows[firsts], kinds


def _solved(
    run: Run,
    level: int,
    terms: Sequence[EnergyTerm],
    sizes: Any,
    samples: Sequence[_Sample],
    wanted: Any,
) -> Any:
    """NaN where there is no factor, and 1 in the rows that are not wanted."""
    values = [run.at(each.value, level).data for each in samples]
    present = [run.at(each.present, level).data for each in samples]
    holds = [data for each, data in zip(samples, values, strict=True) if terms[each.term].is_hold]
    shape = np.broadcast_shapes(*{np.shape(each) for each in (sizes, wanted, *values, *present)})
    factors = np.ones(shape or 1)
    rows = np.flatnonzero(np.broadcast_to(wanted, factors.shape))
    unlike, kinds = _distinct([sizes, *values, *present], rows)
    firsts, forms = _distinct([sizes, *holds, *present], unlike)
    for form, first in enumerate(firsts):
        own: list[list[Any]] = [[] for _ in terms]
        for each, data, is_there in zip(samples, values, present, strict=True):
            own[each.term] += [data] if _of(is_there, first) else []
        alike = unlike[forms == form]
        factors[alike] = _of_one_form(terms, float(_of(sizes, first)), own, alike)
    factors[rows] = factors[unlike[kinds]]
    return factors if shape else factors[0]


def _of(data: Any, rows: Any) -> Any:
    return data[rows] if data.ndim else data


def _of_one_form(
    terms: Sequence[EnergyTerm], size: float, values: Sequence[Sequence[Any]], rows: Any
) -> Any:
    if not (is_valid_size(size) and all(values)):
        return np.nan
    pairs = list(zip(terms, values, strict=True))
    held = [term.factors[0] for term, own in pairs if term.is_hold and _of(own[0], rows[0])]
    found = np.empty(len(rows))
    for start in range(0, len(rows), _ROWS):
        some = rows[start : start + _ROWS]
        shares = [(term, _coefficients(own, some)) for term, own in pairs if not term.is_hold]
        found[start : start + _ROWS] = least_factors(int(size), shares, held)
    return found


def _coefficients(samples: Sequence[Any], rows: Any) -> Any:
    """By row and sample. Each sample lies together in memory, as the solver reads it."""
    table = np.empty((len(samples), len(rows) if any(each.ndim for each in samples) else 1))
    for own, data in zip(table, samples, strict=True):
        own[:] = _of(data, rows)
    return table.T
