"""The audit record. It holds all that is needed to print a result or to redo its arithmetic."""

import json
import math
from typing import Annotated, Any, Final, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, model_validator

from ruleengine.evaluate.evaluator import Status, Verdict
from ruleengine.evaluate.frames import How
from ruleengine.evaluate.states import State
from ruleengine.language.figures import MARKS, MarkKind, MarkStyle
from ruleengine.language.statements import Kind
from ruleengine.record.authority import Authority
from ruleengine.record.combination import Borrowed, Worked
from ruleengine.record.terms import Scalar, Term
from ruleengine.rules.model import Action, PackKind

FORMAT: Final = "ruleengine-record"
VERSION = 2

# JSON has no infinity, and null would compare as "not above 1" in many languages.
_JSON_INFINITY = 1e308
Utilisation = Annotated[
    float,
    AfterValidator(lambda value: math.inf if value >= _JSON_INFINITY else value),
    PlainSerializer(lambda value: min(value, _JSON_INFINITY), return_type=float, when_used="json"),
]
Flag = Literal["departure", "fallback", "recommended", "unconfirmed", "supporting", "extension"]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Problem(Part):
    """Why a value is lacking. `step` names where that arose."""

    state: State
    step: str
    citation: str
    reason: str
    details: str
    needs: list[str]


class Step(Part):
    """One value and how it arose.

    `term` is the formula as a tree; `formula` and `substituted` print it with symbols and with
    numbers. `conditions` selected it, and `side_conditions` ruled out the alternatives before it.
    """

    name: str
    kind: Kind
    how: How
    description: str
    value: Scalar | list[Scalar | None] | None
    unit: str
    problem: Problem | None
    formula: str
    substituted: str
    condition: str
    uses: list[str]
    document: str
    clause: str
    title: str
    reference: str
    layer: str
    action: Action
    based_on: str
    departure: str
    flags: list[Flag]
    file: str
    line: int
    rule_digest: str
    term: Term | None
    conditions: list[Term]
    side_conditions: list[Term]
    # Whose rule it is. Older records do not say.
    authority: Authority | None = None
    # Where the formula comes from, if `document` and `clause` cite it without evidence.
    formula_from: str = ""
    # The name as the case spells it, if that differs; and its input, if it is another than this one.
    written: str = ""
    implied_by: str = ""

    @property
    def citation(self) -> str:
        return f"{self.document} {self.clause}".strip()


class Check(Part):
    """`utilisation` is null for a rule that only holds or not, and for a check not made."""

    name: str
    title: str
    citation: str
    status: Status
    utilisation: Utilisation | None
    effect: float | None
    resistance: float | None
    unit: str
    problem: Problem | None
    # As in a step.
    formula_from: str = ""


class Note(Part):
    """A remark beside the verdict, a safe extension of ours, or a duty that is left to the engineer."""

    name: str
    kind: Literal["note", "extension", "duty"]
    text: str
    value: Annotated[float, Field(allow_inf_nan=False)] | None
    unit: str
    citation: str
    # The ends of the usual range, if the note questions the input `name`.
    usual: list[str] = []


class Value(Part):
    value: Scalar | list[Scalar | None] | None
    unit: str


class PackDigest(Part):
    name: str
    title: str
    kind: PackKind
    digest: str


class TableSource(Part):
    title: str
    document: str = ""
    reference: str


class WithdrawnRule(Part):
    name: str
    title: str
    citation: str
    reason: str


class Marks(Part):
    """Marks of one kind: each of `rows` holds the numbers of one, in `units`."""

    kind: MarkKind
    style: MarkStyle
    label: str
    units: list[str]
    rows: list[list[Annotated[float, Field(ge=-1e30, le=1e30)]]]

    @model_validator(mode="after")
    def _rows_fit_the_kind(self) -> "Marks":
        sizes = {len(self.units), *map(len, self.rows)}
        if len(sizes) > 1 or not sizes <= set(MARKS[self.kind].sizes):
            raise ValueError(f"the numbers do not describe a {self.kind}")
        return self


class Figure(Part):
    """A drawing to scale or, with `axes`, a chart."""

    name: str
    title: str
    axes: list[str]
    marks: list[Marks]


class LoadCase(Part):
    """`inputs` are all that held in it."""

    name: str
    inputs: dict[str, Any]
    verdict: Verdict
    utilisation: Utilisation | None
    governing: str | None


class Trace(Part):
    """Values and the steps behind them."""

    product_version: str
    title: str
    project: dict[str, str]
    code: str
    code_title: str
    packs: list[PackDigest]
    procedure: str
    procedure_title: str
    load_case: str
    inputs: dict[str, Any]
    overrides: dict[str, Any]
    values: dict[str, Value]
    assumptions: list[str]
    unused: list[str]
    # The reason why each of them is irrelevant, where the clauses give one.
    irrelevant: dict[str, str] = {}
    unconfirmed: list[str]
    # The tables that steps read, and the descriptions of names that have no step.
    tables: dict[str, TableSource] = {}
    descriptions: dict[str, str] = {}
    steps: list[Step]
    translations: dict[str, dict[str, str]]

    def to_json(self) -> str:
        return self.model_dump_json(indent=1) + "\n"


class _Heading(Part):
    format: Literal["ruleengine-record"]
    version: Annotated[int, Field(ge=1)]
    verdict: Verdict
    utilisation: Utilisation | None
    governing: str | None
    # A record of version 1 has none.
    notes: list[Note] = []
    checks: list[Check]
    not_applicable: list[str]
    withdrawn: list[WithdrawnRule]
    figures: list[Figure]
    load_cases: list[LoadCase]
    # Of a case whose forces are given by action, and of a member of a model.
    combination: Worked | None = None
    borrowed: list[Borrowed] = []


class Record(Trace, _Heading):
    """The result of checking one case."""


def as_json(data: object) -> str:
    """Any other output, with infinity written as in a record."""

    def finite(part: object) -> object:
        if isinstance(part, dict):
            return {key: finite(value) for key, value in part.items()}
        if isinstance(part, list | tuple):
            return [finite(item) for item in part]
        return max(-_JSON_INFINITY, min(part, _JSON_INFINITY)) if isinstance(part, float) else part

    return json.dumps(finite(data), indent=1, ensure_ascii=False) + "\n"
