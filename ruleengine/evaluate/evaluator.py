"""Runs a procedure on one case: its checks, its verdict and its trace."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

from ruleengine.errors import InputError
from ruleengine.evaluate.checks import FULL_UTILISATION as FULL_UTILISATION
from ruleengine.evaluate.checks import CheckOutcome as CheckOutcome
from ruleengine.evaluate.checks import Status as Status
from ruleengine.evaluate.checks import checks_in
from ruleengine.evaluate.compiler import ProgramCompiler
from ruleengine.evaluate.frames import Entry, Frame, Run
from ruleengine.evaluate.relevance import objection
from ruleengine.evaluate.states import Unavailable
from ruleengine.evaluate.values import ValueReader, find_definition
from ruleengine.language import tree
from ruleengine.rules.model import Program, Scope

Verdict = Literal["pass", "fail", "incomplete"]


def verdict_of(statuses: Iterable[str]) -> Verdict:
    """A case that no check concerns has not been checked, so it does not pass."""
    found = set(statuses)
    if "fail" in found:
        return "fail"
    return "pass" if "pass" in found and "incomplete" not in found else "incomplete"


def gravity_of(verdict: str, utilisation: float | None) -> tuple[int, float]:
    """Sorts results from the best to the worst."""
    return ("pass", "incomplete", "fail").index(verdict), utilisation or 0.0


@dataclass(frozen=True)
class Outcome:
    """`trace` is what the checks and headline results used, in the order it was computed.

    An outcome owns its run, which is released with it.
    """

    run: Run
    checks: tuple[CheckOutcome, ...]
    results: Mapping[str, Entry]
    trace: tuple[Entry, ...]

    @property
    def program(self) -> Program:
        return self.run.compiler.program

    @cached_property
    def verdict(self) -> Verdict:
        return verdict_of(check.status for check in self.checks)

    @cached_property
    def utilisation(self) -> float | None:
        made = (check.utilisation for check in self.checks if check.utilisation is not None)
        return max(made, default=None)

    @cached_property
    def governing(self) -> CheckOutcome | None:
        """The most used check, unless all of them pass and a limit is broken."""
        made = [check for check in self.checks if check.status in ("pass", "fail")]
        return max(made, key=_gravity, default=None)

    def entry(self, path: str) -> Entry:
        return entry_at(self.run, path)

    def __del__(self) -> None:
        self.run.release()


def _gravity(check: CheckOutcome) -> tuple[bool, float]:
    return check.status == "fail", -1.0 if check.utilisation is None else check.utilisation


def entry_at(run: Run, path: str) -> Entry:
    """The entry named `x`, `call.x` or `rows[2].x`, or the first on the way that has no value."""
    find_definition(run.compiler.program, run.root.scope, path)
    frame = run.root
    try:
        for part in path.split("."):
            name, _, position = part.removesuffix("]").partition("[")
            entry = frame.visible(name)
            if position and entry.problem is None:
                if not 1 <= int(position) <= len(entry.value):
                    raise InputError(f"'{name}' has {len(entry.value)} item(s), counted from 1")
                entry = entry.value[int(position) - 1]
            if entry.problem is not None:
                break
            frame = entry.value
    except RecursionError:
        raise _too_deep() from None
    return entry


def _too_deep() -> InputError:
    return InputError("the formulas of this case nest too deeply", mend="simplify the clauses")


class Evaluator:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.compiler = ProgramCompiler(program)

    def start(self, procedure: str, inputs: Mapping[str, Any], overrides: Mapping[str, Any]) -> Run:
        try:
            scope = self.program.scope(procedure)
        except InputError as error:
            raise error.about("procedure") from None
        reader = ValueReader.for_values(self.program, inputs, overrides)
        given = reader.with_implied(scope, reader.inputs(scope, inputs))
        return Run(self.compiler, scope, given, reader.overrides(scope, overrides))

    def check(
        self, procedure: str, inputs: Mapping[str, Any], overrides: Mapping[str, Any]
    ) -> Outcome:
        return self.finish(self.start(procedure, inputs, overrides))

    def finish(self, run: Run) -> Outcome:
        try:
            checks = tuple(checks_in(run.root, run.root.scope.checked))
            read = set(run.root.entries)
            results = {name: run.root.visible(name) for name in self._result_names(run)}
            trace = tuple(run.trace)
            passes = verdict_of(check.status for check in checks) == "pass"
            if passes and (left_open := objection(run, read, partial(holds, run.root))):
                checks, trace = (*checks, CheckOutcome.of(left_open)), (*trace, left_open)
        except RecursionError:
            raise _too_deep() from None
        found = {name: entry for name, entry in results.items() if entry.problem is None}
        return Outcome(run, checks, found, trace)

    def explain(self, run: Run, names: Iterable[str]) -> Outcome:
        results = {name: entry_at(run, name) for name in names}
        return Outcome(run, (), results, tuple(run.trace))

    def _result_names(self, run: Run) -> Iterator[str]:
        scope = run.root.scope
        for results in scope.results:
            if results.condition is None or holds(run.root, results.condition):
                yield from (n.name for n in results.names if self.program.find(scope, n.name))


def holds(frame: Frame, condition: tree.Node, written_in: str = "") -> bool:
    try:
        return bool(value_in(frame, condition, written_in))
    except Unavailable:
        return False


def value_in(frame: Frame, formula: tree.Node, written_in: str = "") -> Any:
    """The value of a formula that stands in a scope but defines nothing."""
    code = frame.run.compiler.formula_code(written_in or frame.scope.name, formula)
    return code(_scratch_entry(frame))


def _scratch_entry(frame: Frame) -> Entry:
    scope: Scope = frame.scope
    definitions = scope.definitions or frame.run.general.scope.definitions
    entry = Entry(
        frame.prefix + scope.name, next(iter(definitions.values())), frame, None, "formula"
    )
    entry.inline = entry.muted = True
    return entry
