"""A case whose actions can be varied: the material of the tests of properties."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ruleengine.evaluate.arrays.columns import is_zero_if_left_out
from ruleengine.evaluate.evaluator import Evaluator, Verdict, holds
from ruleengine.evaluate.frames import Run
from ruleengine.language import tree
from ruleengine.language.statements import Claim
from ruleengine.language.types import NumberType
from ruleengine.rules.model import Definition, Scope


def actions_of(scope: Scope) -> list[str]:
    loads = {n.name for claim in scope.claims if claim.kind == "loading" for n in claim.inputs}
    return [name for name, each in scope.inputs.items() if name in loads or _is_action(each)]


def _is_action(definition: Definition) -> bool:
    has_force = definition.unit.dimension.exponents[0] != 0
    return isinstance(definition.type, NumberType) and has_force and is_zero_if_left_out(definition)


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

    def with_values(self, new: Mapping[str, float]) -> "Trial | None":
        """None if a value is outside the range of its input."""
        definitions = self.scope.definitions
        if all(bound.admits(new[name]) for name in new for bound in definitions[name].bounds):
            return replace(self, values={**self.values, **new})
        return None

    def scaled(self, names: Iterable[str], factor: float) -> "Trial | None":
        return self.with_values({name: self.values[name] * factor for name in names})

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
        units = {name: self.scope.definitions[name].unit for name in names}
        return ", ".join(
            f"{name} = {unit.from_base(self.values[name]):.6g} {unit.symbol}".rstrip()
            for name, unit in units.items()
        )

    def differences(self, other: "Trial") -> list[str]:
        return [name for name, value in self.values.items() if other.values.get(name) != value]
