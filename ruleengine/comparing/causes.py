"""Why two rule sets give different values for one case.

The rules of the first are exchanged for those of the second one at a time, each after those that it
uses, and the case is run again. The change at each exchange is that rule's share, so the shares add
up to the whole, and a value that merely follows another is never a cause.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from ruleengine.errors import InputError
from ruleengine.evaluate.evaluator import Evaluator, Outcome
from ruleengine.evaluate.frames import Entry, Run
from ruleengine.evaluate.origins import origin_of
from ruleengine.language import tree
from ruleengine.language.signature import signature
from ruleengine.rules.model import Definition, Origin, Program, Scope
from ruleengine.rules.reach import worst_reaches

Kind = Literal["input", "coefficient", "table", "formula", "branch", "check", "other"]
OVERALL = "utilisation"
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Side:
    """A rule as one rule set has it. `step` names where the case met it, if it did."""

    origin: Origin
    step: str


@dataclass(frozen=True, eq=False)
class Cause:
    name: str
    kind: Kind
    description: str = ""
    first: Side | None = None
    second: Side | None = None


@dataclass(frozen=True)
class Attribution:
    """`changes` are in the order of exchange, and in `unit`."""

    name: str
    unit: str
    start: float
    end: float
    changes: list[tuple[Cause, float]]

    def share(self, change: float) -> float | None:
        return (
            None
            if _is_negligible(self.end - self.start, self.start)
            else change / (self.end - self.start)
        )


def _is_negligible(change: float, size: float) -> bool:
    return abs(change) <= _NEGLIGIBLE * abs(size)


def measure(outcome: Outcome, name: str) -> float | None:
    """In base units; None if it is lacking or infinite."""
    try:
        value = outcome.utilisation if name == OVERALL else outcome.entry(name).value
    except InputError:
        return None
    return value if isinstance(value, float) and math.isfinite(value) else None


def attribute(first: Outcome, second: Outcome, names: Sequence[str]) -> list[Attribution]:
    ends = {name: (measure(first, name), measure(second, name)) for name in names}
    mixture = _Mixture(first, second)
    remainder = Cause("", "other")
    history = [(remainder, mixture.measure(names))]
    for cause, exchange in mixture.exchanges():
        exchange()
        history.append((cause, mixture.measure(names)))
    found = []
    for name, (start, end) in ends.items():
        if start is None or end is None:
            continue
        unit = None if name == OVERALL else first.entry(name).definition.unit
        shown = unit.from_base if unit else float
        changes: dict[Cause, float] = {}
        last = start
        for cause, value in [
            *((cause, values[name]) for cause, values in history),
            (remainder, end),
        ]:
            if value is not None and not _is_negligible(value - last, max(abs(start), abs(end))):
                changes[cause], last = changes.get(cause, 0.0) + shown(value - last), value
        found.append(
            Attribution(
                name, unit.symbol if unit else "", shown(start), shown(end), [*changes.items()]
            )
        )
    return found


class _Mixture:
    """A program that starts as the first, with the second's other rules at hand, and ends as the second."""

    def __init__(self, first: Outcome, second: Outcome) -> None:
        self.first, self.second = first, second
        ours, theirs = first.program, second.program
        self.scopes = {
            name: replace(scope) for name, scope in {**theirs.scopes, **ours.scopes}.items()
        }
        for name, scope in self.scopes.items():
            scope.definitions = _definitions(theirs, name) | _definitions(ours, name)
        self._renew_reaches(self.scopes.values())
        self.tables = {**theirs.tables, **ours.tables}
        known = first.run.root.scope.inputs
        self.given = {k: v for k, v in second.run.root.given.items() if k not in known} | dict(
            first.run.root.given
        )
        self.overrides = {**second.run.overrides, **first.run.overrides}
        self.evaluator = Evaluator(
            replace(ours, scopes=self.scopes, tables=self.tables, relevance={})
        )

    def _renew_reaches(self, scopes: Iterable[Scope]) -> None:
        for scope in scopes:
            if any(_has_choices(each.program, scope.name) for each in (self.first, self.second)):
                scope.reaches = worst_reaches(scope, self.scopes)

    def measure(self, names: Sequence[str]) -> dict[str, float | None]:
        scope = self.scopes[self.first.run.root.scope.name]
        try:
            outcome = self.evaluator.finish(
                Run(self.evaluator.compiler, scope, self.given, self.overrides)
            )
            return {name: measure(outcome, name) for name in names}
        except (InputError, KeyError, TypeError, AttributeError):
            # Unrelated codes may use one name for different things. A later exchange mends that.
            return dict.fromkeys(names)

    def exchanges(self) -> Iterator[tuple[Cause, Callable[[], None]]]:
        theirs = self.second.run.root.given
        for name in (name for name in theirs if theirs[name] != self.given.get(name)):
            yield Cause(name, "input"), partial(self.given.update, {name: theirs[name]})
        known = self.second.run.root.scope.inputs
        for name in [name for name in self.given if name in known and name not in theirs]:
            yield Cause(name, "input"), partial(self.given.__delitem__, name)
        met = [_met(outcome) for outcome in (self.first, self.second)]
        for key in met[1] | met[0]:
            entries = [each.get(key) for each in met]
            scope, _, name = key.rpartition(":")
            found = (
                self._of_definition(scope, name, entries)
                if ":" in key
                else self._of_table(name, entries)
            )
            if found:
                yield found

    def _of_table(
        self, name: str, entries: Sequence[Entry | None]
    ) -> tuple[Cause, Callable[[], None]] | None:
        old, new = (each.program.tables.get(name) for each in (self.first, self.second))
        if not old or not new or old.table.rows == new.table.rows:
            return None

        def exchange() -> None:
            self.tables[name] = new
            self.evaluator.compiler.clear()

        sides = (_side(rule.origin, entry) for rule, entry in zip((old, new), entries, strict=True))
        return Cause(name, "table", new.description, *sides), exchange

    def _of_definition(
        self, scope: str, name: str, entries: Sequence[Entry | None]
    ) -> tuple[Cause, Callable[[], None]] | None:
        programs = (self.first.program, self.second.program)
        old, new = (_definitions(program, scope).get(name) for program in programs)
        was_checked, is_checked = (
            scope in p.scopes and name in p.scopes[scope].checked for p in programs
        )
        is_rewritten = old and new and (old.signature, old.guards) != (new.signature, new.guards)
        if not is_rewritten and was_checked == is_checked:
            return None

        def exchange() -> None:
            mixed = self.scopes[scope]
            if new:
                mixed.definitions[name] = new
            mixed.checked = (
                *(each for each in mixed.checked if each != name),
                *[name] * is_checked,
            )
            self._renew_reaches([mixed])

        sides = (
            rule and _side(_origin(rule, entry), entry)
            for rule, entry in zip((old, new), entries, strict=True)
        )
        description = next(rule.description for rule in (new, old) if rule)
        return Cause(
            name, _kind(old, new), description, *(side or None for side in sides)
        ), exchange


