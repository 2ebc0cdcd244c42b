"""Runs the worked examples of a pack against what they expect."""

from dataclasses import dataclass, replace
from typing import Any

from ruleengine.errors import InputError, PackError, Span
from ruleengine.evaluate.evaluator import Evaluator, Outcome
from ruleengine.evaluate.frames import Entry
from ruleengine.evaluate.values import ValueReader
from ruleengine.inputs.examples import Example, read_examples
from ruleengine.language.numbers import format_value
from ruleengine.record.reading import plain_value
from ruleengine.rules.packs import Pack

_STATES = ("missing", "not_applicable", "out_of_scope", "exhausted")
_OF_THE_WHOLE = ("verdict", "utilisation", "governing")


@dataclass(frozen=True)
class Expectation:
    name: str
    expected: str
    computed: str
    is_met: bool


@dataclass(frozen=True)
class ExampleRun:
    example: Example
    span: Span
    expectations: list[Expectation]
    trace: list[Entry]

    @property
    def passes(self) -> bool:
        return all(each.is_met for each in self.expectations)


def run_examples(evaluator: Evaluator, pack: Pack) -> list[ExampleRun]:
    runs = []
    for example, span in read_examples(pack):
        try:
            run = evaluator.start(example.procedure, example.inputs, example.overrides)
            is_whole = any(name in _OF_THE_WHOLE for name in example.expect)
            outcome = evaluator.finish(run) if is_whole else evaluator.explain(run, ())
            found = [_expectation(outcome, example, name) for name in example.expect]
        except InputError as error:
            raise PackError(f"example '{example.id}': {error.message}", span, error.mend) from None
        runs.append(ExampleRun(example, span, found, list(run.trace)))
    return runs


def _expectation(outcome: Outcome, example: Example, name: str) -> Expectation:
    raw = example.expect[name]
    shown = format_value(raw, digits=10)
    if name in _OF_THE_WHOLE:
        governing = outcome.governing and outcome.governing.entry.name
        value = governing if name == "governing" else getattr(outcome, name)
        return Expectation(name, shown, format_value(value), _agrees(value, raw, example))
    entry = outcome.entry(name)
    if entry.problem:
        computed = f"{entry.problem.state}: {entry.problem}"
        return Expectation(name, shown, computed, raw == entry.problem.state)
    definition = replace(entry.definition, bounds=())
    if isinstance(entry.value, tuple) or not isinstance(entry.value, float | bool | str):
        raise InputError(f"'{name}' is no single value", mend="name one item or field of it")
    computed = format_value(plain_value(entry), definition.unit.symbol, 5)
    if raw in _STATES:
        return Expectation(name, shown, computed, False)
    wanted = definition.type if not name.endswith("]") else getattr(definition.type, "item", None)
    expected = ValueReader(outcome.program).read(definition, wanted or definition.type, raw, name)
    return Expectation(name, shown, computed, _agrees(entry.value, expected, example))


def _agrees(computed: Any, expected: Any, example: Example) -> bool:
    if isinstance(computed, float) and type(expected) in (int, float):
        return bool(
            computed == expected or abs(computed - expected) <= example.tolerance * abs(expected)
        )
    return bool(computed == expected)
