"""Redoes the arithmetic of a record from the record alone, without any pack."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ruleengine.errors import InputError
from ruleengine.evaluate.evaluator import FULL_UTILISATION, verdict_of
from ruleengine.evaluate.values import TRUTH_WORDS
from ruleengine.inputs.case import dotted
from ruleengine.language import units
from ruleengine.language.choices import match_choice
from ruleengine.language.numbers import format_value, parse_quantity
from ruleengine.record import notation
from ruleengine.record.model import Check, Record, Step
from ruleengine.record.terms import NotComputable, Term, compute

# Values are stored in their display units, so their last bits differ from those computed with.
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Discrepancy:
    name: str
    message: str


def discrepancies(record: Record) -> list[Discrepancy]:
    found: list[Discrepancy] = []
    earlier: dict[str, Step] = {}
    given = _by_path(record.inputs) | _by_path(record.overrides)
    for step in record.steps:
        messages = [*_of_formula(step, earlier), *_of_text(step), *_of_input(step, given)]
        messages += ["it is recorded twice"] if step.name in earlier else []
        found += [Discrepancy(step.name, message) for message in dict.fromkeys(messages)]
        earlier[step.name] = step
    return [*found, *_of_checks(record, earlier), *_of_summary(record, earlier)]


def _same(first: Any, second: Any, scale: float = 0.0) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * scale)
    return bool(first == second) and type(first) is type(second)


def _in_base(value: Any, symbol: str) -> Any:
    unit = units.find_unit(symbol)
    return value * float(unit.factor) if isinstance(value, float) and unit else value


def _rounding_scale(term: Term) -> float:
    """A difference of near-equal numbers is only as exact as they are."""
    if term.op in ("+", "-", "sum", "min", "max"):
        return max((max(abs(compute(a)), _rounding_scale(a)) for a in term.args), default=0.0)
    if term.op in ("abs", "neg", "remaining"):
        return _rounding_scale(term.args[0])
    if term.op in ("*", "/"):
        first, second = map(compute, term.args)
        scales = [_rounding_scale(each) for each in term.args]
        if term.op == "/":
            return float(scales[0] / abs(second))
        return float(max(scales[0] * abs(second), scales[1] * abs(first)))
    return 0.0


def _of_formula(step: Step, earlier: Mapping[str, Step]) -> Iterator[str]:
    conditions = [*step.conditions, *step.side_conditions]
    for term in filter(None, [step.term, *conditions]):
        for leaf in (each for each in term.walk() if each.op == "ref"):
            source = earlier.get(leaf.name)
            if source is None:
                yield f"it uses {leaf.name}, which no earlier step gives"
            elif leaf.value is not None and (leaf.value, leaf.unit) != (source.value, source.unit):
                used, stated = (format_value(x.value, x.unit, 10) for x in (leaf, source))
                yield f"it uses {leaf.name} = {used}, but that step gives {stated}"
    if step.problem is None:
        for condition in (each for each in conditions if not _holds(each)):
            yield f"its condition does not hold: {notation.with_numbers(condition, step.name)}"
        yield from _of_result(step)


def _holds(condition: Term) -> bool:
    if condition.op in ("and", "or"):
        return (all if condition.op == "and" else any)(map(_holds, condition.args))
    try:
        is_tie = condition.op in ("<", "<=", ">", ">=", "==", "!=") and _is_tie(condition)
        return is_tie or compute(condition) is True
    except NotComputable:
        return False


def _is_tie(comparison: Term) -> bool:
    """Whether the last bits decide it. Sides that are plainly equal leave no doubt."""
    left, right = map(compute, comparison.args)
    is_exact = left == right and all(not side.args for side in comparison.args)
    return isinstance(left, float) and not is_exact and _same(left, right)


def _of_result(step: Step) -> Iterator[str]:
    term = step.term
    if term is None:
        if step.how not in ("given", "override", "trial"):
            yield "it has a value but no formula"
        return
    if term.op == "call" or (term.op == "ref" and term.value is None and step.value is None):
        return
    pairs: list[tuple[Term, Any]]
    try:
        if term.op == "list":
            values = step.value if isinstance(step.value, list) else []
            pairs = [(t, v) for t, v in zip(term.args, values, strict=True) if v is not None]
        else:
            pairs = [(term, step.value)]
        for formula, value in pairs:
            computed = compute(formula)
            scale = _rounding_scale(formula) if isinstance(computed, float) else 0.0
            is_tie = isinstance(value, bool) and any(
                _is_tie(t) for t in formula.walk() if t.op in ("<", "<=", ">", ">=")
            )
            if not is_tie and not _same(computed, _in_base(value, step.unit), scale):
                shown = (
                    computed / (_in_base(1.0, step.unit))
                    if isinstance(computed, float)
                    else computed
                )
                stated = format_value(value, step.unit, 10)
                yield f"it states {stated}, but its formula gives {format_value(shown, step.unit, 10)}"
    except (NotComputable, ValueError, ArithmeticError):
        yield "its formula cannot be computed"


def _of_text(step: Step) -> Iterator[str]:
    printed = {
        "formula": notation.with_symbols(step.term, step.name) if step.term else "",
        "substituted": notation.with_numbers(step.term, step.name) if step.term else "",
        "condition": notation.condition_text(step.conditions, step.name),
    }
    for field, text in printed.items():
        if getattr(step, field) != text:
            yield f"its {field} reads '{getattr(step, field)}', but its tree is '{text}'"


def _by_path(values: Mapping[str, Any]) -> dict[str, Any]:
    flat, pending = {}, list(dotted(values).items())
    while pending:
        name, value = pending.pop()
        if isinstance(value, list):
            pending += dotted({f"{name}[{n}]": item for n, item in enumerate(value, 1)}).items()
        else:
            flat[name] = value
    return flat


def _of_input(step: Step, given: Mapping[str, Any]) -> Iterator[str]:
    if step.how not in ("given", "override"):
        if step.name in given and step.how != "argument":
            yield "the case gives this value, but the step does not take it"
        return
    if step.value is None or isinstance(step.value, list):
        return
    # What a spelling means is the pack's to say, so only the replay can confirm it.
    if step.written and str(given.get(step.implied_by or step.name)) == step.written:
        return
    if step.name not in given or not _reads_as(str(given[step.name]), step):
        yield f"the case gives {given.get(step.name, 'no such value')}, which is not the step's value"


def _reads_as(text: str, step: Step) -> bool:
    if isinstance(step.value, bool):
        return TRUTH_WORDS.get(text.strip().casefold()) is step.value
    if isinstance(step.value, str):
        return match_choice(text, (step.value,)) is not None
    try:
        number, unit = parse_quantity(text)
    except InputError:
        return False
    return _same(float(number * unit.factor), _in_base(step.value, step.unit))


def _outcome_of(step: Step) -> tuple[str, float | None]:
    if step.problem:
        return ("fail", math.inf) if step.problem.state == "exhausted" else ("incomplete", None)
    if isinstance(step.value, float):
        return "pass" if step.value <= FULL_UTILISATION else "fail", step.value
    return "pass" if step.value is True else "fail", None


def _of_checks(record: Record, steps: Mapping[str, Step]) -> Iterator[Discrepancy]:
    listed = {check.name for check in record.checks}
    for step in steps.values():
        if step.kind in ("check", "limit") and step.name not in listed:
            yield Discrepancy(step.name, "this check is left out of the list of checks")
    for check in record.checks:
        if check.name not in steps:
            yield Discrepancy(check.name, "no step gives this check")
            continue
        status, utilisation = _outcome_of(steps[check.name])
        if (check.status, check.utilisation) != (status, utilisation):
            stated = f"{check.status} at {check.utilisation}"
            yield Discrepancy(
                check.name, f"it is listed as {stated}, but is {status} at {utilisation}"
            )
        elif not _sides_agree(check):
            yield Discrepancy(check.name, "its effect and resistance do not give its utilisation")


def _sides_agree(check: Check) -> bool:
    if check.problem or check.effect is None or check.resistance is None:
        return True
    return check.resistance > 0 and _same(
        max(0.0, check.effect / check.resistance), check.utilisation
    )


def _of_summary(record: Record, steps: Mapping[str, Step]) -> Iterator[Discrepancy]:
    outcomes = {c.name: _outcome_of(steps[c.name]) for c in record.checks if c.name in steps}
    made = {name: found for name, found in outcomes.items() if found[0] != "incomplete"}
    expected = {
        "verdict": verdict_of(status for status, _ in outcomes.values()),
        "utilisation": max((used for _, used in made.values() if used is not None), default=None),
        "governing": max(
            made,
            key=lambda n: (made[n][0] == "fail", -1 if made[n][1] is None else made[n][1]),
            default=None,
        ),
        "assumptions": [s.name for s in steps.values() if s.how == "default" and not s.problem],
        "unconfirmed": sorted({s.citation for s in steps.values() if "unconfirmed" in s.flags}),
    }
    for name, value in expected.items():
        if getattr(record, name) != value:
            yield Discrepancy(
                name, f"it states {getattr(record, name)}, but the steps give {value}"
            )
    for each in record.combination.sums if record.combination else ():
        addends = [addend.factor * addend.value for addend in each.addends]
        values = [each.value, *([steps[each.name].value] if each.name in steps else [])]
        slack = 1e-9 * sum(map(abs, addends))
        if not all(isinstance(v, float) and abs(v - sum(addends)) <= slack for v in values):
            yield Discrepancy(each.name, "it is not the sum of its actions")
    has_extension = any(note.kind == "extension" for note in record.notes)
    if not has_extension and any("extension" in step.flags for step in steps.values()):
        yield Discrepancy("notes", "a step rests on an extension, but none is listed")
    for name, found in record.values.items():
        if name in steps and (found.value, found.unit) != (steps[name].value, steps[name].unit):
            yield Discrepancy(name, "the headline value is not that of its step")
