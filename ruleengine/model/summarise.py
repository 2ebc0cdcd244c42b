"""Keeps the answer for each member: its governing row, and the notes that concern it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ruleengine.evaluate.arrays.evaluator import Outcomes
from ruleengine.evaluate.arrays.verdicts import VERDICTS
from ruleengine.inputs.case import Case
from ruleengine.model.check import RowChecker
from ruleengine.model.read.blocks import Block, Row
from ruleengine.model.read.headings import COMBINATION, MEMBER, STATION

_UNNAMED_ROWS = 50
_KEPT_ERRORS = 10
# By the number of a verdict. A member that fails is shown as failing, whatever else its rows have.
_RANKS = np.array([0, 1, 3, 2])


@dataclass(frozen=True)
class Governing:
    row: int
    verdict: str
    utilisation: float | None
    check: str | None
    reason: str | None
    score: float
    cells: Row

    def label(self, name: str) -> str:
        return self.cells.labels.get(name, "")

    def as_data(self) -> dict[str, object]:
        labels = {name: self.label(name) for name in (MEMBER, COMBINATION, STATION)}
        found = {
            "verdict": self.verdict,
            "utilisation": self.utilisation,
            "governing": self.check,
            "reason": self.reason,
        }
        return {"row": self.row, **labels, **found}


@dataclass
class Summary:
    """Of one rule set. Without names of members, `governing` holds the worst rows."""

    checker: RowChecker
    counts: Counter[str] = field(default_factory=Counter)
    errors: list[str] = field(default_factory=list)
    governing: dict[object, Governing] = field(default_factory=dict)

    @property
    def verdict(self) -> str:
        return next(verdict for verdict in reversed(VERDICTS) if self.counts[verdict])

    @property
    def worst_first(self) -> list[Governing]:
        return sorted(self.governing.values(), key=lambda found: (-found.score, found.row))

    def case_of(self, found: Governing) -> Case:
        return self.checker.case_of(found.cells)

    def add(
        self, found: Outcomes, results: Mapping[str, pl.Series], block: Block, first_row: int
    ) -> None:
        self.counts.update(
            dict(
                zip(
                    VERDICTS,
                    np.bincount(found.verdict, minlength=len(VERDICTS)).tolist(),
                    strict=True,
                )
            )
        )
        errors = results["reason"].filter(results["verdict"] == "error")
        self.errors += errors.head(_KEPT_ERRORS - len(self.errors)).to_list()
        score = _RANKS[found.verdict] * 1e4 + np.minimum(np.nan_to_num(found.utilisation), 9999)
        names = block.labels.get(MEMBER)
        if names is None:
            worst = np.argsort(-score, kind="stable")[:_UNNAMED_ROWS].tolist()
        else:
            frame = pl.DataFrame({"name": names, "score": score}).with_row_index()
            worst = (
                frame.group_by("name")
                .agg(pl.col("index").get(pl.col("score").arg_max()))["index"]
                .to_list()
            )
        for at in worst:
            key = first_row + at if names is None else names[at]
            if key not in self.governing or score[at] > self.governing[key].score:
                values = (
                    results[name][at] for name in ("verdict", "utilisation", "governing", "reason")
                )
                verdict, utilisation, check, reason = values
                self.governing[key] = Governing(
                    first_row + at, verdict, utilisation, check, reason, score[at], block.row(at)
                )
