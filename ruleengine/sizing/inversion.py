"""Solves the formula that a case met for one of its symbols, with sympy."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy

from ruleengine.errors import InputError, suggest
from ruleengine.language import units
from ruleengine.language.algebra import FUNCTIONS, exact
from ruleengine.record import notation
from ruleengine.record.model import Step, as_json
from ruleengine.record.terms import NotComputable, Term, apply, compute, literal

# Past these, sympy may take minutes, and its answer would be too long to use.
_MOST_TERMS, _MOST_DEGREE = 80, 2


@dataclass(frozen=True)
class Inversion:
    """`held` names values in `term` that themselves depend on `name`."""

    name: str
    source: Step
    term: Term
    value: float
    unit: str
    held: list[str]

    def to_json(self) -> str:
        formulas = {
            "formula": notation.with_symbols(self.term, ""),
            "substituted": notation.with_numbers(self.term, ""),
        }
        values = {self.name: {"value": self.value, "unit": self.unit}}
        return as_json({"values": values, "from": self.source.name, **formulas, "held": self.held})


class _TooHard(Exception):
    pass


def invert(steps: Sequence[Step], source: str, name: str) -> Inversion:
    by_name = {step.name: step for step in steps}
    step, distances = by_name.get(source), _distances(steps, name)
    if step is None or step.term is None or not isinstance(step.value, float):
        raise InputError(
            f"{source} has no formula with a value in this case",
            mend="see it with: ruleengine explain",
        )
    if source not in distances or source == name or not isinstance(by_name[name].value, float):
        raise InputError(
            f"the formula of {source} does not use a number '{name}' in this case",
            mend=suggest(name, by_name),
        )
    left = literal(1.0) if step.kind == "check" else _reference(step)
    for is_whole in (True, False):
        try:
            right = _Expansion(by_name, distances, is_whole).of(step.term, distances[source])
            present = compute(_reference(by_name[name]))
            term, value = _solved(left, right, name, present, is_whole)
        except (_TooHard, NotComputable, NotImplementedError):
            continue
        held = [
            each.name
            for each in term.walk()
            if each.op == "ref" and each.name in distances and each.name != source
        ]
        unit = by_name[name].unit
        return Inversion(
            name, step, term, units.unit(unit).from_base(value), unit, list(dict.fromkeys(held))
        )
    raise InputError(
        f"no closed formula gives {name} from {source}",
        mend="search for it with: ruleengine design",
    )


def _reference(step: Step) -> Term:
    assert isinstance(step.value, float)
    return Term(op="ref", name=step.name, value=step.value, unit=step.unit)


def _reading(name: str, value: float) -> Callable[[Term], Any]:
    return lambda leaf: units.unit(leaf.unit).from_base(value) if leaf.name == name else leaf.value


def _distances(steps: Sequence[Step], name: str) -> dict[str, int]:
    """For each step whose formula rests on `name`, the fewest substitutions that bring it in."""
    found: dict[str, int] = {}
    for step in steps:
        inner = [
            found[each.name]
            for each in _active(step.term)
            if each.op == "ref" and each.name in found
        ]
        if step.name == name or inner:
            found[step.name] = 0 if step.name == name else min(inner) + 1
    return found


def _active(term: Term | None) -> Iterator[Term]:
    if term is not None:
        yield term
        for inner in [_prevailing(term)] if term.op in ("min", "max") else term.args:
            yield from _active(inner)


def _prevailing(term: Term) -> Term | None:
    try:
        return (min if term.op == "min" else max)(term.args, key=compute)
    except NotComputable:
        return None


class _Expansion:
    """Substitutes the steps that lead to the symbol: all of them, or those of the shortest way."""

    def __init__(self, steps: dict[str, Step], distances: dict[str, int], is_whole: bool) -> None:
        self._steps, self._distances, self._is_whole, self._size = steps, distances, is_whole, 0

    def of(self, term: Term, distance: int) -> Term:
        self._size += 1
        if self._size > _MOST_TERMS:
            raise _TooHard
        own = self._distances.get(term.name, 0) if term.op == "ref" else 0
        if own and (self._is_whole or own < distance) and (inner := self._steps[term.name].term):
            return self.of(inner, own)
        if not any(each.op == "ref" and each.name in self._distances for each in term.walk()):
            return term
        if term.op in ("min", "max") and (prevailing := _prevailing(term)):
            return self.of(prevailing, distance)
        args = tuple(self.of(inner, distance) for inner in term.args)
        if term.op in ("remaining", "abs"):
            return args[0] if compute(term.args[0]) >= 0 else apply("neg", args[0])
        return term.model_copy(update={"args": args})


def _solved(
    left: Term, right: Term, name: str, present: float, is_whole: bool
) -> tuple[Term, float]:
    unknown = sympy.Symbol("unknown", positive=present > 0 or None, real=True)
    symbols: dict[Term, Any] = {}

    def expression(term: Term) -> Any:
        if term.op == "ref" and term.name == name:
            return unknown
        if term.op == "^" and term.args[1].op == "literal":
            return expression(term.args[0]) ** exact(compute(term.args[1]))
        if term.op == "literal" and not term.unit and compute(term) % 1 == 0:
            return exact(compute(term))
        has_unknown = any(each.op == "ref" and each.name == name for each in term.walk())
        # Any other part stays whole, so that it is printed as the clause has it.
        if term.op in ("*", "/", "neg") or (
            has_unknown and term.op in FUNCTIONS.keys() - {"min", "max"}
        ):
            return FUNCTIONS[term.op](*map(expression, term.args))
        if has_unknown:
            raise _TooHard
        return symbols.setdefault(
            term, sympy.Symbol(f"s{len(symbols):03}", positive=compute(term) > 0 or None, real=True)
        )

    equation = expression(right) - expression(left)
    # With values held, only a simple formula still says how the result follows the symbol.
    if equation.count(unknown) != 1 or not is_whole:
        top = sympy.numer(sympy.together(equation))
        if not top.is_polynomial(unknown) or sympy.degree(top, unknown) > _MOST_DEGREE:
            raise _TooHard
    leaves, roots = {symbol: term for term, symbol in symbols.items()}, []
    for root in sympy.solve(equation, unknown, check=False, simplify=False):
        try:
            term = _as_term(min(root, sympy.factor(root), key=sympy.count_ops), leaves)
            value = compute(term)
            scale = abs(compute(left))
            at_root = compute(right, _reading(name, value))
        except (_TooHard, NotComputable):
            continue
        if math.isclose(at_root, compute(left), rel_tol=1e-6, abs_tol=1e-9 * scale):
            roots.append((term, value))
    if not roots:
        raise _TooHard
    return min(roots, key=lambda root: (root[1] * present < 0, abs(root[1] - present)))


def _as_term(found: Any, leaves: dict[Any, Term]) -> Term:
    def chain(op: str, parts: Sequence[Any]) -> Term:
        return reduce(lambda a, b: apply(op, a, b), (_as_term(part, leaves) for part in parts))

    if found in leaves:
        return leaves[found]
    if found.is_Add:
        ordered = sorted(found.as_ordered_terms(), key=lambda part: part.could_extract_minus_sign())
        total = _as_term(ordered[0], leaves)
        for part in ordered[1:]:
            is_negative = part.could_extract_minus_sign()
            total = apply(
                "-" if is_negative else "+", total, _as_term(-part if is_negative else part, leaves)
            )
        return total
    top, bottom = sympy.fraction(found)
    if bottom != 1:
        return chain("/", (top, bottom))
    if found.as_coeff_Mul()[0] < 0:
        return apply("neg", _as_term(-found, leaves))
    if found.is_Integer:
        return literal(float(found))
    if found.is_Mul:
        return chain("*", found.as_ordered_factors())
    if found.is_Pow:
        return (
            apply("sqrt", _as_term(found.base, leaves))
            if found.exp == sympy.S.Half
            else chain("^", found.args)
        )
    raise _TooHard
