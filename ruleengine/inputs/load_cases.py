"""Runs each load case of a case, and finds the one that governs."""

from collections.abc import Sequence

from ruleengine.evaluate.evaluator import Evaluator, Outcome, gravity_of
from ruleengine.evaluate.frames import Run
from ruleengine.inputs.case import Case


def start_run(evaluator: Evaluator, case: Case) -> Run:
    with case.locating_errors():
        return evaluator.start(case.procedure, case.inputs, case.overrides)


def run_load_cases(evaluator: Evaluator, case: Case) -> list[tuple[Case, Outcome]]:
    return [(each, evaluator.finish(start_run(evaluator, each))) for each in case.separated()]


def governing_run(runs: Sequence[tuple[Case, Outcome]]) -> tuple[Case, Outcome]:
    return max(runs, key=lambda run: gravity_of(run[1].verdict, run[1].utilisation))
