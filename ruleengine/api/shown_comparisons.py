"""Comparisons and differences that can be printed, shown and saved."""

from ruleengine.api.shown import Shown
from ruleengine.comparing.comparison import Comparison
from ruleengine.comparing.difference import Difference
from ruleengine.report.comparison import comparison
from ruleengine.report.difference import difference
from ruleengine.report.document import Document


class ShownComparison(Comparison, Shown):
    def document(self, language: str = "en") -> Document:
        return comparison(self, language)

    def __repr__(self) -> str:
        verdicts = (f"{each.name} {each.record.verdict}" for each in self.entrants)
        return f"<Comparison {', '.join(verdicts)}>"


class ShownDifference(Difference, Shown):
    def document(self, language: str = "en") -> Document:
        return difference(self, language)

    def __repr__(self) -> str:
        return (
            f"<Difference from {self.first.name} to {self.second.name}, {len(self.changes)} rules>"
        )
