"""A linked rule set: everything that the evaluators and reports read, and the cache stores."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import or_
from typing import Any, Literal

from ruleengine.errors import InputError, Source, Span, suggest
from ruleengine.language import statements as st
from ruleengine.language.names import Names
from ruleengine.language.signature import signature
from ruleengine.language.statements import (
    Bound,
    Choose,
    Claim,
    Draw,
    Evidence,
    Figure,
    Gather,
    Kind,
    Results,
    TypeName,
    Usual,
)
from ruleengine.language.tables import Table
from ruleengine.language.tree import Branch, Node
from ruleengine.language.types import NOTHING, Type
from ruleengine.language.units import Unit, unit

PackKind = Literal["library", "code", "annex"]
Action = Literal["add", "set", "replace", "cite", "withdraw"]
NoteKind = Literal["note", "extension", "duty"]
GLOBAL = ""


@dataclass(frozen=True)
class Layer:
    name: str
    title: str
    kind: PackKind
    country: str
    digest: str
    sources: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Clause:
    layer: Layer
    document: str
    number: str
    title: str
    evidence: tuple[Evidence, ...]
    span: Span
    is_supporting: bool
    is_extension: bool = False

    @property
    def citation(self) -> str:
        return f"{self.document} {self.number}".strip()

    @property
    def is_unconfirmed(self) -> bool:
        return bool(self.number) and not (self.evidence or self.is_extension)


@dataclass(frozen=True)
class Origin:
    """Where a rule stands and how it came there. `span` is the text of its formula."""

    clause: Clause
    span: Span
    reference: str = ""
    action: Action = "add"
    departure: str = ""
    previous: "Origin | None" = None

    @property
    def place(self) -> tuple[str, list[tuple[int, str]], int]:
        """Sorts rules as their standards do: 6.2.9 before 6.2.10, and numbers before annexes."""
        parts = re.findall(r"\d+|[A-Za-z]+", self.clause.number)
        number = [(int(part[:9]), "") if part.isdigit() else (10**9, part) for part in parts]
        return self.clause.document, number, self.clause.span.start

    @property
    def first(self) -> "Origin":
        return self.previous.first if self.previous else self

    @property
    def written(self) -> "Origin":
        """Where the formula was written, whoever has cited it since."""
        return self.previous.written if self.previous and self.action == "cite" else self

    @property
    def is_cited_without_evidence(self) -> bool:
        return self.action == "cite" and self.clause.is_unconfirmed

    @property
    def vouched(self) -> "Origin":
        """Where the formula was written, or last cited with evidence."""
        return self.previous.vouched if self.previous and self.is_cited_without_evidence else self

    @property
    def formula_from(self) -> str:
        """Empty unless the clause cites the formula without evidence."""
        return self.vouched.clause.citation if self.is_cited_without_evidence else ""


@dataclass(eq=False)
class Definition:
    """`guards` names the requirements that must hold first.

    The linker fills `type`, `unit` and, for the two sides of a check, `compared_in`. It also merges
    the `supplies` into `body`. A scope that supplies a name which it includes gets a definition of
    its own, which `overrides` the one of that name in another scope.
    """

    name: str
    scope: str
    kind: Kind
    body: Node | None
    origin: Origin
    description: str = ""
    declared: TypeName | None = None
    bounds: tuple[Bound, ...] = ()
    condition: Node | None = None
    national: bool = False
    assumed: bool = False
    guards: tuple[str, ...] = ()
    supplies: tuple["Supply", ...] = ()
    overrides: str = ""
    usual: "UsualRange | None" = None
    type: Type = NOTHING
    unit: Unit = field(default_factory=lambda: unit(""))
    compared_in: Unit = field(default_factory=lambda: unit(""))

    @property
    def key(self) -> str:
        return qualified(self.scope, self.name)

    @property
    def is_check(self) -> bool:
        return self.kind in ("check", "limit")

    @property
    def signature(self) -> str:
        """Equal for two rules that are written alike, wherever they stand."""
        return f"{self.kind} {signature(self.condition)} {signature(self.body)}"

    def formulas(self) -> Iterator[Node]:
        return (formula for formula in (self.condition, self.body) if formula is not None)

    @property
    def origins(self) -> list[Origin]:
        """Those of its supplies, in the order in which they are tried, and then its own."""
        return [*(supply.origin for supply in self.supplies), self.origin]

    def supply_of(self, node: Node) -> "Supply | None":
        """The supply that a branch, or any other part of the body, came from."""
        return next((each for each in self.supplies if each.holds(node.span)), None)


@dataclass(frozen=True, eq=False)
class Supply:
    """Branches that `scope` gives to `name`, which `home` defines. `rank` counts the layers below.

    A higher layer that replaces or cites a local override leaves the outcome in `restated`.
    """

    scope: str
    home: str
    name: str
    branches: tuple[Branch, ...]
    origin: Origin
    rank: int
    restated: Definition | None = None
    # The `when` of its clause, which `branches` already hold.
    condition: Node | None = None

    @property
    def always_holds(self) -> bool:
        return any(branch.condition is None for branch in self.branches)

    def holds(self, part: Span) -> bool:
        own = self.origin.span
        return part.source is own.source and own.start <= part.start and part.end <= own.end


@dataclass(eq=False)
class Note:
    """A remark beside the verdict, whose formulas are written in `scope`.

    It holds if its `condition` does. An extension without one holds if any of `checks` concerns
    the case. The linker fills `checks`, and the `unit` of `value`.
    """

    name: str
    text: str
    value: Node | None
    condition: Node | None
    kind: NoteKind
    clause: Clause
    scope: str
    span: Span
    checks: tuple[str, ...] = ()
    unit: Unit = field(default_factory=lambda: unit(""))
    # The ends of the usual range, if the note questions a value outside it.
    usual: tuple[str, ...] = ()

    @property
    def is_extension(self) -> bool:
        return self.kind == "extension"


@dataclass(frozen=True, eq=False)
class UsualRange:
    """Judges a number in base units, or an array of them, whatever its sign."""

    stated: Usual
    note: Note
    may_be_zero: bool
    confirmed_by: str

    def questions(self, value: Any) -> Any:
        """Where zero is allowed, so is the least trace."""
        low = 0 if self.may_be_zero else self.stated.low.value
        return (abs(value) < low) | (abs(value) > self.stated.high.value)

    def needs_confirming(self, value: Any) -> Any:
        return reduce(or_, (each.admits_each(abs(value)) for each in self.stated.doubtful), False)

    def suggests_thousands(self, value: Any) -> Any:
        """It is below the range, and a thousand times as much would be in it, or nearer to it."""
        low, high, size = self.stated.low.value, self.stated.high.value, abs(value)
        return (size > 0) & (size < low) & (1000 * size * size < low * high)


@dataclass(frozen=True)
class Reach:
    """What a trial of a `worst` value computes anew, and which of the scope's `checked` judge it."""

    names: frozenset[str]
    checks: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class TableDefinition:
    name: str
    table: Table
    origin: Origin
    description: str
    national: bool

    @property
    def key(self) -> str:
        return self.name


