"""One job under several rule sets: the members and joints whose verdict changes, and why."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ruleengine.comparing.causes import attribute
from ruleengine.evaluate.evaluator import Outcome, Verdict, verdict_of
from ruleengine.jobs.parts import CheckedJob, Item, Part
from ruleengine.record.model import Check, as_json

_LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Reason:
    """A rule or a check. `citations` is by the name of the rule set, and lacks those that do not have it."""

    name: str
    description: str
    citations: Mapping[str, str]
    is_action: bool = False


@dataclass(frozen=True)
class Change:
    """`items` is by the name of the rule set."""

    part: str
    items: Mapping[str, Item]
    reasons: Sequence[Reason]


@dataclass(frozen=True)
class JobComparison:
    jobs: Mapping[str, CheckedJob]
    changes: Sequence[Change]

    @property
    def verdict(self) -> Verdict:
        """The worst of them."""
        return verdict_of(each.verdict for each in self.jobs.values())

    def to_json(self) -> str:
        results = [{"code": code, "verdict": each.verdict} for code, each in self.jobs.items()]
        changes = list(map(_change_data, self.changes))
        return as_json({"verdict": self.verdict, "results": results, "changes": changes})


def _change_data(change: Change) -> dict[str, object]:
    first = next(iter(change.items.values()))
    results = [
        {
            "code": code,
            "verdict": item.verdict,
            "utilisation": item.utilisation,
            "check": item.check,
        }
        for code, item in change.items.items()
    ]
    causes = [
        {"name": each.name, "description": each.description, "clauses": dict(each.citations)}
        for each in change.reasons
    ]
    where = {"part": change.part, "name": first.name, "end": first.end}
    return where | {"results": results, "causes": causes}


def changed_items(parts: Mapping[str, Part]) -> Iterator[dict[str, Item]]:
    """Of one part under each rule set. A joint counts once, whichever way up is worse."""
    worst: dict[tuple[str, str], dict[str, Item]] = {}
    for code, part in parts.items():
        for item in sorted(part.items, key=lambda item: item.gravity, reverse=True):
            worst.setdefault((item.name, item.end), {}).setdefault(code, item)
    for items in worst.values():
        if len(items) == len(parts) and len({item.verdict for item in items.values()}) > 1:
            yield items


def check_reason(item: Item, checks: Mapping[str, Sequence[Check]]) -> Reason:
    """The check itself, as each rule set that has it cites it."""
    cited = {
        code: (each.problem and each.problem.citation) or each.citation
        for code, own in checks.items()
        for each in own
        if each.name == item.check
    }
    return Reason(item.check or "", item.title, cited)


def rule_reasons(outcomes: Mapping[str, Outcome], check: str) -> Iterator[Reason]:
    """The rules that raise the utilisation of a check most, from the first rule set to the second."""
    first, second = outcomes.values()
    for found in attribute(first, second, [check]):
        least = _LEAST_SHARE * max((change for _, change in found.changes), default=0)
        for cause, change in sorted(found.changes, key=lambda each: -each[1]):
            sides = zip(outcomes, (cause.first, cause.second), strict=True)
            cited = {code: side.origin.clause.citation for code, side in sides if side}
            if change > max(least, 0) and cited:
                yield Reason(cause.name, cause.description, cited)


def factor_reasons(
    models: Mapping[str, Sequence[Part]], worse: str, item: Item
) -> Iterator[Reason]:
    """The factors of the governing combination that the other rule set never gives those actions."""
    tables = {
        code: [batch.combined for part in parts for batch in part.batches if batch.combined]
        for code, parts in models.items()
    }
    recipe = next(
        (t.recipes[item.combination] for t in tables[worse] if item.combination in t.recipes), None
    )
    if recipe is None:
        return
    for code in (code for code in tables if code != worse):
        others = [
            c
            for t in tables[code]
            for c in t.combinations
            if c.situation == recipe.combination.situation
        ]
        terms = [term for each in others for term in each.terms]
        own = {term.action: term for term in recipe.combination.terms}
        for action in dict.fromkeys([*own, *(term.action for term in terms)]):
            factor = recipe.combination.factors.get(action, 0)
            if all(each.factors.get(action, 0) != factor for each in others):
                cited = next(({code: t.citation} for t in terms if t.action == action), {})
                cited[worse] = own.get(action, recipe.combination.terms[0]).citation
                yield Reason(action, "Factor on the action", cited, True)
