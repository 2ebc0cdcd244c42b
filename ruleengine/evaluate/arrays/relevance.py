"""The passing rows that have no action, or whose checks ignored something that they give."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from ruleengine.evaluate.arrays.compiler import ArrayCompiler
from ruleengine.evaluate.arrays.frames import NO_VARIABLES, Run
from ruleengine.evaluate.arrays.implied import implied_mark
from ruleengine.evaluate.arrays.problems import Codes
from ruleengine.evaluate.arrays.values import FALSE, ROW, TRUE, Values, truth
from ruleengine.language import tree
from ruleengine.rules.model import Relevance
from ruleengine.rules.relevance import NO_ACTION, NOT_USED


def objections(compiler: ArrayCompiler, run: Run, passing: Any) -> list[tuple[str, Any, Codes]]:
    """After the checks have been made: the name of an open check, its rows and its problem."""
    relevance = compiler.program.relevance.get(run.root.scope.name)
    if relevance is None or not passing.any():
        return []
    # What is read here is neither an assumption of the checks nor an extension that they rest on.
    marks, assumed = len(run.marks), dict(run.assumed)
    found = list(_Guard(compiler, run, relevance).objections(passing))
    del run.marks[marks:]
    run.assumed = assumed
    return found


class _Guard:
    def __init__(self, compiler: ArrayCompiler, run: Run, relevance: Relevance) -> None:
        self.compiler, self.run, self.relevance = compiler, run, relevance
        self.marks = [each for each in run.marks if isinstance(each[0], str)]

    def objections(self, passing: Any) -> Iterator[tuple[str, Any, Codes]]:
        run, no_action, not_used = self.run, self.relevance.no_action, self.relevance.not_used
        if (idle := self._without_action(or_zero=False)) is not FALSE:
            rows = passing & run.at(idle, ROW).data
            passing = passing & ~rows
            yield no_action.name, rows, self.compiler.refusal(no_action, NO_ACTION)
        masks = {name: self._ignoring(name) for name in sorted(run.watched)}
        names = np.array([name for name, mask in masks.items() if mask is not FALSE])
        if not len(names):
            return
        passing = passing & ~run.at(self._without_action(or_zero=True), ROW).data
        table = np.array([passing & run.at(masks[name], ROW).data for name in names])
        rows = np.flatnonzero(table.any(axis=0))
        kinds, kind_of = np.unique(table[:, rows].T, axis=0, return_inverse=True)
        for number, kind in enumerate(kinds):
            problem = self.compiler.refusal(not_used, NOT_USED, details=", ".join(names[kind]))
            yield not_used.name, rows[kind_of.ravel() == number], problem

    def _holds(self, condition: tree.Node | None) -> Values:
        if condition is None:
            return TRUE
        code = self.compiler.condition_code(self.relevance.not_used, condition)
        return self.run.holds(code(self.run.root, NO_VARIABLES))

    def _without_action(self, or_zero: bool) -> Values:
        run, idle = self.run, TRUE if self.relevance.actions else FALSE
        for name, condition in self.relevance.actions:
            given = run.both(idle, run.holds(run.root.is_given(name)))
            if or_zero and given is not FALSE:
                given = run.both(given, self._is_something(run.root.value(name)))
            if given is not FALSE:
                idle = run.both(idle, run.negation(run.both(given, self._holds(condition))))
        return idle

    def _ignoring(self, name: str) -> Values:
        run = self.run
        rows = run.holds(run.root.is_given(name))
        if rows is not FALSE:
            read = reduce(run.either, (mask for key, mask in self.marks if key == name), FALSE)
            rows = run.both(rows, run.negation(read))
        if rows is not FALSE:
            rows = run.both(rows, self._is_something(run.root.value(name)))
        for columns in (run.lasting, run.root.columns):
            if implied_mark(name) in columns:
                rows = run.both(rows, run.negation(columns[implied_mark(name)][0]))
        for excuse in self.relevance.excuses.get(name, ()):
            if rows is not FALSE:
                rows = run.both(rows, run.negation(self._holds(excuse.condition)))
        return rows

    def _is_something(self, values: Values) -> Values:
        """Neither zero nor an empty list."""
        if isinstance(values.data, tuple):
            return reduce(self.run.either, (present for present, _ in values.data), FALSE)
        return FALSE if values.data is None else truth(values.data != 0, values.level)
