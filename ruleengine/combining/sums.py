"""The forces of a combination, from those of its actions. It serves numbers and arrays alike."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from ruleengine.combining.actions import Actions
from ruleengine.combining.enumeration import Combination
from ruleengine.record.combination import Addend, Sum, Worked
from ruleengine.rules.model import Scope


@dataclass(frozen=True)
class Recipe:
    """One combination as a procedure takes it.

    `sums` gives, for each input, the force that it comes from and the factor on each action.
    The actions in `unsigned` count by their size. `constants` are further inputs.
    """

    name: str
    combination: Combination
    sums: Mapping[str, tuple[str, Mapping[str, float]]]
    constants: Mapping[str, str | bool] = field(default_factory=dict)

    def addends(
        self, name: str, forces: Mapping[str, Mapping[str, Any]]
    ) -> Iterator[tuple[str, float, Any]]:
        """`forces` is by the name of the force and then of the action."""
        force, factors = self.sums[name]
        for action, factor in factors.items():
            if (value := forces[force].get(action)) is not None:
                yield action, factor, abs(value) if action in self.combination.unsigned else value

    def total(self, name: str, forces: Mapping[str, Mapping[str, Any]]) -> Any:
        return sum((factor * value for _, factor, value in self.addends(name, forces)), 0.0)

    def worked(self, scope: Scope, forces: Mapping[str, Mapping[str, float]]) -> Worked:
        sums = []
        for name in self.sums:
            unit = scope.definitions[name].unit
            addends = [
                Addend(action=action, factor=factor, value=_tidy(unit.from_base(value)))
                for action, factor, value in self.addends(name, forces)
                if value
            ]
            total = _tidy(sum(each.factor * each.value for each in addends))
            sums.append(Sum(name=name, unit=unit.symbol, value=total, addends=addends))
        combination = self.combination
        return Worked(
            name=self.name,
            situation=combination.situation,
            factors=list(combination.terms),
            sums=sums,
        )


def _tidy(value: float) -> float:
    return float(f"{value:.12g}") + 0.0


def recipes_of(
    actions: Actions,
    combination: Combination,
    scope: Scope,
    forces: Sequence[str],
    unsigned: Sequence[str],
) -> Iterator[Recipe]:
    """`unsigned` are the forces that a modal action has. Each takes both signs, unless the clauses see to that."""
    combining, factors, inputs = actions.combining, combination.factors, scope.inputs
    quake = {name: f for name, f in factors.items() if actions.declared[name].nature == "seismic"}
    parts = {
        force: names
        for force, names in combining.seismic.parts.items()
        if quake and force in forces and all(name in inputs for name in names)
    }
    constants: dict[str, str | bool] = {}
    if combining.situation_input in inputs:
        constants[combining.situation_input] = combination.situation
    if parts and combining.seismic.unsigned_input in inputs:
        constants[combining.seismic.unsigned_input] = bool(combination.unsigned)
    sizes = {name: abs(factors[name]) for name in combination.unsigned}
    # A size can stand as the whole seismic part only if no signed action shares that part.
    is_sized = sizes.keys() == quake.keys() and combining.seismic.unsigned_input in constants
    signed = [force for force in unsigned if sizes and not (is_sized and force in parts)]
    if not is_sized and combining.seismic.unsigned_input in constants:
        constants[combining.seismic.unsigned_input] = False
    for senses in product((1, -1), repeat=len(signed)):
        sums: dict[str, tuple[str, Mapping[str, float]]] = {}
        for force in forces:
            sense = dict(zip(signed, senses, strict=True)).get(force, 1)
            own = factors | {name: sense * size for name, size in sizes.items()}
            if force in parts:
                sums[parts[force][0]] = force, {n: f for n, f in own.items() if n not in quake}
                sums[parts[force][1]] = force, {n: f for n, f in own.items() if n in quake}
            else:
                sums[force] = force, own
        marks = "".join("+" if sense > 0 else "-" for sense in senses)
        yield Recipe(f"{combination.name} {marks}".strip(), combination, sums, constants)