def _definitions(program: Program, scope: str) -> dict[str, Definition]:
    return program.scopes[scope].definitions if scope in program.scopes else {}


def _has_choices(program: Program, scope: str) -> bool:
    return scope in program.scopes and bool(program.scopes[scope].reaches)


def _origin(rule: Definition, entry: Entry | None) -> Origin:
    return origin_of(entry) if entry and entry.definition is rule else rule.origin


def _side(origin: Origin, entry: Entry | None) -> Side:
    return Side(origin, entry.name if entry else "")


def _met(outcome: Outcome) -> dict[str, Entry]:
    """Tables, and definitions as `scope:name`, each after all that it used."""
    met: dict[str, Entry] = {}
    for entry in outcome.run.trace:
        for formula in entry.definition.formulas():
            for node in (node for node in tree.walk(formula) if isinstance(node, tree.Lookup)):
                met.setdefault(node.table, entry)
        if entry.how not in ("given", "override", "argument", "trial"):
            met.setdefault(f"{entry.frame.scope.name}:{entry.definition.name}", entry)
    return met


def _kind(old: Definition | None, new: Definition | None) -> Kind:
    if old is None or new is None:
        return "check"
    if all(rule.body and tree.literal_value(rule.body) is not None for rule in (old, new)):
        return "coefficient"
    ours, theirs = (_branch_values(rule.body) for rule in (old, new))
    return "branch" if ours <= theirs or theirs <= ours else "formula"


def _branch_values(body: tree.Node | None) -> set[str]:
    branches = body.branches if isinstance(body, tree.Alternatives) else ()
    return {signature(branch.value) for branch in branches} or {signature(body)}
