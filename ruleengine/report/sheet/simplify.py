"""Tidies a formula as one would by hand, without changing its value."""

from functools import reduce

from ruleengine.language import units
from ruleengine.record.terms import NotComputable, Term, apply, compute, literal

ORDERINGS = ("<", "<=", ">", ">=")
# A length that is added only so that rounding cannot fail a limit is this small beside the other.
_SLACK = 1e-3


def is_number(term: Term, value: float) -> bool:
    return term.op == "literal" and isinstance(term.value, float) and term.value == value


def tidied(term: Term) -> Term:
    """Its operands are tidy already."""
    args = term.args
    match term.op:
        case "remaining":
            return args[0]
        case "count":
            return literal(float(len(args)))
        case "sum":
            return reduce(lambda a, b: tidied(apply("+", a, b)), args) if args else literal(0.0)
        case "min" | "max" if args:
            distinct = tuple(dict.fromkeys(args))
            return distinct[0] if len(distinct) == 1 else apply(term.op, *distinct)
        case "+" | "-":
            return _sum(term)
        case "*" | "/" | "^":
            return _product(term)
        case "abs" | "neg" | "sqrt" if is_number(args[0], 0):
            return args[0]
        case "abs" if args[0].op == "abs":
            return args[0]
        case "sqrt" if args[0].op == "^" and is_number(args[0].args[1], 2):
            return tidied(apply("abs", args[0].args[0]))
    return term


def _is_one(term: Term) -> bool:
    return is_number(term, 1) and not term.unit


def _sum(term: Term) -> Term:
    left, right = term.args
    if is_number(right, 0):
        return left
    if is_number(left, 0):
        return right if term.op == "+" else apply("neg", right)
    if term.op == "-" and right.op == "ref" and right in (left, *left.args[1:] * (left.op == "+")):
        return literal(0.0) if left == right else left.args[0]
    if all(each.op == "literal" and not each.unit for each in term.args):
        total = compute(term)
        return literal(total) if total.is_integer() else term
    return term


def _product(term: Term) -> Term:
    left, right = term.args
    if _is_one(right):
        return left
    if term.op == "^":
        return literal(0.0) if is_number(left, 0) and is_number(right, 2) else term
    if is_number(left, 0) or (term.op == "*" and is_number(right, 0)):
        return literal(0.0)
    if left.op == "/":
        # One fraction, in place of a fraction of a fraction.
        top, bottom = left.args
        if term.op == "*":
            return apply("/", tidied(apply("*", top, right)), bottom)
        return apply("/", top, apply("*", bottom, right))
    if term.op == "/" and right.op == "/":
        return apply("/", tidied(apply("*", left, right.args[1])), right.args[0])
    return right if term.op == "*" and _is_one(left) else term


def value_of(term: Term) -> float | bool | str | None:
    """In base units."""
    try:
        found: float | bool | str = compute(term)
    except NotComputable:
        return None
    return found


def without_slack(comparison: Term) -> Term:
    def bare(side: Term) -> Term:
        if side.op not in ("+", "-") or side.args[1].op != "literal":
            return side
        main, slack = map(value_of, side.args)
        is_slack = isinstance(main, float) and isinstance(slack, float)
        return side.args[0] if is_slack and abs(slack) <= _SLACK * abs(main) else side  # type: ignore[arg-type]

    plain = apply(comparison.op, *map(bare, comparison.args))
    return plain if value_of(plain) == value_of(comparison) else comparison


def unit_of(term: Term) -> str | None:
    """A unit in which to show its value, if that of one of its own numbers will do."""
    if term.op in ("ref", "literal", "pi"):
        return term.unit
    found = [unit_of(each) for each in term.args]
    if term.op in ("+", "-", "min", "max", "abs", "neg"):
        return next(filter(None, found), None if None in found else "")
    if not any(found):
        return None if None in found else ""
    if term.op not in ("*", "/") or None in found:
        return None
    left, right = found
    if not right or (not left and term.op == "*"):
        return left or right
    is_ratio = term.op == "/" and left and units.unit(left).dimension == units.unit(right).dimension
    return "" if is_ratio else None


def side_values(comparison: Term) -> tuple[Term, Term] | None:
    """The two sides as numbers in one unit."""
    known = [unit for side in comparison.args if (unit := unit_of(side)) is not None]
    left, right = map(value_of, comparison.args)
    if not known or not isinstance(left, float) or not isinstance(right, float):
        return None
    unit = next(filter(None, known), "")
    if not unit and len(known) == 1 and any(is_number(side, 0) for side in comparison.args):
        return None
    shown = [units.unit(unit).from_base(each) if unit else each for each in (left, right)]
    first, second = (Term(op="ref", name="…", value=each, unit=unit) for each in shown)
    return first, second
