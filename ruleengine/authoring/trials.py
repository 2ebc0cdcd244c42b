"""A case whose actions can be varied: the material of the tests of properties."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ruleengine.evaluate.arrays.columns import is_zero_if_left_out
from ruleengine.evaluate.evaluator import Evaluator, Verdict, holds
from ruleengine.evaluate.frames import GivenRecord, Run
from ruleengine.language import tree
from ruleengine.language.statements import Claim
from ruleengine.language.types import ListType, NumberType
from ruleengine.rules.model import Definition, Scope


def actions_of(scope: Scope) -> list[str]:
    loads = {n.name for claim in scope.claims if claim.kind == "loading" for n in claim.inputs}
    for statement in (each for each in scope.relevance if each.is_action):
        # A number that acts only under a condition, such as a span, is a size at other times.
        kinds = ListType if statement.condition else NumberType | ListType
        declared = (scope.inputs.get(each.name) for each in statement.names)
        loads |= {each.name for each in declared if each and isinstance(each.type, kinds)}
    return [name for name, each in scope.inputs.items() if name in loads or _is_action(each)]


def _is_action(definition: Definition) -> bool:
    return _holds_force(definition) and is_zero_if_left_out(definition)


def _holds_force(definition: Definition) -> bool:
    return isinstance(definition.type, NumberType) and definition.unit.dimension.exponents[0] != 0


@dataclass(frozen=True)
class Trial:
    """`values` and `overrides` are read already, so their numbers are in base units."""

    evaluator: Evaluator
    scope: Scope
    example: str
    values: Mapping[str, Any]
    overrides: Mapping[str, Any]

    def _start(self) -> Run:
        return Run(self.evaluator.compiler, self.scope, self.values, self.overrides)

    @cached_property
    def result(self) -> tuple[Verdict, float | None, int]:
        """The verdict, the utilisation and the number of steps that they took."""
        outcome = self.evaluator.finish(self._start())
        return outcome.verdict, outcome.utilisation, outcome.run.limit - outcome.run.budget

    @property
    def verdict(self) -> Verdict:
        return self.result[0]

    def with_values(self, new: Mapping[str, Any]) -> "Trial | None":
        """None if a value is outside the range of its input."""
        definitions = self.scope.definitions
        numbers = (name for name in new if not self.is_list(name))
        if all(bound.admits(new[name]) for name in numbers for bound in definitions[name].bounds):
            return replace(self, values={**self.values, **new})
        return None

    def scaled(self, names: Iterable[str], factor: float) -> "Trial | None":
        return self.with_values({name: self.times(self.values[name], factor) for name in names})

    def is_list(self, name: str) -> bool:
        return isinstance(self.scope.definitions[name].type, ListType)

    def times(self, value: Any, factor: float) -> Any:
        """Of a record, only the forces, moments and stresses grow."""
        if isinstance(value, list):
            return [self.times(item, factor) for item in value]
        if not isinstance(value, GivenRecord):
            return value * factor
        fields = self.evaluator.program.scopes[value.scope].definitions
        grown = {n: v * factor for n, v in value.values.items() if _holds_force(fields[n])}
        return replace(value, values={**value.values, **grown})

    def meets(self, claim: Claim) -> bool:
        """A claim whose condition reads a name that a layer has withdrawn no longer holds."""
        if claim.condition is None:
            return True
        visible = self.evaluator.program.visible(self.scope)
        withdrawn = {each.withdrawn.name for each in self.evaluator.program.withdrawals}
        read = {n.name for n in tree.walk(claim.condition) if isinstance(n, tree.Name | tree.Given)}
        if (read & withdrawn) - visible.keys():
            return False
        run = self._start()
        try:
            return holds(run.root, claim.condition)
        finally:
            run.release()

    def shown(self, names: Iterable[str]) -> str:
        return ", ".join(f"{name} = {self._text(self.scope, name, self.values)}" for name in names)

    def _text(self, scope: Scope, name: str, values: Mapping[str, Any]) -> str:
        unit = scope.definitions[name].unit

        def text(value: Any) -> str:
            if isinstance(value, list):
                return f"[{', '.join(map(text, value))}]"
            if isinstance(value, GivenRecord):
                inner = self.evaluator.program.scopes[value.scope]
                fields = (f"{n} = {self._text(inner, n, value.values)}" for n in value.values)
                return f"{{ {', '.join(fields)} }}"
            is_number = isinstance(value, float)
            return (
                f"{unit.from_base(value):.6g} {unit.symbol}".rstrip() if is_number else str(value)
            )

        return text(values[name])

    def differences(self, other: "Trial") -> list[str]:
        return [name for name, value in self.values.items() if other.values.get(name) != value]
