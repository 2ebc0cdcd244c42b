"""Builds formula nodes from the parse tree: one method for each rule of the grammar."""

import sys
from fractions import Fraction
from typing import Any

from lark import Token, v_args
from lark.tree import Meta
from lark.visitors import Transformer_NonRecursive

from ruleengine import limits
from ruleengine.errors import PackError, Source, Span, suggest
from ruleengine.language import tree, units
from ruleengine.language.functions import FUNCTIONS, UNRESERVED_FUNCTIONS
from ruleengine.language.tree import Node


def unquote(token: Token | None) -> str:
    return token[1:-1] if token and token[0] in "\"'" else str(token or "")


def reference_text(token: Token | None) -> str:
    return token[1:].strip() if token else ""


@v_args(meta=True, inline=True)
class FormulaBuilder(Transformer_NonRecursive[Token, Any]):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source

    def _span(self, at: Meta | Token) -> Span:
        return Span(self._source, at.start_pos or 0, at.end_pos or 0)

    def number(self, meta: Meta | Token, token: Token) -> tree.Number:
        digits, _, symbol = token.partition(" ")
        written = float(digits)
        if len(digits) > limits.VALUE_CHARACTERS or written > limits.LARGEST_NUMBER:
            raise PackError("this number is too large", self._span(meta), "keep it below 1e30")
        unit = units.unit(symbol.strip())
        value = unit.to_base(Fraction(digits)) if written else 0.0
        return tree.Number(self._span(meta), value, written, unit.symbol)

    def choice(self, meta: Meta, token: Token) -> Node:
        return tree.Constant(self._span(meta), unquote(token))

    def truth(self, meta: Meta, token: Token) -> Node:
        return tree.Constant(self._span(meta), token == "true")

    def pi(self, meta: Meta) -> Node:
        return tree.Pi(self._span(meta))

    def name(self, meta: Meta, token: Token) -> Node:
        # One string for each name makes a cached program smaller, and quicker to load.
        return tree.Name(self._span(meta), sys.intern(str(token)))

    def group(self, meta: Meta, inner: Node) -> Node:
        for branch in inner.branches if isinstance(inner, tree.Alternatives) else ():
            if isinstance(branch.value, tree.Iterate | tree.Solve):
                raise PackError(
                    "this cannot stand in brackets", branch.value.span, "give it a name"
                )
        return inner

    def binary(self, meta: Meta, left: Node, operator: Token, right: Node) -> Node:
        return tree.Operation(self._span(meta), str(operator), (left, right))

    def minus(self, meta: Meta, sign: Token, operand: Node) -> Node:
        if isinstance(operand, tree.Number):
            return tree.Number(self._span(meta), -operand.value, -operand.written, operand.unit)
        return tree.Operation(self._span(meta), "neg", (operand,))

    def negate(self, meta: Meta, operand: Node) -> Node:
        return tree.Operation(self._span(meta), "not", (operand,))

    def conjunction(self, meta: Meta, *operands: Node) -> Node:
        return tree.Logic(self._span(meta), "and", operands)

    def disjunction(self, meta: Meta, *operands: Node) -> Node:
        return tree.Logic(self._span(meta), "or", operands)

    def membership(self, meta: Meta, subject: Node, *options: Token) -> Node:
        constants = (tree.Constant(self._span(option), unquote(option)) for option in options)
        return tree.Operation(self._span(meta), "in", (subject, *constants))

    def unit(self, meta: Meta, *words: Token) -> tree.Name:
        return tree.Name(self._span(meta), "/".join(words))

    def in_unit(self, meta: Meta, operand: Node, symbol: tree.Name) -> Node:
        unit = units.find_unit(symbol.name)
        if unit is None:
            mend = suggest(symbol.name, units.SYMBOLS) or "for options write: x in {'a', 'b'}"
            raise PackError(f"unknown unit '{symbol.name}'", symbol.span, mend)
        one = tree.Number(symbol.span, unit.to_base(1), 1.0, unit.symbol)
        return tree.InUnit(self._span(meta), operand, one)

    def refuse(self, meta: Meta, reason: Token) -> Node:
        return tree.Refuse(self._span(meta), unquote(reason))

    def not_applicable(self, meta: Meta) -> Node:
        return tree.NotApplicable(self._span(meta))

    def branch(self, meta: Meta, condition: Node, value: Node, reference: Token | None) -> Node:
        return tree.Branch(self._span(meta), condition, value, reference_text(reference))

    def otherwise(self, meta: Meta, value: Node, reference: Token | None) -> Node:
        return tree.Branch(self._span(meta), None, value, reference_text(reference))

    def alternatives(self, meta: Meta, *branches: tree.Branch) -> Node:
        return tree.Alternatives(self._span(meta), branches)

    def arm(self, meta: Meta, *parts: Any) -> Node:
        return tree.Arm(self._span(meta), tuple(map(unquote, parts[:-1])), parts[-1])

    def by_choice(self, meta: Meta, subject: Node, *arms: tree.Arm) -> Node:
        return tree.By(self._span(meta), subject, arms)

    def field(self, meta: Meta, record: Node, name: Token) -> Node:
        return tree.Field(self._span(meta), record, str(name))

    def index(self, meta: Meta, items: Node, position: Node) -> Node:
        return tree.Index(self._span(meta), items, position)

    def lookup(self, meta: Meta, table: Node, column: Token, *keys: Node) -> Node:
        if not isinstance(table, tree.Name):
            raise PackError("this is not a table", table.span, "write: table.column(key, ...)")
        return tree.Lookup(self._span(meta), table.name, str(column), keys)

    def argument(self, meta: Meta, name: Token, value: Node) -> Node:
        return tree.Argument(self._span(meta), sys.intern(str(name)), value)

    def call(self, meta: Meta, name: Token, *operands: Node) -> Node:
        span = self._span(meta)
        if name == "given":
            if len(operands) != 1 or not isinstance(operands[0], tree.Name):
                raise PackError("given() takes the name of one input", span, "write: given(name)")
            return tree.Given(span, operands[0].name)
        could_call_scope = all(isinstance(each, tree.Name | tree.Argument) for each in operands)
        if name not in FUNCTIONS and (could_call_scope or name not in UNRESERVED_FUNCTIONS):
            return tree.Call(span, str(name), tuple(_named(name, each) for each in operands))
        for operand in operands:
            if isinstance(operand, tree.Argument):
                raise PackError(f"{name}() takes no names", operand.span, "give the value alone")
        return tree.Operation(span, str(name), operands)

    def list_of(self, meta: Meta, *items: Node) -> Node:
        return tree.ListOf(self._span(meta), items)

    def loop(self, meta: Meta, variable: Token, items: Node, condition: Node | None) -> Node:
        return tree.Loop(self._span(meta), str(variable), items, condition)

    def for_each(self, meta: Meta, item: Node, *rest: Any) -> Node:
        if len(rest) > limits.FORMULA_DEPTH:
            raise PackError("too many loops in one formula", self._span(meta), "use a scope")
        return tree.ForEach(self._span(meta), item, rest[:-1], str(rest[-1] or ""))

    def iterate(self, meta: Meta, variable: Token, *parts: Any) -> Node:
        start, following, tolerance, _, rounds = parts
        if not rounds.isdigit() or not 1 <= float(rounds) <= limits.ITERATION_ROUNDS:
            mend = f"give a whole number from 1 to {limits.ITERATION_ROUNDS}"
            raise PackError("this is no valid limit of rounds", self._span(rounds), mend)
        count = int(float(rounds))
        return tree.Iterate(self._span(meta), str(variable), start, following, tolerance, count)

    def solve(self, meta: Meta, variable: Token, *parts: Any) -> Node:
        low, high, left, operator, right = parts
        if operator != "==":
            raise PackError("'solve' needs an equation", self._span(operator), "write ==")
        return tree.Solve(self._span(meta), str(variable), low, high, left, right)


def _named(callee: str, operand: Node) -> tree.Argument:
    """A bare name is short for `name = name`."""
    if isinstance(operand, tree.Argument):
        return operand
    if isinstance(operand, tree.Name):
        return tree.Argument(operand.span, operand.name, operand)
    message = f"'{callee}' is not a built-in function, and a scope takes its arguments by name"
    raise PackError(message, operand.span, suggest(callee, FUNCTIONS) or "write: input = value")
