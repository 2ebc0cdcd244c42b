"""Decides what each step of a record is on a sheet: a datum, a line, or nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from ruleengine.record.model import Record, Step
from ruleengine.record.terms import Term, literal, negated
from ruleengine.report.sheet.paths import CELL, depth, field_of, indices, list_of, own_name
from ruleengine.report.sheet.simplify import (
    ORDERINGS,
    is_number,
    tidied,
    value_of,
    without_slack,
)
from ruleengine.report.working import set_aside

# datum: given or assumed. cell: read from a table. stated: its working is left out.
# criterion: a comparison of the standard's. hidden: passed on, or steering the program.
Role = Literal["datum", "cell", "stated", "worked", "criterion", "hidden"]
Method = Literal["", "eigenvalue", "iteration"]
_LONGEST_TERM = 90
_DEEPEST_WORKED = 3
_REMARKABLE = {"departure", "recommended"}


@dataclass(eq=False)
class Fact:
    """`term` and `conditions` name only other facts. It is printed under the name of `namesake`."""

    step: Step
    role: Role
    namesake: Step
    term: Term | None = None
    conditions: list[Term] = field(default_factory=list)
    is_supporting: bool = False
    # Several calls came to the very same line.
    is_shared: bool = False
    method: Method = ""

    @property
    def name(self) -> str:
        return self.step.name

    @property
    def needs(self) -> list[str]:
        terms = [*self.conditions, *([self.term] if self.term else [])]
        names = (each.name for term in terms for each in term.walk() if each.op == "ref")
        return [] if self.role in ("datum", "stated") else list(dict.fromkeys(names))


class Facts(dict[str, Fact]):
    """By name, in the order of the record."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self._aside = set_aside(
            record.steps, {s.name for s in record.steps if _is_of_the_standard(s)}
        )
        self._stand_ins: dict[str, Term] = {}
        self._lines: dict[tuple[object, ...], Fact] = {}
        self._users: dict[str, set[str]] = {}
        for step in record.steps:
            for name in _names_in(step.term):
                self._users.setdefault(name, set()).add(step.name)
        for step in record.steps:
            self[step.name] = self._fact(step)
        self._name_items_alike()

    def _name_items_alike(self) -> None:
        """One column of a table has one symbol."""
        fields: dict[str, list[Fact]] = {}
        for fact in self.values():
            if list_of(fact.name) and fact.role != "hidden":
                fields.setdefault(field_of(fact.name), []).append(fact)
        for facts in fields.values():
            if len({field_of(fact.namesake.name) for fact in facts}) > 1:
                for fact in facts:
                    fact.namesake = fact.step

    def behind(self, name: str) -> Fact | None:
        """The fact that holds its value."""
        stand_in = self._stand_ins.get(name)
        return self.get(stand_in.name if stand_in else name)

    def _fact(self, step: Step) -> Fact:
        is_aside = step.name in self._aside
        fact = Fact(step, "hidden", step, is_supporting=is_aside, method=self._method(step))
        if step.how in ("given", "override"):
            fact.role = "datum"
        elif step.term is None or step.term.op in ("call", "list"):
            fact.role = "stated" if isinstance(step.value, float) else "hidden"
        elif step.kind in ("check", "limit", "require"):
            fact.role, fact.term = "worked", self._test(step, step.term)
        elif isinstance(step.value, bool):
            self._as_criterion(fact, step.term)
        else:
            self._as_value(fact, step.term)
        return fact

    def _method(self, step: Step) -> Method:
        if step.term and any(each.op == "eigenvalue" for each in step.term.walk()):
            return "eigenvalue"
        if any(each.op == "~" for each in step.conditions):
            return "iteration"
        inner = (self[name] for name in _names_in(step.term) if name in self)
        return next((each.method for each in inner if each.method and each.is_supporting), "")

    def _test(self, step: Step, term: Term) -> Term:
        """A check that only names its ratio takes the formula of that."""
        tidy = self._tidy(term, step)
        inner = self.get(tidy.name) if tidy.op == "ref" else None
        is_own = inner and self._users.get(inner.name) == {step.name} and not inner.conditions
        if inner and is_own and inner.term and inner.role == "worked":
            is_plain = inner.name not in self.record.values and inner.step.flags == step.flags
            return inner.term if is_plain else tidy
        return tidy

    def _as_criterion(self, fact: Fact, term: Term) -> None:
        if term.op in ORDERINGS and not (fact.is_supporting or "supporting" in fact.step.flags):
            fact.conditions = list(self._shown(term if fact.step.value else negated(term), fact))
            fact.role = "criterion" if fact.conditions else "hidden"

    def _as_value(self, fact: Fact, written: Term) -> None:
        step = fact.step
        term = fact.term = self._tidy(written, step, is_whole=True)
        shown = (each for condition in step.conditions for each in self._shown(condition, fact))
        fact.conditions = [] if fact.is_supporting else list(dict.fromkeys(shown))
        is_bare = not (fact.conditions or step.problem or _REMARKABLE & set(step.flags))
        if step.how == "default" and term.op in ("literal", "ref") and is_bare:
            fact.role = "datum"
        elif term.op == "ref" and is_bare and term.name in self:
            self._pass_on(fact, term, written)
        elif is_bare and self._is_folded(step, term):
            self._stand_ins[step.name] = term
        else:
            fact.role = self._role(fact, term)
            self._share(fact)

    def _role(self, fact: Fact, term: Term) -> Role:
        if term.op == "lookup" and "supporting" not in fact.step.flags and term.value is not None:
            return "cell"
        parts = list(term.walk())
        is_opaque = len(parts) > _LONGEST_TERM or any(map(self._is_opaque, parts))
        has_trial = any(each.op == "~" for each in fact.step.conditions)
        return "stated" if fact.is_supporting or is_opaque or has_trial else "worked"

    def _is_opaque(self, part: Term) -> bool:
        """No calculator redoes it, or it comes from deep inside a supporting calculation."""
        if part.op != "ref":
            return part.op in ("eigenvalue", "worst", "call", "list", "range", "join", "given")
        found = self.get(part.name)
        if found is None or isinstance(part.value, bool):
            return True
        return found.is_supporting and found.role == "stated" and depth(found.namesake.name) > 1

    def _is_folded(self, step: Step, term: Term) -> bool:
        """A number or a size that a caller hands over, or a plain zero."""
        if step.name in self.record.values or step.kind == "parameter":
            return False
        is_size = term.op == "abs" and term.args[0].op == "ref"
        is_handed = step.how == "argument" and (term.op == "literal" or is_size)
        return is_handed or (is_number(term, 0) and _is_inner(step))

    def _is_idle_factor(self, term: Term) -> bool:
        """It is 1 because its rule does not concern the case."""
        found = self.get(term.name) if term.op == "ref" else None
        if not found or not found.term or found.conditions or not _is_inner(found.step):
            return False
        is_remarkable = _REMARKABLE & set(found.step.flags) or found.step.how == "default"
        return found.term == literal(1.0) and not is_remarkable

    def _pass_on(self, fact: Fact, term: Term, written: Term) -> None:
        self._stand_ins[fact.name] = term
        source = self[term.name]
        may_rename = source.role != "datum" and fact.step.how != "argument"
        if may_rename and self._is_better_name(fact.step, source.namesake, written):
            source.namesake = fact.step

    def _is_better_name(self, step: Step, present: Step, written: Term) -> bool:
        """That of the caller, or of the only value that uses it."""
        is_same_item = written.name == present.name and indices(step.name) == indices(present.name)
        if list_of(step.name) and not is_same_item:
            return False
        if depth(step.name) != depth(present.name):
            return depth(step.name) < depth(present.name)
        is_known = present.kind == "input" or present.name in self.record.values
        is_only_use = written.name == present.name and self._users[present.name] == {step.name}
        return is_only_use and not is_known

    def _share(self, fact: Fact) -> None:
        step = fact.step
        if not depth(step.name) or "[" in step.name or step.problem or fact.role == "stated":
            return
        key = (step.file, step.line, own_name(step.name), fact.term, *fact.conditions)
        first = self._lines.setdefault(key, fact)
        if first is not fact:
            first.is_shared, fact.role = True, "hidden"
            self._stand_ins[step.name] = _leaf(first.step)

    def _shown(self, condition: Term, fact: Fact) -> Iterator[Term]:
        """The comparisons of sizes in a numbered clause. Signs and options only steer."""
        if condition.op == "and":
            yield from (each for part in condition.args for each in self._shown(part, fact))
        elif condition.op in ORDERINGS and fact.step.clause:
            tidy = without_slack(self._tidy(condition, fact.step))
            left, right = map(value_of, tidy.args)
            is_trivial = left == right and all(side.op == "ref" for side in tidy.args)
            if not (is_trivial or any(is_number(side, 0) for side in tidy.args)):
                parts = list(tidy.walk())
                is_plain = len(parts) <= _LONGEST_TERM and not any(map(self._is_opaque, parts))
                if is_plain and value_of(tidy) is True and any(p.op == "ref" for p in parts):
                    yield tidy

    def _tidy(self, term: Term, step: Step, is_whole: bool = False) -> Term:
        if term.op == "ref":
            return self._stand_ins.get(term.name, term)
        if not term.args:
            return tidied(term)
        if term.op == "lookup":
            keys = tuple(self._key(key, step) for key in term.args)
            cell = term.model_copy(update={"args": keys})
            return cell if is_whole else self._cell(cell, step)
        args = tuple(self._tidy(each, step) for each in term.args)
        if term.op in ("*", "/") and all(each.op != "literal" for each in args):
            if self._is_idle_factor(args[1]):
                return args[0]
            if term.op == "*" and self._is_idle_factor(args[0]):
                return args[1]
        return tidied(term.model_copy(update={"args": args}))

    def _key(self, key: Term, step: Step) -> Term:
        if key.op == "lookup" and key.value is not None and not isinstance(key.value, float):
            return literal(key.value)
        return self._tidy(key, step).model_copy(update={"band": key.band})

    def _cell(self, cell: Term, step: Step) -> Term:
        """A cell inside a formula gets a line of its own, unless it is an end of an interpolation."""
        if not isinstance(cell.value, float):
            return cell if cell.value is None else literal(cell.value)
        if any(key.op == "literal" and isinstance(key.value, float) for key in cell.args):
            return literal(cell.value, cell.unit)
        key = (cell.name, *(value_of(each) for each in cell.args))
        if key not in self._lines:
            name = f"{cell.name.replace('.', CELL)}#{len(self._lines)}"
            changes = {"name": name, "value": cell.value, "unit": cell.unit, "term": cell}
            changes |= {"kind": "value", "how": "formula", "description": "", "reference": ""}
            own = step.model_copy(update=changes | {"flags": [], "problem": None})
            self[name] = self._lines[key] = Fact(own, "cell", own, cell)
        return _leaf(self._lines[key].step)


def _is_of_the_standard(step: Step) -> bool:
    """A numbered clause is worked even if it is supporting, unless it lies deep in other calls."""
    is_cited = bool(step.clause) and step.authority in ("standard", "other_code")
    return is_cited and depth(step.name) <= _DEEPEST_WORKED


def _is_inner(step: Step) -> bool:
    """Neither a case nor an annex can set it."""
    return step.kind == "value" or (step.kind == "input" and depth(step.name) > 0)


def _leaf(step: Step) -> Term:
    assert not isinstance(step.value, list)
    return Term(op="ref", name=step.name, value=step.value, unit=step.unit)


def _names_in(term: Term | None) -> list[str]:
    return [each.name for each in term.walk() if each.op == "ref"] if term else []
