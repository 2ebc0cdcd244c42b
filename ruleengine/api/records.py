"""Checking stored records."""

from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

from ruleengine.api.rule_set import RuleSet, load
from ruleengine.errors import PackError, RuleEngineError
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.inputs.case import Case
from ruleengine.jobs.record import is_job_record
from ruleengine.record.storage import read_record
from ruleengine.verifying.arithmetic import discrepancies
from ruleengine.verifying.replay import Replay, Verification


def verify(path: str | Path, code: str | None = None, *, job: str | Path | None = None) -> Any:
    """Redo a record's arithmetic, and rerun its case on today's packs or on `code`.

    The record of a job gives a JobVerification; `job` names its file, if that has moved.
    """
    if is_job_record(path):
        from ruleengine.api.job_checks import verify_job

        return verify_job(Path(path), code, Path(job) if job else None)
    return verify_case(path, code)


def verify_case(path: str | Path, code: str | None = None) -> Verification:
    record = read_record(path)
    asked = load(code) if code else None
    load_cases = {each.name: each.inputs for each in record.load_cases}
    inputs = {} if load_cases else record.inputs
    case = Case(record.procedure, inputs, record.overrides, record.title, load_cases=load_cases)
    try:
        rules = asked or _rules_near(record.code, Path(path))
        rules = _without_relevance(rules) if record.version == 1 else rules
        replay = Replay(record, rules.check_case(case).record)
    except RuleEngineError as error:
        return Verification(record, discrepancies(record), None, error.message)
    return Verification(record, discrepancies(record), replay)


def _without_relevance(rules: RuleSet) -> RuleSet:
    """A record of version 1 was made when an unused input did not change the verdict."""
    found = copy(rules)
    found.evaluator = Evaluator(replace(rules.program, relevance={}))
    return found


def _rules_near(code: str, record: Path) -> RuleSet:
    """A record holds no path of the machine, so a pack's folder is sought beside it, then here."""
    try:
        return load(code, record.parent)
    except PackError:
        return load(code)
