"""Operators and functions at run time. A result is finite or it is refused."""

from collections.abc import Sequence
from typing import Any

from ruleengine import limits
from ruleengine.errors import InputError
from ruleengine.evaluate.frames import Code, Entry
from ruleengine.evaluate.states import REASONS, Unavailable, out_of_scope, undefined
from ruleengine.language import tree
from ruleengine.language.eigenvalue import least_factor_of
from ruleengine.language.energy import EnergyError
from ruleengine.language.functions import ARITHMETIC, COMPARISONS, FUNCTIONS, OPERATIONS

_EIGENVALUE_STEPS = 100


def exhausted() -> Unavailable:
    return Unavailable("exhausted", REASONS["exhausted"])


def evaluate_all(codes: Sequence[Code], entry: Entry) -> list[Any]:
    """Goes on past a missing operand, so that every missing input is named at once."""
    values, problem = [], None
    for code in codes:
        try:
            values.append(code(entry))
        except Unavailable as found:
            problem = found.merged(problem)
    if problem is not None:
        raise problem
    return values


def with_other_needs(problem: Unavailable, codes: Sequence[Code], entry: Entry) -> Unavailable:
    try:
        evaluate_all(codes, entry)
    except Unavailable as other:
        if other.state == "missing":
            return other.merged(problem)
    return problem


def operation(node: tree.Operation, operands: Sequence[Code]) -> Code:
    name = node.operator
    if name in ARITHMETIC or name in COMPARISONS:
        left, right = map(tree.literal_value, node.operands)
        if right is not None and name in COMPARISONS:
            compare, subject = COMPARISONS[name], operands[0]
            return lambda entry: compare(subject(entry), right)
        if name in ARITHMETIC and (left is None) != (right is None):
            return _with_constant(name, operands[left is not None], left, right)
        return arithmetic(name, *operands)
    if name == "remaining":
        return _remaining(operands[0])
    if name == "range":
        return _range(operands)
    if name == "count":
        return _count(node, operands[0])
    if name == "join":
        return _join(node, operands)
    if name == "eigenvalue":
        return _eigenvalue(node, operands)
    compute = OPERATIONS[name]
    if name in ("abs", "neg", "not"):
        (only,) = operands
        return lambda entry: compute(only(entry))
    spreads = name in FUNCTIONS and FUNCTIONS[name].arity is None

    def apply(entry: Entry) -> Any:
        values = evaluate_all(operands, entry)
        if spreads and tuple in map(type, values):
            entry.log[node] = values
            values = spread(values, entry)
        try:
            return compute(*values)
        except (ArithmeticError, ValueError):
            raise undefined() from None

    return apply


def arithmetic(symbol: str, left: Code, right: Code) -> Code:
    compute, is_numeric = OPERATIONS[symbol], symbol in ARITHMETIC

    def apply(entry: Entry) -> Any:
        try:
            first = left(entry)
        except Unavailable as problem:
            try:
                right(entry)
            except Unavailable as other:
                raise other.merged(problem) from None
            raise
        second = right(entry)
        try:
            result = compute(first, second)
        except (ArithmeticError, ValueError):
            raise undefined() from None
        if is_numeric and result - result != 0:
            raise undefined()
        return result

    return apply


def _with_constant(symbol: str, operand: Code, left: Any, right: Any) -> Code:
    """A shorter path for the commonest operation: `left` or `right` is a plain number."""
    compute = ARITHMETIC[symbol]

    def apply(entry: Entry) -> float:
        value = operand(entry)
        try:
            result = compute(value, right) if left is None else compute(left, value)
        except (ArithmeticError, ValueError):
            raise undefined() from None
        if result - result != 0:
            raise undefined()
        return result

    return apply


def spread(values: list[Any], entry: Entry) -> list[Any]:
    flat, problem = [], None
    for value in values:
        if type(value) is not tuple:
            flat.append(value)
            continue
        entry.frame.run.spend(len(value) // 4)
        for item in value:
            problem = item.problem.merged(problem) if item.problem else problem
            flat.append(item.value)
    if problem is not None:
        raise problem.with_traceback(None)
    return flat


def _eigenvalue(node: tree.Operation, operands: Sequence[Code]) -> Code:
    def least_factor(entry: Entry) -> float:
        values = entry.log[node] = evaluate_all(operands, entry)
        entry.frame.run.spend(_EIGENVALUE_STEPS)
        try:
            return least_factor_of(*spread(values, entry))
        except EnergyError as error:
            raise out_of_scope(str(error), entry.name) from None

    return least_factor


def _remaining(operand: Code) -> Code:
    def remaining(entry: Entry) -> Any:
        value = operand(entry)
        if value <= 0:
            raise exhausted()
        return value

    return remaining


def _count(node: tree.Operation, operand: Code) -> Code:
    def count(entry: Entry) -> float:
        items = entry.log[node] = operand(entry)
        return float(len(items))

    return count


def _join(node: tree.Operation, operands: Sequence[Code]) -> Code:
    def join(entry: Entry) -> tuple[Entry, ...]:
        lists = entry.log[node] = evaluate_all(operands, entry)
        require_list_size(sum(map(len, lists)))
        return tuple(item for items in lists for item in items)

    return join


def require_list_size(size: float) -> None:
    if size > limits.LIST_ITEMS:
        message = f"a list would hold more than the limit of {limits.LIST_ITEMS:,} items"
        raise InputError(message, mend="look for a count that is too large")


def _range(ends: Sequence[Code]) -> Code:
    def numbers(entry: Entry) -> tuple[Entry, ...]:
        first, last = evaluate_all(ends, entry)
        if first % 1 or last % 1:
            raise out_of_scope(REASONS["whole"], entry.name)
        require_list_size(last - first + 1)
        items = []
        for number in range(int(first), int(last) + 1):
            items.append(entry.part(None, entry.variables))
            items[-1].value = float(number)
        return tuple(items)

    return numbers


def logic(node: tree.Logic, operands: Sequence[Code]) -> Code:
    decisive = node.operator == "or"
    parts = list(zip(node.operands, operands, strict=True))

    def decide(entry: Entry) -> bool:
        problem = None
        for operand, code in parts:
            try:
                if code(entry) == decisive:
                    entry.log[node] = operand
                    return decisive
            except Unavailable as found:
                problem = found.merged(problem)
        if problem is not None:
            raise problem
        return not decisive

    return decide
