"""What differs between two rule sets, with no case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ruleengine import limits
from ruleengine.comparing.equivalence import Finding, Pair, judge
from ruleengine.language import tree
from ruleengine.language.signature import signature
from ruleengine.language.tables import Table
from ruleengine.record.model import as_json
from ruleengine.rules.model import Definition, Origin, Program, TableDefinition

Rule = Definition | TableDefinition
Status = Literal["changed", "added", "withdrawn", "equal", "renumbered"]


@dataclass(frozen=True)
class Change:
    """`before` and `after` are lines of clause text; of a table, only the rows that differ."""

    status: Status
    old: Rule | None
    new: Rule | None
    origin: Origin
    before: Sequence[str] = ()
    after: Sequence[str] = ()
    reaches: Sequence[Definition] = ()
    finding: Finding | None = None
    reason: str = ""

    @property
    def rule(self) -> Rule:
        rule = self.new or self.old
        assert rule is not None
        return rule

    @property
    def kind(self) -> str:
        old, new, rule = self.old, self.new, self.rule
        if isinstance(rule, TableDefinition):
            return "table"
        if isinstance(old, Definition) and isinstance(new, Definition) and self.status == "changed":
            if _values_of(old) == _values_of(new) and old.signature != new.signature:
                return "condition"
            if all(_is_plain(each) for each in (old, new)) and rule.kind != "input":
                return "parameter"
        return {"value": "formula", "require": "condition", "limit": "check"}.get(
            rule.kind, rule.kind
        )


@dataclass(frozen=True)
class Difference:
    first: Program
    second: Program
    changes: list[Change]

    def with_status(self, *statuses: Status) -> list[Change]:
        return [change for change in self.changes if change.status in statuses]

    def to_json(self) -> str:
        lists = {
            "changes": self.with_status("changed", "added", "withdrawn"),
            "equal": self.with_status("equal"),
            "renumbered": self.with_status("renumbered"),
        }
        data = {name: list(map(_as_data, changes)) for name, changes in lists.items()}
        return as_json({"from": self.first.name, "to": self.second.name, **data})


def _as_data(change: Change) -> dict[str, object]:
    def side(rule: Rule | None, lines: Sequence[str]) -> dict[str, object] | None:
        if rule is None:
            return None
        citation, formula_from = rule.origin.clause.citation, rule.origin.formula_from
        return {"citation": citation, "formula_from": formula_from, "text": list(lines)}

    return {
        "name": change.rule.name,
        "scope": getattr(change.rule, "scope", ""),
        "status": change.status,
        "kind": change.kind,
        "finding": change.finding,
        "reason": change.reason,
        "from": side(change.old, change.before),
        "to": side(change.new, change.after),
        "reaches": [check.key for check in change.reaches],
    }


def difference(
    first: Program, second: Program, seconds: float = limits.PROOF_SECONDS
) -> Difference:
    from ruleengine.rules.graph import DependencyGraph

    programs = (first, second)
    old, new = (_rules(program) for program in programs)
    changes = [c for key in old | new if (c := _change(old.get(key), new.get(key), second))]
    changes = _with_findings(changes, first, second, seconds)
    graphs = [DependencyGraph(program) for program in programs]
    for at, change in enumerate(changes):
        if change.status not in ("equal", "renumbered"):
            rules, graph = (new, graphs[1]) if change.new else (old, graphs[0])
            scopes = (second if change.new else first).scopes
            reached = graph.reached_by(change.rule.key)
            checks = [
                r
                for key, r in rules.items()
                if key in reached
                and isinstance(r, Definition)
                and r.name in scopes[r.scope].checked
            ]
            changes[at] = replace(change, reaches=checks)
    documents = list(dict.fromkeys(clause.document for p in programs[::-1] for clause in p.clauses))
    changes.sort(
        key=lambda change: (documents.index(change.origin.clause.document), change.origin.place)
    )
    return Difference(first, second, changes)


def _rules(program: Program) -> dict[str, Rule]:
    return {**{rule.key: rule for rule in program.own_definitions()}, **program.tables}


def _change(old: Rule | None, new: Rule | None, second: Program) -> Change | None:
    if new is None:
        assert old is not None
        stated = next((each for each in second.withdrawals if each.withdrawn.key == old.key), None)
        origin = stated.origin if stated else old.origin
        return Change(
            "withdrawn", old, None, origin, _written(old), reason=stated.reason if stated else ""
        )
    if old is None:
        return Change("added", None, new, _latest_origin(new, second), after=_written(new))
    if _content(old) != _content(new):
        before, after = _written(old), _written(new)
        if isinstance(new, TableDefinition) and before[0] == after[0]:
            shared = set(before[1:]) & set(after[1:])
            before, after = ([row for row in rows if row not in shared] for rows in (before, after))
        return Change("changed", old, new, _latest_origin(new, second), before, after)
    places = [(rule.origin.clause.citation, rule.origin.reference) for rule in (old, new)]
    return Change("renumbered", old, new, new.origin) if places[0] != places[1] else None


def _latest_origin(rule: Rule, program: Program) -> Origin:
    origins = rule.origins if isinstance(rule, Definition) else [rule.origin]
    return max(reversed(origins), key=lambda each: program.layers.index(each.clause.layer))


def _content(rule: Rule) -> object:
    if isinstance(rule, TableDefinition):
        return [column.name for column in rule.table.columns], set(rule.table.rows)
    return rule.signature, _frame(rule)


def _frame(rule: Definition) -> object:
    """What a definition is, apart from its formulas."""
    bounds = {(bound.operator, bound.limit.value) for bound in rule.bounds}
    # Options that are the keys of a table change with that table, which is listed once.
    is_key = rule.declared is not None and rule.declared.form == "key"
    options = (
        set(getattr(rule.type, "options", ())) if rule.kind == "input" and not is_key else None
    )
    return rule.kind, bounds, set(rule.guards), options


def _with_findings(
    changes: list[Change], first: Program, second: Program, seconds: float
) -> list[Change]:
    pairs = {}
    for at, change in enumerate(changes):
        old, new = change.old, change.new
        if (
            isinstance(old, Definition)
            and isinstance(new, Definition)
            and old.signature != new.signature
        ):
            names = first.visible(first.scopes[old.scope]) | second.visible(
                second.scopes[new.scope]
            )
            if _frame(old) == _frame(new) and old.body and new.body:
                pairs[at] = Pair(old, new, names)
    findings = dict(zip(pairs, judge(list(pairs.values()), seconds), strict=True))
    return [
        replace(
            change, finding=findings[at], status="equal" if findings[at] == "equal" else "changed"
        )
        if at in findings
        else change
        for at, change in enumerate(changes)
    ]


def _is_plain(rule: Definition) -> bool:
    return rule.body is not None and tree.literal_value(rule.body) is not None


def _values_of(rule: Definition) -> list[str]:
    branches = rule.body.branches if isinstance(rule.body, tree.Alternatives) else ()
    return [signature(branch.value) for branch in branches] or [signature(rule.body)]


def _written(rule: Rule) -> list[str]:
    if isinstance(rule, TableDefinition):
        return list(_table_lines(rule.table))
    parts = rule.body.branches if isinstance(rule.body, tree.Alternatives) else [rule.body]
    lines = [_branch_line(rule, part) for part in parts if part]
    lines += [f"when {_one_line(rule.condition)}"] if rule.condition else []
    if rule.kind == "input":
        lines.insert(
            0, " ".join([f"input: {rule.unit.symbol or rule.type}", *map(str, rule.bounds)])
        )
    return lines


def _branch_line(rule: Definition, part: tree.Node) -> str:
    """A merged branch has no text of its own."""
    if not (rule.supplies and isinstance(part, tree.Branch)):
        return _one_line(part)
    if part.condition is None:
        return f"otherwise: {_one_line(part.value)}"
    supply, condition = rule.supply_of(part), _one_line(part.condition)
    if supply and supply.condition and supply.holds(part.condition.span):
        condition = f"({_one_line(supply.condition)}) and ({condition})"
    return f"when {condition}: {_one_line(part.value)}"


def _one_line(node: tree.Node) -> str:
    lines = (line.partition("#")[0].partition("@")[0] for line in node.span.text.splitlines())
    return " ".join(" ".join(lines).split())


def _table_lines(table: Table) -> Iterator[str]:
    yield " | ".join(column.heading for column in table.columns)
    yield from (" | ".join(table.written(row)) for row in table.rows)
