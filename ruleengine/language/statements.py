"""The statements of a clause file, as written and before any layer is applied."""

from dataclasses import dataclass
from typing import Any, Literal

from ruleengine.errors import Span
from ruleengine.language.functions import COMPARISONS
from ruleengine.language.tree import Name, Node, Number

Kind = Literal["input", "parameter", "value", "check", "limit", "require"]
KeyMode = Literal["exact", "band", "linear"]


@dataclass(frozen=True)
class TypeName:
    """A declared type. `word` is a unit, a scope, a table or the name of a built-in type."""

    span: Span
    form: Literal["word", "choices", "key", "list"]
    word: str = ""
    options: tuple[str, ...] = ()
    item: "TypeName | None" = None


@dataclass(frozen=True)
class Bound:
    operator: str
    limit: Number

    def admits(self, value: float) -> bool:
        if value == self.limit.value:
            return self.operator in ("<=", ">=")
        return (value < self.limit.value) == self.operator.startswith("<")

    def admits_each(self, values: Any) -> Any:
        return COMPARISONS[self.operator](values, self.limit.value)

    def __str__(self) -> str:
        return f"{self.operator} {self.limit.span.text}"


@dataclass(frozen=True)
class Declaration:
    """An input, parameter, value, check, limit or requirement.

    `description` is the title of a check and the reason of a requirement. `assumed` marks an
    input whose body is a default, which results list, as opposed to a derivation.
    """

    span: Span
    name: str
    kind: Kind
    body: Node | None
    description: str = ""
    reference: str = ""
    declared: TypeName | None = None
    bounds: tuple[Bound, ...] = ()
    condition: Node | None = None
    national: bool = False
    assumed: bool = False


@dataclass(frozen=True)
class TableDeclaration:
    span: Span
    name: str
    keys: tuple[tuple[str, KeyMode], ...]
    description: str
    reference: str
    file: str
    rows: tuple[Span, ...]
    national: bool = False


@dataclass(frozen=True)
class Replace:
    span: Span
    new: Declaration | TableDeclaration


@dataclass(frozen=True)
class Set:
    span: Span
    new: Declaration


@dataclass(frozen=True)
class Cite:
    span: Span
    names: tuple[Name, ...]
    reference: str


@dataclass(frozen=True)
class Withdraw:
    span: Span
    names: tuple[Name, ...]
    reason: str


@dataclass(frozen=True)
class Departure:
    span: Span
    reason: str


@dataclass(frozen=True)
class Include:
    span: Span
    scope: str


@dataclass(frozen=True)
class Evidence:
    span: Span
    kind: Literal["source", "example"]
    name: str


@dataclass(frozen=True)
class Results:
    """Values that a result leads with, besides its checks."""

    span: Span
    names: tuple[Name, ...]
    condition: Node | None


@dataclass(frozen=True)
class Supporting:
    """Marks a clause whose arithmetic belongs in an appendix of the report."""

    span: Span


@dataclass(frozen=True)
class Figure:
    """A drawing to scale or, with `axes`, a chart."""

    span: Span
    name: str
    title: str
    axes: tuple[str, ...]
    condition: Node | None


@dataclass(frozen=True)
class Draw:
    """Marks of one kind in a figure. Where the statement loops, each of `values` is a list."""

    span: Span
    figure: str
    kind: str
    style: str
    label: str
    values: tuple[Node, ...]
    condition: Node | None


@dataclass(frozen=True)
class Gather:
    """In a table, the input `name` takes the greatest `formula` of a member's rows in a combination."""

    span: Span
    name: Name
    formula: Node


@dataclass(frozen=True)
class Choose:
    """Sizing tries the options of the input `name`, from the least `measure` upwards."""

    span: Span
    name: Name
    measure: Name


@dataclass(frozen=True)
class Claim:
    """A property of the actions `inputs`, or an exception to one that all actions should have."""

    span: Span
    name: str
    kind: str
    inputs: tuple[Name, ...]
    reason: str
    condition: Node | None


@dataclass(frozen=True)
class ClauseCondition:
    """Says when the clause's supplies hold."""

    span: Span
    condition: Node


@dataclass(frozen=True)
class Supply:
    """A formula for a name that is defined elsewhere."""

    span: Span
    name: str
    body: Node
    reference: str


@dataclass(frozen=True)
class Note:
    """A remark beside the verdict. A duty names something that is left to the engineer."""

    span: Span
    name: str
    text: str
    value: Node | None
    condition: Node
    is_duty: bool = False


@dataclass(frozen=True)
class Usual:
    """The sizes that inputs usually have. One that meets a `doubtful` bound needs confirming."""

    span: Span
    names: tuple[Name, ...]
    low: Number
    high: Number
    doubtful: tuple[Bound, ...] = ()
    confirmed_by: str = ""


@dataclass(frozen=True)
class Extension:
    """Marks a clause as a safe rule of our own, where the standard has none."""

    span: Span
    text: str
    condition: Node | None


@dataclass(frozen=True)
class Relevance:
    """Says that inputs are actions or, with a `reason`, that a passing case may leave them unused."""

    span: Span
    is_action: bool
    names: tuple[Name, ...]
    condition: Node | None
    reason: str


Statement = (
    Declaration
    | Relevance
    | TableDeclaration
    | Replace
    | Set
    | Cite
    | Withdraw
    | Departure
    | Include
    | Evidence
    | Results
    | Supporting
    | Figure
    | Draw
    | Gather
    | Choose
    | Claim
    | ClauseCondition
    | Supply
    | Note
    | Extension
    | Usual
)


@dataclass(frozen=True)
class ClauseBlock:
    span: Span
    number: str
    title: str
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class ScopeBlock:
    span: Span
    name: str
    title: str
    is_procedure: bool
    clauses: tuple[ClauseBlock, ...]


@dataclass(frozen=True)
class DocumentHeading:
    span: Span
    title: str


Block = DocumentHeading | ScopeBlock | ClauseBlock
