"""Puts the facts that the checks rest on in the order in which an engineer works."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from ruleengine.record.model import Check, Step
from ruleengine.record.notation import Notation
from ruleengine.report.sheet.facts import Fact, Facts
from ruleengine.report.sheet.paths import field_of, indices, list_of, without_indices
from ruleengine.report.steps import needed_steps

# Of the items of a list, so many different formulas of one value are worked.
_SHAPES_WORKED = 2
_LEAST_TABULATED = 3


@dataclass(frozen=True)
class Grid:
    """The items of one list: for each position, its facts by field. `heads` name the fields."""

    heads: dict[str, Step]
    items: dict[str, dict[str, Fact]]


@dataclass
class Section:
    kind: Literal["basis", "check", "criteria", "results", "limits"]
    entries: list[Fact | Grid] = field(default_factory=list)
    check: Check | None = None
    lead: Fact | None = None


class Outline:
    """`constants` and `stated` stand in tables above the `sections`."""

    def __init__(self, facts: Facts, every_check: bool = True) -> None:
        self.facts, record = facts, facts.record
        made = [c for c in record.checks if c.status != "incomplete" and c.name in facts]
        made = [c for c in made if every_check or c.status != "pass" or c.name == record.governing]
        ratios = [check for check in made if facts[check.name].step.kind == "check"]
        limits = [fact for check in made if check not in ratios for fact in self._roots(check)]
        results = list(self._results()) if every_check else []
        criteria = [fact for fact in facts.values() if every_check and _is_criterion(fact)]
        roots = [fact for check in ratios for fact in self._roots(check)]
        basis = self._basis(list(self._results()), roots)
        self.needed = self._closure([*basis, *roots, *limits, *results, *criteria])
        shown = [fact for fact in facts.values() if fact.name in self.needed]
        self.stated = [fact for fact in shown if _is_listed(fact)]
        self._placed = {fact.name for fact in shown if fact.role == "datum" or _is_listed(fact)}
        self.constants = [fact for fact in shown if self._is_constant(fact)]
        self._placed |= {fact.name for fact in self.constants}
        self._lists: dict[str, list[Fact]] = {}
        for fact in shown:
            if (
                list_of(fact.name)
                and fact.name not in self._placed
                and fact.step.kind not in _TESTS
            ):
                self._lists.setdefault(list_of(fact.name), []).append(fact)
        sections = [
            *(Section("basis", self._lines([f]), lead=f) for f in basis),
            *(Section("check", self._lines(self._roots(check)), check) for check in ratios),
            Section("results", self._lines(results)),
            Section("criteria", self._lines(criteria)),
            Section("limits", self._lines(limits)),
        ]
        self.sections = [section for section in sections if section.entries]

    def _roots(self, check: Check) -> list[Fact]:
        """A resistance that is used up is shown where that happened."""
        names = [check.problem.step, check.name] if check.problem else [check.name]
        return [self.facts[name] for name in dict.fromkeys(names) if name in self.facts]

    def _results(self) -> Iterator[Fact]:
        for name, found in self.facts.record.values.items():
            count = len(found.value) if isinstance(found.value, list) else 0
            for each in [f"{name}[{at + 1}]" for at in range(count)] or [name]:
                fact = self.facts.behind(each) or self.facts.get(each)
                if fact and fact.step.value is not None and not isinstance(fact.step.value, list):
                    yield fact

    def _basis(self, results: list[Fact], roots: list[Fact]) -> list[Fact]:
        """Results that choose the formulas of the checks without entering them, as a class does."""
        steps = needed_steps(self.facts.record.steps, [fact.name for fact in roots])
        steering = {step.name for step in steps} - self._closure(roots)
        numbers = (fact for fact in results if isinstance(fact.step.value, float))
        return [f for f in numbers if f.namesake.name in steering and f.name in steering]

    def _closure(self, roots: Iterable[Fact]) -> set[str]:
        found: set[str] = set()
        pending = [fact.name for fact in roots]
        while pending:
            if (name := pending.pop()) not in found and name in self.facts:
                found.add(name)
                pending += self._needs(self.facts[name])
        return found

    def _needs(self, fact: Fact) -> list[str]:
        """An option that a clause merely names is spelt out where it is used."""
        needs = (self.facts[name] for name in fact.needs if name in self.facts)
        return [each.name for each in needs if each.role != "hidden" and _has_value(each)]

    def _is_constant(self, fact: Fact) -> bool:
        """The strengths that tables give, and the parameters of the code."""
        if fact.role == "cell":
            return bool(fact.step.unit) and self._placed.issuperset(self._needs(fact))
        is_plain = fact.term is not None and fact.term.op == "literal" and not fact.conditions
        return fact.role == "worked" and fact.step.kind == "parameter" and is_plain

    def _lines(self, roots: Iterable[Fact]) -> list[Fact | Grid]:
        lines: list[Fact | Grid] = []
        pending: list[tuple[Fact | Grid, bool]] = [(f, False) for f in list(roots)[::-1]]
        while pending:
            entry, is_ready = pending.pop()
            if isinstance(entry, Grid):
                self._placed |= {f.name for item in entry.items.values() for f in item.values()}
                lines.append(entry)
            elif entry.name in self._placed:
                continue
            elif is_ready:
                self._placed.add(entry.name)
                lines.append(entry)
            elif entry in self._lists.get(list_of(entry.name), ()):
                whole = self._whole_list(list_of(entry.name))
                pending += [(entry, False), *((each, False) for each in reversed(whole))]
            else:
                needs = [(self.facts[name], False) for name in reversed(self._needs(entry))]
                pending += [(entry, True), *needs]
        return lines

    def _whole_list(self, name: str) -> list[Fact | Grid]:
        """What the items share, then one of them worked, then a table of all."""
        members = self._lists.pop(name)
        members.sort(key=lambda fact: int(indices(fact.name)[0]))
        own = {fact.name for fact in members}
        outer = [self.facts[n] for fact in members for n in self._needs(fact) if n not in own]
        worked = _different(members)
        items: dict[str, dict[str, Fact]] = {}
        for fact in members:
            items.setdefault(indices(fact.name)[0], {})[field_of(fact.name)] = fact
        fields = dict.fromkeys(field_of(fact.name) for fact in members)
        shared = len(members) - len(fields)
        if shared < _LEAST_TABULATED:
            return [*outer, *members]
        return [*outer, *worked, self._grid(name, list(items), set(fields))]

    def _grid(self, name: str, positions: list[str], own: set[str]) -> Grid:
        """With the values that are handed to the items, where those differ."""
        last = f"{name}[{positions[-1]}]."
        handed = [
            field_of(n) for n in self.facts if n.startswith(last) and "." not in n[len(last) :]
        ]
        ordered = [field_of(n) for n in reversed(self.facts) if list_of(n) == name]
        grid = Grid({}, {at: {} for at in positions})
        for key in reversed(dict.fromkeys(k for k in ordered if k in own or k in handed)):
            names = {at: key.replace("[]", f"[{at}]", 1) for at in positions}
            found = {at: self.facts.behind(each) for at, each in names.items()}
            cells = {at: f for at, f in found.items() if f and f.name in self.needed}
            facts = [f for f in dict.fromkeys(cells.values()) if f.step.kind not in _TESTS]
            is_foreign = all(f.role != "datum" and list_of(f.name) != name for f in facts)
            if key in own or (len(facts) > 1 and is_foreign):
                listed = (f.namesake for f in facts if field_of(f.name) == key)
                grid.heads[key] = next(listed, self.facts[names[next(iter(cells))]].step)
                for at, fact in cells.items():
                    grid.items[at][key] = fact
        return grid


_TESTS = ("check", "limit", "require")


def _different(members: list[Fact]) -> list[Fact]:
    shapes: dict[str, set[str]] = {}
    found = []
    for fact in (each for each in members if isinstance(each.step.value, float)):
        shape = without_indices(Notation().text(fact.term)) if fact.term else ""
        seen = shapes.setdefault(field_of(fact.name), set())
        if shape not in seen and len(seen) < _SHAPES_WORKED:
            seen.add(shape)
            found.append(fact)
    return found


def _has_value(fact: Fact) -> bool:
    """Options are printed only where a table or a comparison chose them."""
    is_chosen = fact.role == "cell" or bool(fact.conditions)
    return isinstance(fact.step.value, float) or (isinstance(fact.step.value, str) and is_chosen)


def _is_listed(fact: Fact) -> bool:
    return fact.role == "stated" and fact.is_supporting and not fact.method


def _is_criterion(fact: Fact) -> bool:
    """Also a reduction that a comparison rules out, and the choice of the item that governs."""
    if fact.term and fact.term.op == "worst":
        return not fact.is_supporting
    is_nil = fact.term is not None and fact.term.op == "literal" and fact.step.value == 0
    return fact.role == "criterion" or (fact.role == "worked" and is_nil and bool(fact.conditions))
