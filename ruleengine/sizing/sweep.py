"""Runs a case over a range of one input, or round the domain of two."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ruleengine.errors import InputError, suggest
from ruleengine.evaluate.evaluator import Evaluator, Outcome, verdict_of
from ruleengine.evaluate.values import Quantity, ValueReader, find_definition
from ruleengine.inputs.case import Case
from ruleengine.inputs.load_cases import governing_run, run_load_cases
from ruleengine.language.types import NumberType
from ruleengine.record.model import Marks
from ruleengine.rules.model import Definition
from ruleengine.sizing.search import first_failure, last_passing

_RAYS = 96
_HALVINGS = 9


@dataclass(frozen=True)
class Varied:
    """One case on one rule set, with some of its numbers free. They are in their display units."""

    evaluator: Evaluator
    case: Case
    only_checks: Sequence[str] = ()

    def number(self, name: str) -> Definition:
        program = self.evaluator.program
        definition = find_definition(program, program.scope(self.case.procedure), name)
        if not isinstance(definition.type, NumberType):
            raise InputError(f"'{name}' is not a number", mend="name a quantity")
        return definition

    def read(self, name: str, raw: object) -> float:
        definition = self.number(name)
        value = ValueReader(self.evaluator.program).read(definition, definition.type, raw, name)
        return definition.unit.from_base(value)

    def case_with(self, values: Mapping[str, float]) -> Case:
        scope = self.evaluator.program.scope(self.case.procedure)
        given = {name: Quantity(v, self.number(name).unit.symbol) for name, v in values.items()}
        return self.case.with_values(given, scope.inputs)

    def outcome(self, values: Mapping[str, float]) -> Outcome:
        return governing_run(run_load_cases(self.evaluator, self.case_with(values)))[1]

    def current(self, name: str) -> float | None:
        self.number(name)
        return _value(self.outcome({}), name)

    def admits(self, name: str, value: float) -> bool:
        definition = self.number(name)
        return all(bound.admits(definition.unit.to_base(value)) for bound in definition.bounds)

    def passes(self, values: Mapping[str, float]) -> bool:
        if not all(self.admits(name, value) for name, value in values.items()):
            return False
        checks = self.outcome(values).checks
        if not self.only_checks:
            return verdict_of(check.status for check in checks) == "pass"
        known = {check.entry.name: check.status for check in checks}
        for name in (name for name in self.only_checks if name not in known):
            raise InputError(f"unknown check '{name}'", mend=suggest(name, known))
        return all(known[name] in ("pass", "not_applicable") for name in self.only_checks)


def sweep(
    varied: Varied, name: str, values: Sequence[float], result: str, label: str
) -> list[Marks]:
    """One curve, in pieces: a value that is lacking leaves a gap."""
    is_overall = result == "utilisation"
    units = [
        varied.number(name).unit.symbol,
        "" if is_overall else varied.number(result).unit.symbol,
    ]
    pieces: list[list[list[float]]] = [[]]
    for value in values:
        outcome = varied.outcome({name: value})
        found = _overall(outcome) if is_overall else _value(outcome, result)
        if found is not None and abs(found) < 1e24:
            pieces[-1].append([value, found])
        elif pieces[-1]:
            pieces.append([])
    if not pieces[0]:
        mend = "run 'ruleengine check' on the case to see what it lacks"
        raise InputError(f"{result} has no value anywhere in this range", mend=mend)
    return [
        Marks(kind="curve", style="solid", label=label, units=units, rows=p) for p in pieces if p
    ]


def _overall(outcome: Outcome) -> float | None:
    """Where a check was not made, the greatest of the others would look like a pass."""
    is_misleading = outcome.verdict != "pass" and (outcome.utilisation or 0) <= 1
    return None if is_misleading else outcome.utilisation


def _value(outcome: Outcome, name: str) -> float | None:
    entry = outcome.entry(name)
    return None if entry.problem else entry.definition.unit.from_base(entry.value)


def domain(varied: Varied, names: tuple[str, str], label: str) -> Marks:
    """The edge of the region round the origin in which the case passes."""

    def along(x: float, y: float) -> Callable[[float], bool]:
        return lambda share: varied.passes({names[0]: share * x, names[1]: share * y})

    if not along(0, 0)(0):
        mend = "run 'ruleengine check' with both set to zero to see why"
        raise InputError(f"the case does not pass with {' and '.join(names)} at zero", mend=mend)
    reach = {}
    for x, y in ((1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)):
        beyond = first_failure(along(x, y), 0, 1)
        if beyond is None:
            raise InputError(f"no check limits {names[y != 0]}", mend="name another input")
        reach[x, y] = last_passing(along(x, y), 0, beyond, _HALVINGS)
    rows = []
    for ray in range(_RAYS + 1):
        cos, sin = (round(f(2 * math.pi * ray / _RAYS), 12) for f in (math.cos, math.sin))
        x, y = cos * reach[1 if cos > 0 else -1, 0], sin * reach[0, 1 if sin > 0 else -1]
        share = last_passing(along(x, y), 0, 1.6, _HALVINGS, scan=6)
        rows.append([share * x, share * y])
    units = [varied.number(name).unit.symbol for name in names]
    return Marks(kind="curve", style="solid", label=label, units=units, rows=rows)
