"""The parts of a job once they are checked: a line for each member and joint."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ruleengine.evaluate.evaluator import Verdict, verdict_of
from ruleengine.jobs.description import Description, Force
from ruleengine.jobs.file import Job
from ruleengine.jobs.logo import Logo
from ruleengine.model.batch import Batch
from ruleengine.model.places import Lines
from ruleengine.model.read.headings import COMBINATION, MEMBER, STATION
from ruleengine.model.summarise import Governing, Summary
from ruleengine.record.model import Record, Step
from ruleengine.rules.model import Program

_GRAVITY = ("pass", "incomplete", "fail")


@dataclass(frozen=True)
class Remark:
    """An English text, and what fills its gaps: names, the symbols of inputs, and quantities with units."""

    text: str
    names: Mapping[str, str] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)
    quantities: Mapping[str, tuple[float, str]] = field(default_factory=dict)

    def __str__(self) -> str:
        amounts = {key: f"{value:.4g} {unit}" for key, (value, unit) in self.quantities.items()}
        values = {**self.names, **self.symbols, **amounts}
        return self.text.format(**values) if values else self.text


@dataclass
class Item:
    """A member, a joint at the `end` of one, or a single case. Any of the `gaps` keeps it from passing."""

    name: str
    checked: str
    utilisation: float | None = None
    check: str | None = None
    title: str = ""
    section: str = ""
    combination: str = ""
    station: str = ""
    end: str = ""
    is_upside_down: bool = False
    gaps: Sequence[Remark] = ()
    row: tuple[Summary, Governing] | None = None
    # Of those that are worked out.
    record: Record | None = None

    @classmethod
    def of(cls, summary: Summary, found: Governing, section: str = "") -> "Item":
        return cls(
            found.label(MEMBER) or str(found.row),
            found.verdict,
            found.ratio,
            found.deciding,
            summary.title_of(found),
            section,
            found.label(COMBINATION),
            found.label(STATION),
            row=(summary, found),
        )

    @property
    def verdict(self) -> str:
        return "incomplete" if self.gaps and self.checked == "pass" else self.checked

    @property
    def gravity(self) -> tuple[int, float]:
        return _GRAVITY.index(self.verdict), self.utilisation or 0


@dataclass(frozen=True)
class Transfer:
    """One input of a joint, the force that gave it, and its extremes in `unit`."""

    input: str
    description: str
    role: str
    force: Force
    least: float
    greatest: float
    unit: str


@dataclass
class Part:
    """`batches` are the tables that were run: one of a model, and one for each way up of a joint."""

    kind: Literal["case", "model", "joint"]
    title: str
    case: str
    procedure: str
    program: Program
    description: Description
    items: list[Item]
    batches: Sequence[Batch] = ()
    lines: Lines = field(default_factory=dict)
    up: str = "z"
    station_unit: str = ""
    # The job names the members to work out, so all their checks are.
    names_worked: bool = False
    transfers: Sequence[Transfer] = ()
    duties: Sequence[Remark] = ()
    overrides: Sequence[str] = ()
    # The values of materials and factors, in each calculation that is worked out.
    basis: list[Mapping[str, Step]] = field(default_factory=list)

    @property
    def worst(self) -> Item:
        return max(self.items, key=lambda item: item.gravity)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(item.verdict for item in self.items)

    @property
    def utilisation(self) -> float | None:
        return max((i.utilisation for i in self.items if i.utilisation is not None), default=None)

    @property
    def records(self) -> list[Record]:
        return [item.record for item in self.items if item.record]


@dataclass(frozen=True)
class CheckedJob:
    """`code` is the rule set that was asked for in place of the job's own, and `examples` counts those of its packs."""

    job: Job
    code: str | None
    parts: Sequence[Part]
    digests: Mapping[str, str]
    logo: Logo | None
    examples: int

    @property
    def verdict(self) -> Verdict:
        return verdict_of(part.verdict for part in self.parts)

    @property
    def records(self) -> list[Record]:
        return [record for part in self.parts for record in part.records]


def section_of(summary: Summary, found: Governing, names: Sequence[str]) -> str:
    """The name of a member's section, or else its shape and sizes."""
    return " ".join(_given(summary, found, names))


def _given(summary: Summary, found: Governing, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        cell, unit = found.cells.inputs.get(name, (None, None))
        if cell in (None, ""):
            cell, unit = summary.checker.case.inputs.get(name), None
        if isinstance(cell, float):
            yield f"{unit.to_base(cell) if unit else cell:g}"
        elif isinstance(cell, str):
            yield cell


def governing_of_kinds(summary: Summary, about: Description) -> list[Governing]:
    """The worst member of each section and material, the worst first."""
    names = [
        *about.section,
        *about.variants,
        *(name for each in about.materials.values() for name in each.grade),
    ]
    kinds: dict[str, Governing] = {}
    for found in summary.worst_first:
        if found.verdict != "error" and found.label(MEMBER) not in summary.checker.unchecked:
            kind = section_of(summary, found, names).casefold().replace(" ", "")
            kinds.setdefault(kind or str(found.row), found)
    return list(kinds.values())
