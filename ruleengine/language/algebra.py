"""Formulas as sympy expressions, built node by node. No text is ever parsed by sympy."""

import pickle
import sys
from collections.abc import Callable, Container
from fractions import Fraction
from typing import Any

import sympy

from ruleengine.language import tree
from ruleengine.language.functions import COMPARISONS
from ruleengine.language.signature import signature
from ruleengine.language.tree import Node

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "^": lambda a, b: a**b,
    "neg": lambda a: -a,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "ln": sympy.log,
    **{
        name: getattr(sympy, name)
        for name in ("sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}
_MIRRORED = {">": "<", ">=": "<="}


def exact(number: float) -> Any:
    fraction = Fraction(repr(number))
    return sympy.Rational(fraction.numerator, fraction.denominator)


def expression(node: Node, positive: Container[str]) -> Any:
    """Whatever is not plain arithmetic becomes a symbol of its own."""
    match node:
        case tree.Number():
            return exact(node.value)
        case tree.Pi():
            return sympy.pi
        case tree.Name() if node.name in positive:
            return sympy.Symbol(node.name, positive=True)
        case tree.InUnit():
            return expression(node.operand, positive) / exact(node.unit.value)
        case tree.Operation() if node.operator in FUNCTIONS and (
            node.operator not in ("min", "max") or len(node.operands) > 1
        ):
            return FUNCTIONS[node.operator](*(expression(each, positive) for each in node.operands))
    return sympy.Symbol(signature(node), real=True)


def are_equal(first: Node | None, second: Node | None, positive: Container[str]) -> bool:
    if signature(first) == signature(second):
        return True
    if first is None or second is None:
        return False
    if isinstance(first, tree.Alternatives) and isinstance(second, tree.Alternatives):
        return len(first.branches) == len(second.branches) and all(
            are_equal(a.condition, b.condition, positive) and are_equal(a.value, b.value, positive)
            for a, b in zip(first.branches, second.branches, strict=True)
        )
    ours, theirs = _comparison(first), _comparison(second)
    if ours and theirs:
        sides = zip(ours[1], theirs[1], strict=True)
        return ours[0] == theirs[0] and all(are_equal(a, b, positive) for a, b in sides)
    return bool(sympy.simplify(expression(first, positive) - expression(second, positive)) == 0)


def _comparison(node: Node) -> tuple[str, tuple[Node, ...]] | None:
    if not isinstance(node, tree.Operation) or node.operator not in COMPARISONS:
        return None
    is_mirrored = node.operator in _MIRRORED
    return _MIRRORED.get(node.operator, node.operator), node.operands[:: -1 if is_mirrored else 1]


if __name__ == "__main__":
    # Run by equivalence.py as a process of its own, which can be stopped when its time is up.
    for pair, names in pickle.load(sys.stdin.buffer):
        try:
            is_proved = all(are_equal(a, b, names) for a, b in pair)
        except Exception:
            is_proved = False
        print(int(is_proved), flush=True)