@dataclass(frozen=True)
class Withdrawal:
    withdrawn: Definition | TableDefinition
    reason: str
    origin: Origin


@dataclass(eq=False)
class Scope:
    """`definitions` holds those of included scopes too, once the scope is linked."""

    name: str
    title: str
    is_procedure: bool
    layer: Layer | None
    span: Span | None
    definitions: dict[str, Definition] = field(default_factory=dict)
    includes: dict[str, Span] = field(default_factory=dict)
    results: list[Results] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    draws: list[Draw] = field(default_factory=list)
    gathers: list[Gather] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    choices: list[Choose] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    relevance: list[st.Relevance] = field(default_factory=list)
    # The units of each draw's values, which the linker works out.
    draw_units: dict[Draw, tuple[Unit, ...]] = field(default_factory=dict)
    # Its checks, and the definitions whose values are calls that make checks.
    checked: tuple[str, ...] = ()
    # For each value that is chosen by `worst`, what it reaches here.
    reaches: dict[str, Reach] = field(default_factory=dict)

    @property
    def inputs(self) -> dict[str, Definition]:
        return {name: found for name, found in self.definitions.items() if found.kind == "input"}


@dataclass(frozen=True)
class Relevance:
    """What a case of one procedure must meet to pass, and the checks that stay open if it does not.

    One of `actions` must be given while its condition holds. An input among `watched` that is given
    must be read by a check, unless one of its `excuses` holds.
    """

    actions: tuple[tuple[str, Node | None], ...]
    watched: frozenset[str]
    excuses: Mapping[str, list[st.Relevance]]
    no_action: Definition
    not_used: Definition


