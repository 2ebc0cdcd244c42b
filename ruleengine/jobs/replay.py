"""Sets the stored record of a job against a fresh run."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ruleengine.evaluate.evaluator import verdict_of
from ruleengine.jobs.record import ItemRecord, JobRecord, PartRecord
from ruleengine.verifying.arithmetic import Discrepancy, discrepancies
from ruleengine.verifying.replay import Replay

_DISAGREES = "the verdict does not follow from those below it"


def job_discrepancies(record: JobRecord) -> Iterator[Discrepancy]:
    if record.verdict != verdict_of(part.verdict for part in record.parts):
        yield Discrepancy(record.title or record.job, _DISAGREES)
    for part in record.parts:
        verdicts = [each.verdict for each in part.items]
        if part.verdict != verdict_of(verdicts) or part.verdict != verdict_of(
            [*verdicts, *(each.verdict for each in part.calculations)]
        ):
            yield Discrepancy(part.title, _DISAGREES)
        for calculation in part.calculations:
            for found in discrepancies(calculation):
                yield Discrepancy(f"{calculation.title}: {found.name}", found.message)


@dataclass(frozen=True)
class JobVerification:
    """Without a `fresh` record, `obstacle` says why. `digests` are those of the files that were found."""

    record: JobRecord
    discrepancies: list[Discrepancy]
    digests: Mapping[str, str]
    fresh: JobRecord | None
    obstacle: str = ""

    @property
    def changed_files(self) -> list[str]:
        return [
            name for name, digest in self.digests.items() if self.record.files.get(name) != digest
        ]

    @property
    def changed_packs(self) -> list[str]:
        old, new = (
            {p.name: p.digest for p in r.packs} for r in (self.record, self.fresh or self.record)
        )
        return [name for name in old | new if old.get(name) != new.get(name)]

    @property
    def changed_items(self) -> list[tuple[ItemRecord | None, ItemRecord | None]]:
        old, new = (
            {(at, item.key): item for at, part in enumerate(each.parts) for item in part.items}
            for each in (self.record, self.fresh or self.record)
        )
        pairs = ((old.get(key), new.get(key)) for key in old | new)
        return [pair for pair in pairs if not _is_same(*pair)]

    @property
    def has_same_result(self) -> bool:
        if self.fresh is None or self.changed_items:
            return False
        # Other packs may word their notes otherwise, and take other steps to the same result.
        return bool(self.changed_packs) or (
            self.record.files == self.fresh.files
            and (self.record.title, self.record.project) == (self.fresh.title, self.fresh.project)
            and all(map(_is_same_part, self.record.parts, self.fresh.parts))
        )

    @property
    def verdict(self) -> str:
        if self.discrepancies or self.changed_files or (self.fresh and not self.has_same_result):
            return "fail"
        return "pass" if self.fresh else "incomplete"

    def as_data(self) -> dict[str, object]:
        rerun: dict[str, object] = {"made": False, "reason": self.obstacle}
        if self.fresh:
            rerun = {
                "made": True,
                "same_result": self.has_same_result,
                "verdict": self.fresh.verdict,
                "changed_packs": self.changed_packs,
                "changed_items": [
                    {"stored": old and old.model_dump(), "now": new and new.model_dump()}
                    for old, new in self.changed_items
                ],
            }
        problems = [{"name": each.name, "message": each.message} for each in self.discrepancies]
        return {
            "verdict": self.verdict,
            "arithmetic": {"agrees": not problems, "discrepancies": problems},
            "changed_files": self.changed_files,
            "rerun": rerun,
        }


def _is_close(first: float | None, second: float | None) -> bool:
    if first is None or second is None:
        return first is second
    return math.isclose(first, second, rel_tol=1e-9)


def _is_same(old: ItemRecord | None, new: ItemRecord | None) -> bool:
    if old is None or new is None:
        return False
    is_alike = (old.verdict, old.section, old.check) == (new.verdict, new.section, new.check)
    return is_alike and _is_close(old.utilisation, new.utilisation)


def _is_same_part(old: PartRecord, new: PartRecord) -> bool:
    replays = list(map(Replay, old.calculations, new.calculations))
    return (
        (old.duties, old.notes, len(old.calculations))
        == (new.duties, new.notes, len(new.calculations))
        and _is_close(old.utilisation, new.utilisation)
        and all(each.has_same_result and not each.changed_steps for each in replays)
    )
