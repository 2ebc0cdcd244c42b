"""Infers the type of one formula, and rejects any whose dimensions do not agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from ruleengine.errors import PackError, Span, suggest
from ruleengine.language import tree, units
from ruleengine.language.operation_types import dimension_of, expect, join, operation_type
from ruleengine.language.tables import Table
from ruleengine.language.tree import Node
from ruleengine.language.types import (
    BOOLEAN,
    NOTHING,
    NUMBER,
    ZERO,
    ChoiceType,
    ListType,
    NumberType,
    RecordType,
    Type,
)


class Surroundings(Protocol):
    """What a formula can see. Each method raises PackError for an unknown name."""

    def defines(self, name: str) -> bool: ...
    def could_be_misread(self, unit: str, span: Span) -> bool: ...
    def may_leave_out(self, node: tree.By, options: Sequence[str]) -> bool: ...
    def type_of(self, name: str, span: Span) -> Type: ...
    def field_type(self, scope: str, name: str, span: Span) -> Type: ...
    def inputs_of(self, call: tree.Call) -> Mapping[str, tuple[Type, bool]]: ...
    def table(self, name: str, span: Span) -> Table: ...
    def require_input(self, name: str, span: Span) -> None: ...


@dataclass(frozen=True)
class FormulaChecker:
    surroundings: Surroundings
    declared: Type | None = None
    variables: Mapping[str, Type] = field(default_factory=dict)

    def expect(self, node: Node, wanted: Type, what: str = "this") -> None:
        expect(node, self.infer(node), wanted, what)

    def infer(self, node: Node) -> Type:
        match node:
            case tree.Number():
                return self._number(node)
            case tree.Constant(value=str(option)):
                return ChoiceType((option,))
            case tree.Constant():
                return BOOLEAN
            case tree.Pi():
                return NUMBER
            case tree.Name(name=name):
                return self.variables.get(name) or self.surroundings.type_of(name, node.span)
            case tree.Given():
                self.surroundings.require_input(node.name, node.span)
                return BOOLEAN
            case tree.Operation():
                return operation_type(node, [self.infer(operand) for operand in node.operands])
            case tree.Logic():
                for operand in node.operands:
                    self.expect(operand, BOOLEAN, f"each side of '{node.operator}'")
                return BOOLEAN
            case tree.InUnit():
                self.expect(node.operand, NumberType(units.unit(node.unit.unit).dimension))
                return NUMBER
            case tree.Alternatives():
                return self._alternatives(node)
            case tree.By():
                return self._by(node)
            case tree.Lookup():
                return self._lookup(node)
            case tree.Call():
                return self._call(node)
            case tree.Field():
                return self._field(node)
            case tree.Index():
                self.expect(node.position, NUMBER, "a position")
                return self._item(node.items)
            case tree.ListOf():
                return _list_of(node, self._joined(node.items, "list"))
            case tree.ForEach():
                return self._for_each(node)
            case tree.Iterate():
                return self._iterate(node)
            case tree.Solve():
                return self._solve(node)
        return NOTHING

    def _joined(self, nodes: tuple[Node, ...], verb: str) -> Type:
        return join([(node, self.infer(node)) for node in nodes], verb)

    def _with(self, name: str, found: Type, span: Span) -> "FormulaChecker":
        if name in self.variables or self.surroundings.defines(name):
            raise PackError(f"'{name}' already has a meaning here", span, "choose another name")
        return replace(self, variables={**self.variables, name: found})

    def _number(self, node: tree.Number) -> Type:
        # Beside a length named m, "2 m" has the right dimension under either reading.
        for word in node.unit.split("/"):
            if word in self.variables or self.surroundings.could_be_misread(word, node.span):
                mend = "write the operator, with spaces round it, or use another unit"
                raise PackError(f"'{word}' is both a unit and a name here", node.span, mend)
        if node.value == 0 and not node.unit:
            return ZERO
        return NumberType(units.unit(node.unit).dimension)

    def _alternatives(self, node: tree.Alternatives) -> Type:
        for branch in node.branches:
            if branch.condition:
                self.expect(branch.condition, BOOLEAN, "a condition")
        return self._joined(tuple(branch.value for branch in node.branches), "choose between")

    def _by(self, node: tree.By) -> Type:
        subject = self.infer(node.subject)
        if not isinstance(subject, ChoiceType):
            raise PackError("'by' needs a choice", node.subject.span, "use 'when' for conditions")
        open_options = list(subject.options)
        for arm in node.arms:
            if not arm.options and arm is not node.arms[-1]:
                raise PackError("'otherwise' comes last", arm.span, "move it to the end")
            for option in arm.options:
                if option not in open_options:
                    message = f"'{option}' is no option here, or is named twice"
                    raise PackError(message, arm.span, suggest(option, open_options))
                open_options.remove(option)
        has_gap = open_options and node.arms[-1].options
        if has_gap and not self.surroundings.may_leave_out(node, open_options):
            message = f"no value for {', '.join(open_options[:8])}"
            raise PackError(message, node.span, 'add them, or end with: otherwise: refuse "why"')
        return self._joined(tuple(arm.value for arm in node.arms), "choose between")

    def _lookup(self, node: tree.Lookup) -> Type:
        table = self.surroundings.table(node.table, node.span)
        if len(node.keys) != len(table.keys):
            keys = ", ".join(key.name for key in table.keys)
            raise PackError(f"table '{node.table}' is looked up by: {keys}", node.span)
        for key, column in zip(node.keys, table.keys, strict=True):
            found = self.infer(key)
            # A table may lack some options of its key; it then refuses those cases.
            both_choices = isinstance(found, ChoiceType) and isinstance(column.type, ChoiceType)
            if not both_choices or _options(found).isdisjoint(_options(column.type)):
                expect(key, found, column.type, f"the key '{column.name}'")
        values = {column.name: column.type for column in table.columns if not column.mode}
        if node.column not in values:
            message = f"table '{node.table}' gives no '{node.column}'"
            raise PackError(message, node.span, suggest(node.column, values))
        if any(key.mode == "linear" for key in table.keys):
            dimension_of(node, values[node.column])
        return values[node.column]

    def _call(self, node: tree.Call) -> Type:
        unfilled = dict(self.surroundings.inputs_of(node))
        for argument in node.arguments:
            if argument.name not in unfilled:
                message = f"'{argument.name}' is no input of '{node.scope}', or is given twice"
                raise PackError(message, argument.span, suggest(argument.name, unfilled))
            wanted, _ = unfilled.pop(argument.name)
            self.expect(argument.value, wanted, f"the input '{argument.name}'")
        needed = [name for name, (_, optional) in unfilled.items() if not optional]
        if needed:
            message = f"'{node.scope}' also needs {', '.join(needed)}"
            raise PackError(message, node.span, "add them to the call")
        return RecordType(node.scope)

    def _field(self, node: tree.Field) -> Type:
        record = self.infer(node.record)
        if not isinstance(record, RecordType):
            message = f"only a record has a '.{node.name}'"
            raise PackError(message, node.record.span, label=f"this is {record}")
        return self.surroundings.field_type(record.scope, node.name, node.span)

    def _item(self, node: Node) -> Type:
        found = self.infer(node)
        if not isinstance(found, ListType):
            raise PackError("a list is needed here", node.span, label=f"this is {found}")
        return found.item

    def _for_each(self, node: tree.ForEach) -> Type:
        inner = self
        for loop in node.loops:
            inner = inner._with(loop.variable, inner._item(loop.items), loop.span)
            if loop.condition:
                inner.expect(loop.condition, BOOLEAN, "a filter")
        if not node.earlier:
            return _list_of(node, inner.infer(node.item))
        if not isinstance(self.declared, ListType):
            mend = "declare the type of the definition, as in: name : list of kN"
            raise PackError("a list that uses 'after' needs a declared type", node.span, mend)
        inner._with(node.earlier, self.declared, node.span).expect(node.item, self.declared.item)
        return self.declared

    def _unknown(self, node: Node, ends: tuple[Node, ...]) -> Type:
        found = self._joined(ends, "mix")
        if dimension_of(node, found) is None:
            return self.declared if isinstance(self.declared, NumberType) else NUMBER
        return found

    def _iterate(self, node: tree.Iterate) -> Type:
        found = self._unknown(node, (node.start, node.tolerance))
        self._with(node.variable, found, node.span).expect(node.next, found, "the next value")
        return found

    def _solve(self, node: tree.Solve) -> Type:
        found = self._unknown(node, (node.low, node.high))
        inner = self._with(node.variable, found, node.span)
        dimension_of(node.left, inner._joined((node.left, node.right), "equate"))
        return found


def _options(found: Type) -> set[str]:
    return set(found.options) if isinstance(found, ChoiceType) else set()


def _list_of(node: Node, item: Type) -> Type:
    if isinstance(item, ListType):
        raise PackError("a list cannot hold lists", node.span, "put the inner list in a scope")
    return ListType(item)