@dataclass
class Released:
    """What the packs so far held in format 1. A pack that does not say so has not grown since."""

    listed_layers: list[Layer] = field(default_factory=list)
    # By scope. Tables count as general names, and a figure is written `figure:name`.
    names: dict[str, set[str]] = field(default_factory=dict)
    options: dict[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass
class Draft:
    """The rules so far. Scopes hold their own definitions only."""

    scopes: dict[str, Scope] = field(
        default_factory=lambda: {GLOBAL: Scope(GLOBAL, "", False, None, None)}
    )
    tables: dict[str, TableDefinition] = field(default_factory=dict)
    clauses: list[Clause] = field(default_factory=list)
    withdrawals: list[Withdrawal] = field(default_factory=list)
    supplies: list[Supply] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    released: Released = field(default_factory=Released)
    # For each file, the layer's place in the stack, and for each place the options known below it.
    ranks: dict[Source, int] = field(default_factory=dict)
    options_below: list[frozenset[str]] = field(default_factory=list)
    # The scope of the record in each `record.name`.
    field_scopes: dict[Span, str] = field(default_factory=dict)
    # The clauses that have given a formula in any layer so far.
    with_formulas: set[Clause] = field(default_factory=set)
    format_1_layers: list[Layer] = field(default_factory=list)
    # The dependency graph below the layer at hand, and what the rules that format 1 changed had used.
    uses: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    bypassed: set[str] = field(default_factory=set)


@dataclass(frozen=True, eq=False)
class Program:
    """`uses` is the dependency graph as plain data, so that running a case needs no networkx."""

    layers: tuple[Layer, ...]
    scopes: Mapping[str, Scope]
    tables: Mapping[str, TableDefinition]
    clauses: tuple[Clause, ...]
    withdrawals: tuple[Withdrawal, ...]
    uses: Mapping[str, tuple[str, ...]]
    translations: Mapping[str, Mapping[str, str]]
    # For each definition, a digest of its formula and of the tables that it reads.
    digests: Mapping[str, str]
    # Each `by` that lacks some options of a lower pack's choice, with those options.
    uncovered: Mapping[Span, tuple[str, ...]] = field(default_factory=dict)
    # By procedure, for those that declare actions or irrelevant inputs.
    relevance: Mapping[str, Relevance] = field(default_factory=dict)
    # By table, for those whose keys have other spellings.
    names: Mapping[str, Names] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return "+".join(layer.name for layer in self._named_layers())

    @property
    def title(self) -> str:
        return " + ".join(layer.title for layer in self._named_layers())

    @property
    def code(self) -> Layer:
        return next(layer for layer in reversed(self.layers) if layer.kind != "annex")

    @cached_property
    def standards(self) -> frozenset[str]:
        """The documents that have numbered clauses."""
        return frozenset(clause.document for clause in self.clauses if clause.number)

    def _named_layers(self) -> tuple[Layer, ...]:
        return self.layers[self.layers.index(self.code) :]

    @property
    def procedures(self) -> dict[str, Scope]:
        return {name: scope for name, scope in self.scopes.items() if scope.is_procedure}

    def scope(self, name: str) -> Scope:
        """A procedure, or any other scope: each can be run by itself."""
        for candidate in (name, name.strip().casefold()):
            if candidate and candidate in self.scopes:
                return self.scopes[candidate]
        raise InputError(
            f"{self.name} has no procedure '{name}'", mend=suggest(name, self.procedures)
        )

    def visible(self, scope: Scope) -> dict[str, Definition]:
        return self.scopes[GLOBAL].definitions | scope.definitions

    def find(self, scope: Scope, name: str) -> Definition | None:
        return scope.definitions.get(name) or self.scopes[GLOBAL].definitions.get(name)

    def own_definitions(self) -> Iterator[Definition]:
        """Each definition once, in the scope that declares it."""
        for scope in self.scopes.values():
            yield from (found for found in scope.definitions.values() if found.scope == scope.name)


def qualified(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name
