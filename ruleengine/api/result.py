"""What a run gives back."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ruleengine.api.shown import pandas_frame
from ruleengine.errors import NoValueError, RuleEngineError
from ruleengine.evaluate.evaluator import Outcome, Verdict
from ruleengine.evaluate.frames import Entry, Frame
from ruleengine.evaluate.values import PureNumber, Quantity
from ruleengine.files import write_atomically
from ruleengine.inputs.case import Case
from ruleengine.record.build import build_checks, build_notes, build_record, build_trace
from ruleengine.record.model import Check, Note, Record, Step, Trace
from ruleengine.report.calculation import Detail, calculation, explanation, usual_detail
from ruleengine.report.formats import choose_format, render
from ruleengine.report.writers.text import write_text

if TYPE_CHECKING:
    import polars as pl


class _Values:
    def __init__(self, case: Case, outcome: Outcome) -> None:
        self.case = case
        self.outcome = outcome

    def __getitem__(self, name: str) -> Any:
        """Any value of the procedure, also one that no check used.

        Raises NoValueError if it has none in this case.
        """
        return _public_value(self.outcome.entry(name), name)

    def __contains__(self, name: object) -> bool:
        """Whether it has a value of this name."""
        try:
            self[str(name)]
        except RuleEngineError:
            return False
        return True


def _public_value(entry: Entry, name: str, owner: Entry | None = None) -> Any:
    if entry.problem:
        raise NoValueError(f"{name} has no value: {entry.problem}")
    value, unit = entry.value, (owner or entry).definition.unit
    if isinstance(value, float):
        return Quantity(unit.from_base(value), unit.symbol) if unit.symbol else PureNumber(value)
    if isinstance(value, tuple):
        return [_public_value(item, name, entry) for item in value]
    if isinstance(value, Frame):
        raise NoValueError(f"{name} holds several values", mend="name one, as in: call.x")
    return value


class Explanation(_Values):
    """Some values of a case, and how they arise."""

    @cached_property
    def trace(self) -> Trace:
        return build_trace(self.case, self.outcome)

    @property
    def steps(self) -> list[Step]:
        return self.trace.steps

    @property
    def is_complete(self) -> bool:
        return all(entry.problem is None for entry in self.outcome.results.values())

    def to_json(self) -> str:
        return self.trace.to_json()

    def __str__(self) -> str:
        return write_text(explanation(self.trace))


class Result(_Values):
    """The verdict on a case, its checks and its trace."""

    def __init__(
        self, case: Case, outcome: Outcome, load_cases: Sequence[tuple[Case, Outcome]] = ()
    ) -> None:
        super().__init__(case, outcome)
        self._load_cases = load_cases

    @property
    def load_case(self) -> str:
        """The name of the governing load case, if the case has several."""
        return self.case.load_case[0]

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def passed(self) -> bool:
        return self.verdict == "pass"

    @property
    def utilisation(self) -> float | None:
        """The greatest of the checks that were made: infinite if a resistance is used up."""
        return self.outcome.utilisation

    @property
    def governing(self) -> str | None:
        return self.outcome.governing.entry.name if self.outcome.governing else None

    @cached_property
    def checks(self) -> list[Check]:
        """The checks that concern this case."""
        return build_checks(self.outcome)

    def to_polars(self) -> "pl.DataFrame":
        """One row for each check."""
        import polars as pl

        kinds = dict.fromkeys(("name", "title", "citation", "status"), pl.String())
        schema = (
            kinds
            | dict.fromkeys(("utilisation", "effect", "resistance"), pl.Float64())
            | {"unit": pl.String()}
        )
        return pl.DataFrame(
            [check.model_dump(include=set(schema)) for check in self.checks], schema
        )

    def to_pandas(self) -> Any:
        return pandas_frame(self.to_polars().to_dict())

    @cached_property
    def duties(self) -> list[Note]:
        """Those of the notes that say what is left to the engineer."""
        return [note for note in self.notes if note.kind == "duty"]

    @property
    def notes(self) -> list[Note]:
        """What is said beside the verdict: notes, duties, and the extensions that the case rests on."""
        return build_notes(self.outcome)

    @cached_property
    def needs(self) -> list[str]:
        """The inputs that a check lacks."""
        problems = (check.problem for check in self.checks if check.problem)
        return list(dict.fromkeys(name for problem in problems for name in problem.needs))

    @cached_property
    def record(self) -> Record:
        return build_record(self.case, self.outcome, self._load_cases)

    @property
    def steps(self) -> list[Step]:
        return self.record.steps

    def to_json(self) -> str:
        return self.record.to_json()

    def report(
        self, format: str = "html", language: str = "en", detail: Detail | None = None
    ) -> bytes:
        """The report as the bytes of a file: text, json, md, html, pdf or docx."""
        if choose_format(format, None) == "json":
            return self.to_json().encode()
        chosen = choose_format(format, None)
        return render(calculation(self.record, language, detail or usual_detail(chosen)), chosen)

    def save(self, path: str | Path, language: str = "en", detail: Detail | None = None) -> None:
        """Write the report or the record, in the format that the file's name implies."""
        data = self.report(choose_format(None, Path(path)), language, detail)
        write_atomically(
            Path(path), data, [Path(self.case.source.path)] if self.case.source else []
        )

    def _repr_html_(self) -> str:
        from ruleengine.report.writers.html import write_fragment

        return write_fragment(calculation(self.record))

    def __str__(self) -> str:
        return write_text(calculation(self.record))

    def __repr__(self) -> str:
        return f"<Result {self.verdict}, utilisation {self.utilisation}, {self.governing}>"
