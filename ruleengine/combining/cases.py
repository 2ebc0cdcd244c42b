"""A case that gives its forces by action, as one load case for each combination."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ruleengine import limits
from ruleengine.combining.actions import Actions
from ruleengine.combining.description import combining_of
from ruleengine.combining.enumeration import Combination, combinations_of
from ruleengine.combining.sums import recipes_of
from ruleengine.errors import InputError, suggest
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.evaluate.values import ValueReader
from ruleengine.inputs.case import Case
from ruleengine.language.types import NumberType
from ruleengine.language.units import LENGTH
from ruleengine.rules.model import Scope
from ruleengine.rules.packs import Pack


def actions_of(evaluator: Evaluator, packs: Sequence[Pack], case: Case) -> Actions:
    if not case.actions:
        mend = 'add a table [actions], with lines such as G1 = { kind = "permanent" }'
        raise InputError(
            f"{case.source.path if case.source else 'the case'} declares no actions", mend=mend
        )
    if (combining := combining_of(packs)) is None:
        raise InputError(
            f"{evaluator.program.name} has no combinations of actions", mend="give design forces"
        )
    return Actions(evaluator, combining, case)


def checked_combinations(actions: Actions, case: Case) -> list[Combination]:
    usual = [name for name, each in actions.combining.situations.items() if each.checked]
    with case.locating_errors():
        found = combinations_of(actions, case, case.situations or usual)
    if not found:
        raise InputError(
            "no combination is of a situation that is checked",
            mend='name those to check: situations = ["…"]',
        )
    if case.combinations and not case.situations:
        _refuse_unchecked_actions(case, {each.name for each in found})
    return found


def _refuse_unchecked_actions(case: Case, checked: Container[str]) -> None:
    """An action that stands only in the user's service combinations would be lost under a pass."""
    tables = enumerate(case.combinations, 1)
    named = {a for at, own in tables if str(own.get("name", at)) in checked for a in own["factors"]}
    for name in (name for name in case.actions if name not in named):
        message = f"the action {name} is in no combination that is checked"
        raise InputError(message, mend="add it to one, with 0 if that is meant")


def force_names(scope: Scope) -> set[str]:
    """The inputs that add up: those that the clauses call actions, or else all with a force in them."""
    stated = {
        n.name
        for each in scope.relevance
        if each.is_action and not each.condition
        for n in each.names
    }
    stated = stated or {
        n.name for claim in scope.claims if claim.kind == "loading" for n in claim.inputs
    }
    numbers = {
        name: each for name, each in scope.inputs.items() if isinstance(each.type, NumberType)
    }
    return {
        name
        for name, each in numbers.items()
        if (each.unit.dimension.exponents[0] and (name in stated or not stated))
        or (name in stated and each.unit.dimension == LENGTH)
    }


def refuse_plain_forces(case: Case, names: Container[str]) -> None:
    with case.locating_errors():
        for name in (name for name in case.inputs if name in names):
            message = f"{name} belongs to no action, though the forces are given by action"
            raise InputError(message, mend="give it by action too").about("inputs", name)


def combined(evaluator: Evaluator, packs: Sequence[Pack], case: Case) -> Case:
    """Unchanged if it gives no force by action, as a case for a table does not."""
    with case.locating_errors("procedure"):
        scope = evaluator.program.scope(case.procedure)
    actions, names = actions_of(evaluator, packs, case), force_names(scope)
    tables = {
        name: own for name, own in case.inputs.items() if name in names and isinstance(own, Mapping)
    }
    inputs = {name: own for name, own in case.inputs.items() if name not in tables}
    forces = _forces(evaluator, scope, actions, case, tables)
    if not forces:
        return case
    if case.load_cases:
        raise InputError(
            "a case cannot have both load cases and forces by action", mend="keep one of them"
        )
    refuse_plain_forces(replace(case, inputs=inputs), forces)
    unsigned = [
        name
        for name, own in forces.items()
        if any(own[a] and actions.declared[a].modal for a in own)
    ]
    load_cases: dict[str, dict[str, Any]] = {}
    worked = {}
    for combination in checked_combinations(actions, case):
        for recipe in recipes_of(actions, combination, scope, list(forces), unsigned):
            sums = worked[recipe.name] = recipe.worked(scope, forces)
            load_cases[recipe.name] = {each.name: each.written for each in sums.sums} | {
                **recipe.constants
            }
            if len(load_cases) > limits.LOAD_CASES:
                message = f"a single case is checked in at most {limits.LOAD_CASES:,} combinations"
                raise InputError(message, mend="group its actions, or give its forces as a table")
    return replace(
        case,
        inputs=inputs,
        load_cases=load_cases,
        actions={},
        combinations=(),
        situations=(),
        worked=worked,
    )


def _forces(
    evaluator: Evaluator,
    scope: Scope,
    actions: Actions,
    case: Case,
    tables: Mapping[str, Mapping[str, Any]],
) -> dict[str, dict[str, float]]:
    """By the name of the force and then of the action, in base units."""
    written = [
        (n, a.name, raw, ("actions", a.name))
        for a in actions.declared.values()
        for n, raw in a.forces.items()
    ]
    written += [
        (name, action, raw, ("inputs", name))
        for name, own in tables.items()
        for action, raw in own.items()
    ]
    reader = ValueReader.for_values(evaluator.program, case.inputs, case.actions)
    forces: dict[str, dict[str, float]] = {}
    for name, action, raw, key in written:
        with case.locating_errors(*key):
            if action not in actions.declared:
                raise InputError(
                    f"no action '{action}' is declared", mend=suggest(action, actions.declared)
                )
            if name not in force_names(scope):
                raise InputError(
                    f"action {action}: {name} is no force", mend="give it under [inputs]"
                )
            if action in forces.setdefault(name, {}):
                raise InputError(f"{name} of {action} is given twice", mend="remove one")
            # Only the sum need lie within the input's range.
            free = replace(scope.definitions[name], bounds=())
            forces[name][action] = reader.read(free, free.type, raw, name)
    given = {action for own in forces.values() for action in own}
    with case.locating_errors():
        for name in (name for name in actions.declared if forces and name not in given):
            raise InputError(f"action {name} has no force", mend="give it one, even zero").about(
                "actions", name
            )
    return forces
