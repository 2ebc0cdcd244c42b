"""The actions that a case declares, and the factor that the clauses give each of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from ruleengine import limits
from ruleengine.combining.description import Combining
from ruleengine.errors import InputError, RuleEngineError, suggest
from ruleengine.evaluate.evaluator import Evaluator, Outcome
from ruleengine.inputs.case import Case
from ruleengine.record.combination import Factor
from ruleengine.record.steps import write_steps
from ruleengine.rules.model import GLOBAL

# Keys of an action that steer the enumeration, with their types; the scope takes the others.
_OWN_KEYS = {"group": str, "source": str, "reversible": bool, "modal": bool, "title": str}
ASKED = ("situation", "expression", "role")


@dataclass(frozen=True, eq=False)
class Action:
    """Actions of one `group` never act together. Permanent ones of one `source` help or harm together."""

    name: str
    nature: str
    inputs: Mapping[str, Any]
    forces: Mapping[str, Any]
    group: str = ""
    source: str = ""
    reversible: bool = False
    modal: bool = False
    title: str = ""


class Actions:
    def __init__(self, evaluator: Evaluator, combining: Combining, case: Case) -> None:
        self._evaluator, self.combining, self._case = evaluator, combining, case
        program = evaluator.program
        self._scope, general = program.scope(combining.scope), program.scopes[GLOBAL].definitions
        self._overrides = {name: each for name, each in case.overrides.items() if name in general}
        self._forces = program.scope(case.procedure).inputs if case.procedure else {}
        self.factor = cache(self._factor)
        if len(case.actions) > limits.ACTIONS:
            raise InputError(f"a case declares at most {limits.ACTIONS} actions", mend="merge some")
        self.declared = {name: self._action(name, own) for name, own in case.actions.items()}
        if len({name.casefold() for name in self.declared}) < len(self.declared):
            raise InputError(
                "two actions have names that differ only in letter case", mend="rename one"
            )

    def _action(self, name: str, given: Mapping[str, Any]) -> Action:
        known = [each for each in self._scope.inputs if each not in ASKED]
        with self._case.locating_errors():
            for key, value in given.items():
                if key not in (*_OWN_KEYS, *known, *self._forces):
                    raise self._refusal(
                        name,
                        f"unknown key '{key}'",
                        suggest(key, [*known, *_OWN_KEYS, *self._forces]),
                    )
                if key in _OWN_KEYS and not isinstance(value, _OWN_KEYS[key]):
                    wanted = "true or false" if _OWN_KEYS[key] is bool else "a text in quotes"
                    raise self._refusal(name, f"{key} must be {wanted}", "")
        inputs = {key: value for key, value in given.items() if key in known}
        own = {key: value for key, value in given.items() if key in _OWN_KEYS}
        forces = {key: value for key, value in given.items() if key not in inputs | own}
        nature = self._value(name, inputs, "nature").results["nature"].value
        if own.get("modal") and nature != "seismic":
            raise self._refusal(
                name, "only a seismic action can be modal", "write reversible = true"
            )
        return Action(name, nature, inputs, forces, **own)

    def _refusal(self, action: str, message: str, mend: str) -> InputError:
        return InputError(f"action {action}: {message}", mend=mend).about("actions", action)

    def _value(self, action: str, inputs: Mapping[str, Any], name: str) -> Outcome:
        with self._case.locating_errors():
            try:
                run = self._evaluator.start(self._scope.name, inputs, self._overrides)
            except RuleEngineError as error:
                raise self._refusal(action, error.message, error.mend) from None
            found = self._evaluator.explain(run, [name])
            if problem := found.results[name].problem:
                raise self._refusal(
                    action, str(problem), "add it to the action" if problem.needs else ""
                )
        return found

    def expressions(self, situation: str) -> int:
        return int(
            self._value("", {"situation": situation}, "expressions").results["expressions"].value
        )

    def _factor(self, action: Action, situation: str, expression: int, role: str) -> Factor:
        asked = dict(zip(ASKED, (situation, expression, role), strict=True))
        found = self._value(action.name, {**action.inputs, **asked}, "factor")
        steps = {step.name: step for step in write_steps(found.program, found.trace)}
        # The last step only passes on that of the situation, which has the clause.
        step = steps.get(steps["factor"].formula, steps["factor"])
        shown = steps.get(step.formula, step)
        return Factor(
            action=action.name,
            factor=round(found.results["factor"].value, 12),
            formula=step.formula if shown.kind != "value" or shown is step else shown.formula,
            citation=f"{step.citation} {step.reference}".strip(),
            unconfirmed=sorted(
                {each.citation for each in steps.values() if "unconfirmed" in each.flags}
            ),
        )
