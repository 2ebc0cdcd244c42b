"""Tries the items of `worst` in a run of their own, so that the losers leave nothing in the trace."""

from collections.abc import Sequence
from copy import copy
from typing import Any

from ruleengine import limits
from ruleengine.evaluate.checks import CheckOutcome, checks_in
from ruleengine.evaluate.frames import Code, Entry, Frame, Run
from ruleengine.evaluate.operations import spread
from ruleengine.evaluate.states import REASONS, out_of_scope
from ruleengine.language import tree

RANK_WEIGHT = 1e4
GREATEST_UTILISATION = 9999.0
SUM_WEIGHT = 1e-4
# A later item wins only by more than this, so that the last bits never decide.
MARGIN = 1e-9
_RANKS = {"not_applicable": 0, "pass": 0, "incomplete": 1, "fail": 2}


def worst(node: tree.Operation, items: Code) -> Code:
    def choose(entry: Entry) -> Any:
        found = items(entry)
        values = spread([found], entry)
        if not values:
            raise out_of_scope(REASONS["item"], "1 of 0")
        position = _trials_of(entry.frame.run).gravest(entry, values) if len(values) > 1 else 0
        entry.log[node] = found[position], len(values)
        return values[position]

    return choose


def score(checks: Sequence[CheckOutcome]) -> float:
    rank = max((_RANKS[check.status] for check in checks), default=0)
    used = [min(check.utilisation or 0.0, GREATEST_UTILISATION) for check in checks]
    return rank * RANK_WEIGHT + max(used, default=0.0) + SUM_WEIGHT * sum(used)


def _trials_of(run: Run) -> "_TrialRun":
    if isinstance(run, _TrialRun):
        return run
    if not isinstance(run.trials, _TrialRun):
        run.trials = _TrialRun(run)
    return run.trials


class _TrialRun(Run):
    """Holds a muted twin of each frame of the real run that a trial reads."""

    def __init__(self, real: Run) -> None:
        super().__init__(real.compiler, real.root.scope, {}, real.overrides)
        self.budget = self.limit = limits.TRIAL_STEPS
        self._twins: dict[Frame, Frame] = {}
        self._chosen: dict[tuple[Frame, str], int] = {}
        self.general = self.twin(real.general)

    def gravest(self, entry: Entry, values: Sequence[float]) -> int:
        key = self.twin(entry.frame), entry.definition.name
        if key not in self._chosen:
            scores = [_Trial(*key, value).score() for value in values]
            best = 0
            for position, found in enumerate(scores):
                best = position if found > scores[best] + MARGIN else best
            self._chosen[key] = best
        return self._chosen[key]

    def twin(self, frame: Frame) -> Frame:
        if frame.run is self:
            return frame
        if frame not in self._twins:
            self._twins[frame] = _Twin(self, frame)
        return self._twins[frame]

    def borrowed(self, entry: Entry) -> Entry:
        """A record computes its values on demand, so a trial must ask its twin instead."""
        if not isinstance(entry.value, Frame | tuple):
            return entry
        found = copy(entry)
        if isinstance(entry.value, Frame):
            found.value = self.twin(entry.value)
        else:
            found.value = tuple(map(self.borrowed, entry.value))
        return found

    def caller(self, entry: Entry) -> Entry:
        found = copy(entry)
        found.frame, found.muted = self.twin(entry.frame), True
        found.variables = {name: self.borrowed(each) for name, each in entry.variables.items()}
        return found

    def release(self) -> None:
        super().release()
        for twin in self._twins.values():
            twin.entries.clear()
        self._twins.clear()
        self._chosen.clear()


class _Twin(Frame):
    """Takes what the real frame has computed, and computes the rest by itself."""

    __slots__ = ("_real", "_trials")

    def __init__(self, run: _TrialRun, real: Frame) -> None:
        caller = real.caller and run.caller(real.caller)
        super().__init__(run, real.scope, real.prefix, real.given, caller, real.arguments)
        self.muted, self._real, self._trials = True, real, run

    def resolve(self, name: str) -> Entry:
        if name not in self._real.entries:
            return super().resolve(name)
        found = self.entries[name] = self._trials.borrowed(self._real.entries[name])
        return found


class _Trial(Frame):
    """The frame `base` with one item as the value `name`. It shares all that this does not reach."""

    __slots__ = ("_base", "_reach")

    def __init__(self, base: Frame, name: str, item: float) -> None:
        super().__init__(base.run, base.scope, base.prefix, base.given, base.caller, base.arguments)
        self.muted, self._base, self._reach = True, base, base.scope.reaches[name]
        self.run.spend()
        entry = Entry(self.prefix + name, self.scope.definitions[name], self, None, "trial")
        self.entries[name] = entry.settle(lambda entry: item)

    def resolve(self, name: str) -> Entry:
        if name in self._reach.names:
            return super().resolve(name)
        found = self.entries[name] = self._base.entry(name)
        return found

    def score(self) -> float:
        found = score(checks_in(self, self._reach.checks))
        self.entries.clear()
        return found
