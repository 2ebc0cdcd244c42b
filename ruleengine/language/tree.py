"""The syntax tree of formulas. Nodes compare by identity, so they can key a log."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cache

from ruleengine.errors import Span


@dataclass(frozen=True, eq=False)
class Node:
    span: Span


@dataclass(frozen=True, eq=False)
class Number(Node):
    """`value` is in base units; `written` is in `unit`, as it stands in the file."""

    value: float
    written: float
    unit: str


@dataclass(frozen=True, eq=False)
class Constant(Node):
    value: bool | str


@dataclass(frozen=True, eq=False)
class Pi(Node):
    pass


@dataclass(frozen=True, eq=False)
class Name(Node):
    name: str


@dataclass(frozen=True, eq=False)
class Given(Node):
    name: str


@dataclass(frozen=True, eq=False)
class Operation(Node):
    """An operator or a built-in function of numbers, lists or truth values."""

    operator: str
    operands: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Logic(Node):
    """`and` or `or`: one operand may decide it while the other has no value."""

    operator: str
    operands: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class InUnit(Node):
    operand: Node
    unit: Number


@dataclass(frozen=True, eq=False)
class Branch(Node):
    condition: Node | None
    value: Node
    reference: str


@dataclass(frozen=True, eq=False)
class Alternatives(Node):
    branches: tuple[Branch, ...]


@dataclass(frozen=True, eq=False)
class Arm(Node):
    """No `options` stands for `otherwise`."""

    options: tuple[str, ...]
    value: Node


@dataclass(frozen=True, eq=False)
class By(Node):
    subject: Node
    arms: tuple[Arm, ...]


@dataclass(frozen=True, eq=False)
class Refuse(Node):
    reason: str


@dataclass(frozen=True, eq=False)
class NotApplicable(Node):
    pass


@dataclass(frozen=True, eq=False)
class Lookup(Node):
    table: str
    column: str
    keys: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Argument(Node):
    name: str
    value: Node


@dataclass(frozen=True, eq=False)
class Call(Node):
    scope: str
    arguments: tuple[Argument, ...]


@dataclass(frozen=True, eq=False)
class Field(Node):
    record: Node
    name: str


@dataclass(frozen=True, eq=False)
class Index(Node):
    items: Node
    position: Node


@dataclass(frozen=True, eq=False)
class ListOf(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Loop(Node):
    variable: str
    items: Node
    condition: Node | None


@dataclass(frozen=True, eq=False)
class ForEach(Node):
    """`earlier` names the list of the items made so far, for a running fold."""

    item: Node
    loops: tuple[Loop, ...]
    earlier: str


@dataclass(frozen=True, eq=False)
class Iterate(Node):
    variable: str
    start: Node
    next: Node
    tolerance: Node
    rounds: int


@dataclass(frozen=True, eq=False)
class Solve(Node):
    variable: str
    low: Node
    high: Node
    left: Node
    right: Node


@cache
def _fields_with_nodes(kind: type[Node]) -> tuple[str, ...]:
    plain = (Span, str, int, float, bool | str, tuple[str, ...])
    return tuple(field.name for field in fields(kind) if field.type not in plain)


def _children(node: Node) -> list[Node]:
    kind: type = type(node)
    found: list[Node] = []
    for name in _fields_with_nodes(kind):
        value = getattr(node, name)
        if isinstance(value, tuple):
            found += value
        elif value is not None:
            found.append(value)
    return found


def children(node: Node) -> Iterator[Node]:
    return iter(_children(node))


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        yield (current := pending.pop())
        if current.__class__ is not Name and current.__class__ is not Number:
            pending += _children(current)[::-1]


def depth(node: Node) -> int:
    level, count = [node], 0
    while level:
        level, count = [child for parent in level for child in children(parent)], count + 1
    return count


def literal_value(node: Node) -> float | bool | str | None:
    return node.value if isinstance(node, Number | Constant) else None
