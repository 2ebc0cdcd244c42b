"""Tries the items of `worst` on arrays. Each row takes the item that it would take alone."""

from typing import Any

import numpy as np

from ruleengine.evaluate.arrays.checks import checks_in
from ruleengine.evaluate.arrays.frames import Code, Frame, Supplied, Variables
from ruleengine.evaluate.arrays.operations import ZERO, gravest
from ruleengine.evaluate.arrays.problems import ERROR, EXHAUSTED, NOT_APPLICABLE, Codes
from ruleengine.evaluate.arrays.values import TRUE, Values, void
from ruleengine.evaluate.checks import FULL_UTILISATION
from ruleengine.evaluate.worst import GREATEST_UTILISATION, MARGIN, RANK_WEIGHT, SUM_WEIGHT
from ruleengine.rules.model import Definition


def worst(definition: Definition, items: Code, empty: Codes) -> Code:
    def choose(frame: Frame, variables: Variables) -> Values:
        run, listed = frame.run, items(frame, variables)
        pairs = listed.data or ()
        result, best = void(empty), Values(np.float64(-np.inf))
        for present, item in pairs:
            is_tried = len(pairs) > 1 and item.data is not None
            score = _Trial(frame, definition, item).score() if is_tried else ZERO
            wins = run.both(present, run.apply(lambda a, b: a > b + MARGIN, (score, best)))
            result, best = run.select(wins, item, result), run.select(wins, score, best)
        lacking = [
            run.select(present, item, ZERO) for present, item in pairs if item.problem is not None
        ]
        return run.after(listed, run.after(gravest(run, lacking), result) if lacking else result)

    return choose


class _Trial(Frame):
    """The frame `base` with one item as a value. It shares all that this does not reach."""

    __slots__ = ("_base", "_reach")

    def __init__(self, base: Frame, definition: Definition, item: Values) -> None:
        run = base.run
        super().__init__(
            run, base.scope, base.prefix, base.given, base.caller, base.variables, base.arguments
        )
        self._base, self._reach = base, base.scope.reaches[definition.name]
        self.kept[definition.name] = run.compiler.in_range(run, definition, item)

    def value(self, name: str) -> Values:
        return super().value(name) if name in self._reach.names else self._base.value(name)

    def is_given(self, name: str) -> Values:
        return self._base.is_given(name)

    def column(self, name: str) -> Supplied:
        return self._base.column(name)

    def score(self) -> Values:
        run, start = self.run, len(self.run.marks)
        met = list(checks_in(self, self._reach.checks))
        del run.marks[start:]
        level = run.aligned(TRUE, *(each.found for each in met), *(each.mask for each in met))[0]
        rank: Any = np.float64(0)
        greatest = total = rank
        for _, found, mask, is_limit in met:
            own, used = _rank_and_use(run.at(found, level), run.at(mask, level).data, is_limit)
            rank, greatest, total = np.maximum(rank, own), np.maximum(greatest, used), total + used
        self.kept.clear()
        self.of_chunk.clear()
        return Values(rank * RANK_WEIGHT + greatest + SUM_WEIGHT * total, level)


def _rank_and_use(found: Values, concerns: Any, is_limit: bool) -> tuple[Any, Any]:
    problem = np.int16(0) if found.problem is None else found.problem
    is_used_up = concerns & (problem >= EXHAUSTED) & (problem < ERROR)
    fails, used = is_used_up, is_used_up * GREATEST_UTILISATION
    if found.data is not None:
        is_made = concerns & (problem == 0)
        fails = fails | (is_made & (~found.data if is_limit else found.data > FULL_UTILISATION))
        if not is_limit:
            used = np.where(is_made, np.minimum(found.data, GREATEST_UTILISATION), used)[()]
    return np.maximum(2.0 * fails, concerns & (problem >= NOT_APPLICABLE)), used
