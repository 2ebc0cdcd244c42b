"""One case under several rule sets. The first is the one that the others are measured from."""

from collections.abc import Sequence
from dataclasses import dataclass

from ruleengine.comparing.causes import Attribution, Cause, Side
from ruleengine.evaluate.evaluator import Verdict, verdict_of
from ruleengine.record.model import Record, Step, Value, as_json

ORDER = "Rules are exchanged one at a time, in the order listed: each after those that it uses."


@dataclass(frozen=True)
class Entrant:
    """`ignored` names inputs and overrides that only the other rule sets know."""

    name: str
    record: Record
    values: dict[str, Value]
    steps: dict[str, Step]
    ignored: list[str]
    attributions: list[Attribution]

    def step_of(self, side: Side | None) -> Step | None:
        return self.steps.get(side.step) if side else None


def percent_change(first: object, second: object) -> float | None:
    if isinstance(first, float) and isinstance(second, float) and 0 < abs(first) < 1e300:
        return 100 * (second - first) / abs(first) if abs(second) < 1e300 else None
    return None


@dataclass(frozen=True)
class Comparison:
    entrants: Sequence[Entrant]

    @property
    def verdict(self) -> Verdict:
        """The worst of them."""
        return verdict_of(entrant.record.verdict for entrant in self.entrants)

    def causes(self, name: str, code: str | None = None) -> list[tuple[Cause, float | None]]:
        """The causes of the change in one value under `code`, or the second rule set, with shares."""
        entrant = next(each for each in self.entrants[1:] if code in (None, each.name))
        found = (each for each in entrant.attributions if each.name == name)
        return [(cause, each.share(change)) for each in found for cause, change in each.changes]

    def to_json(self) -> str:
        first = self.entrants[0]
        return as_json(
            {
                "verdict": self.verdict,
                "baseline": first.name,
                "order": ORDER,
                "results": [self._result(entrant) for entrant in self.entrants],
                "differences": [
                    self._difference(entrant, found)
                    for entrant in self.entrants[1:]
                    for found in entrant.attributions
                    if found.changes
                ],
            }
        )

    def _result(self, entrant: Entrant) -> dict[str, object]:
        record = entrant.record
        return {
            "code": entrant.name,
            "verdict": record.verdict,
            "utilisation": record.utilisation,
            "governing": record.governing,
            "checks": [check.model_dump() for check in record.checks],
            "values": {name: value.model_dump() for name, value in entrant.values.items()},
            "ignored": entrant.ignored,
            "overrides": record.overrides,
            "unconfirmed": record.unconfirmed,
        }

    def _difference(self, entrant: Entrant, found: Attribution) -> dict[str, object]:
        return {
            "code": entrant.name,
            "name": found.name,
            "unit": found.unit,
            "from": found.start,
            "to": found.end,
            "percent": percent_change(found.start, found.end),
            "causes": [
                {
                    "name": cause.name,
                    "kind": cause.kind,
                    "from": _side_data(self.entrants[0], cause.first),
                    "to": _side_data(entrant, cause.second),
                    "change": change,
                    "share": found.share(change),
                }
                for cause, change in found.changes
            ],
        }


def _side_data(entrant: Entrant, side: Side | None) -> dict[str, object] | None:
    if side is None:
        return None
    step = entrant.step_of(side)
    met = step.model_dump(include={"formula", "condition", "value", "unit"}) if step else {}
    place = {"citation": side.origin.clause.citation, "reference": side.origin.reference}
    return {**place, "formula_from": side.origin.formula_from, **met}
