"""Sets a stored record against a fresh run of the same case."""

from dataclasses import dataclass

from ruleengine.record.model import Record, Step
from ruleengine.verifying.arithmetic import Discrepancy


@dataclass(frozen=True)
class Replay:
    stored: Record
    fresh: Record

    @property
    def changed_packs(self) -> list[str]:
        old, new = ({pack.name: pack.digest for pack in r.packs} for r in (self.stored, self.fresh))
        return [name for name in old | new if old.get(name) != new.get(name)]

    @property
    def changed_steps(self) -> list[tuple[Step | None, Step | None]]:
        """Steps whose own rule changed, and checks that came or went; not what merely follows."""
        old, new = ({step.name: step for step in r.steps} for r in (self.stored, self.fresh))
        pairs = ((old.get(name), new.get(name)) for name in old | new)
        return [pair for pair in pairs if self._has_changed(*pair, old, new)]

    @staticmethod
    def _has_changed(
        before: Step | None, after: Step | None, old: dict[str, Step], new: dict[str, Step]
    ) -> bool:
        if before is None or after is None:
            return any(step and step.kind in ("check", "limit") for step in (before, after))
        if before.rule_digest != after.rule_digest:
            return True
        # A record can be edited and still add up. Such a step differs though all that it uses agrees.
        shared = (name for name in before.uses if name in old and name in new)
        follows = any(old[name].value != new[name].value for name in shared)
        return not follows and not _is_close(before.value, after.value)

    @property
    def has_other_notes(self) -> bool:
        """A record of version 1 has no notes to compare."""
        old, new = (
            [(n.name, n.kind, n.text, n.unit) for n in r.notes] for r in (self.stored, self.fresh)
        )
        pairs = zip(self.stored.notes, self.fresh.notes, strict=False)
        is_same = old == new and all(_is_close(a.value, b.value) for a, b in pairs)
        return self.stored.version > 1 and not is_same

    @property
    def has_same_result(self) -> bool:
        old, new = ([(c.name, c.status) for c in r.checks] for r in (self.stored, self.fresh))
        pairs = zip(self.stored.checks, self.fresh.checks, strict=False)
        values = self.stored.values.items()
        return (
            sorted(old) == sorted(new)
            and self.stored.verdict == self.fresh.verdict
            and (bool(self.changed_packs) or not self.has_other_notes)
            and (old != new or all(_is_close(a.utilisation, b.utilisation) for a, b in pairs))
            and _is_close(self.stored.utilisation, self.fresh.utilisation)
            and all(_is_close(v.value, self.fresh.values.get(n, v).value) for n, v in values)
        )


def _is_close(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return first == second or abs(first - second) <= 1e-9 * min(abs(first), abs(second))
    return first == second


@dataclass(frozen=True)
class Verification:
    """The two findings stay apart. Without a `replay`, `obstacle` says why there is none."""

    record: Record
    discrepancies: list[Discrepancy]
    replay: Replay | None
    obstacle: str = ""

    @property
    def verdict(self) -> str:
        if self.discrepancies or (self.replay and not self.replay.has_same_result):
            return "fail"
        if self.replay and self.replay.changed_steps and not self.replay.changed_packs:
            return "fail"
        return "pass" if self.replay else "incomplete"

    def as_data(self) -> dict[str, object]:
        rerun: dict[str, object] = {"made": False, "reason": self.obstacle}
        if replay := self.replay:
            rerun = {
                "made": True,
                "same_result": replay.has_same_result,
                "verdict": replay.fresh.verdict,
                "utilisation": replay.fresh.utilisation,
                "changed_packs": replay.changed_packs,
                "changed_steps": [
                    {"stored": _summary(before), "now": _summary(after)}
                    for before, after in replay.changed_steps
                ],
            }
        problems = [{"name": each.name, "message": each.message} for each in self.discrepancies]
        arithmetic = {"agrees": not problems, "discrepancies": problems}
        return {"verdict": self.verdict, "arithmetic": arithmetic, "rerun": rerun}


def _summary(step: Step | None) -> dict[str, object] | None:
    fields = {"name", "document", "clause", "formula", "value", "unit"}
    return step.model_dump(include=fields) if step else None
