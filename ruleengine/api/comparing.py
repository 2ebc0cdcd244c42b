"""Comparing rule sets, on a case or without one."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ruleengine.api.result import Result
from ruleengine.api.rule_set import RuleSet, load
from ruleengine.errors import InputError
from ruleengine.evaluate.values import find_definition
from ruleengine.inputs.case import Case, read_case
from ruleengine.record.steps import value_of, write_steps

if TYPE_CHECKING:
    from ruleengine.api.shown_comparisons import ShownComparison, ShownDifference


def _rule_set(code: str | RuleSet) -> RuleSet:
    return code if isinstance(code, RuleSet) else load(code)


def diff(first: str | RuleSet, second: str | RuleSet) -> "ShownDifference":
    """The rules that were changed, added, withdrawn or renumbered."""
    from ruleengine.api.shown_comparisons import ShownDifference
    from ruleengine.comparing.difference import difference

    found = difference(_rule_set(first).program, _rule_set(second).program)
    return ShownDifference(found.first, found.second, found.changes)


def compare(
    case: Case | str | Path, codes: Sequence[str | RuleSet], results: Sequence[str] = ()
) -> "ShownComparison":
    """A case under each rule set, and the causes of each difference from the first.

    `results` names values to explain besides the utilisation and the headline results.
    """
    from ruleengine.api.shown_comparisons import ShownComparison
    from ruleengine.comparing.causes import OVERALL, attribute
    from ruleengine.comparing.comparison import Entrant

    if len(codes) < 2:
        raise InputError("a comparison needs two rule sets", mend="name them: --codes A,B")
    rule_sets = [_rule_set(code) for code in codes]
    case = case if isinstance(case, Case) else read_case(case)
    runs = [_run(rules, case, rule_sets) for rules in rule_sets]
    for name in (name for name in results if not any(_knows(r, case, name) for r in rule_sets)):
        runs[0][0].outcome.entry(name)
    names = list(
        dict.fromkeys([*(name for run, _ in runs for name in run.record.values), *results])
    )
    entrants: list[Entrant] = []
    for rules, (result, ignored) in zip(rule_sets, runs, strict=True):
        outcome = result.outcome
        entries = {name: outcome.entry(name) for name in names if _knows(rules, case, name)}
        values = {name: value_of(entry) for name, entry in entries.items() if not entry.problem}
        steps = {step.name: step for step in write_steps(rules.program, outcome.run.trace)}
        found = attribute(runs[0][0].outcome, outcome, [OVERALL, *names]) if entrants else []
        entrants.append(Entrant(rules.name, result.record, values, steps, ignored, found))
    return ShownComparison(entrants)


def _knows(rules: RuleSet, case: Case, name: str, as_input: bool = False) -> bool:
    with case.locating_errors("procedure"):
        scope = rules.program.scope(case.procedure)
    try:
        return (
            name in scope.inputs if as_input else bool(find_definition(rules.program, scope, name))
        )
    except InputError:
        return False


def narrowed(rules: RuleSet, case: Case, among: Sequence[RuleSet]) -> tuple[Case, list[str]]:
    """The case without what only other rule sets know, and the names of that.

    What none of them knows stays in, to be refused as usual.
    """

    def is_foreign(name: str, as_input: bool) -> bool:
        known = [each for each in among if _knows(each, case, name, as_input)]
        return bool(known) and rules not in known

    own = rules.adopt(case)
    inputs = {name: value for name, value in own.inputs.items() if not is_foreign(name, True)}
    overrides = {
        name: value for name, value in own.overrides.items() if not is_foreign(name, False)
    }
    ignored = [name for name in (*own.inputs, *own.overrides) if name not in inputs | overrides]
    load_cases = {
        key: {name: value for name, value in values.items() if not is_foreign(name, True)}
        for key, values in own.load_cases.items()
    }
    ignored += {
        name: None
        for key, values in own.load_cases.items()
        for name in values
        if name not in load_cases[key]
    }
    return replace(own, inputs=inputs, overrides=overrides, load_cases=load_cases), ignored


def _run(rules: RuleSet, case: Case, among: Sequence[RuleSet]) -> tuple[Result, list[str]]:
    own, ignored = narrowed(rules, case, among)
    return rules.check_case(own), ignored
