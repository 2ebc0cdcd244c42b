"""Runs a job again: to verify its record, or under other rule sets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ruleengine.api.comparing import narrowed
from ruleengine.api.job_run import JobRun
from ruleengine.api.rule_set import RuleSet, load
from ruleengine.errors import InputError, RuleEngineError
from ruleengine.inputs.case import Case, read_case
from ruleengine.jobs.changes import (
    Change,
    JobComparison,
    Reason,
    changed_items,
    check_reason,
    factor_reasons,
    rule_reasons,
)
from ruleengine.jobs.file import Job, read_job
from ruleengine.jobs.parts import CheckedJob, Item
from ruleengine.jobs.record import read_job_record
from ruleengine.jobs.replay import JobVerification, job_discrepancies
from ruleengine.report.job.record import job_record


def verify_job(
    path: Path, code: str | None = None, job_file: Path | None = None
) -> JobVerification:
    """A record holds no path of the machine, so its job is sought beside it, then here."""
    record = read_job_record(path)
    problems, name = list(job_discrepancies(record)), Path(record.job).name
    asked = load(code) if code else record.code
    found = job_file or next((p for p in (path.parent / name, Path(name)) if p.is_file()), None)
    if found is None:
        obstacle = "the job is neither beside the record nor here; name it with --job"
        return JobVerification(record, problems, {}, None, obstacle)
    digests: dict[str, str] = {}
    try:
        job = read_job(found)
        digests = {
            record.job if at == 0 else n: d for at, (n, d) in enumerate(job.digests().items())
        }
        fresh = job_record(JobRun(job, asked).check()).model_copy(update={"files": digests})
    except RuleEngineError as error:
        return JobVerification(record, problems, digests, None, error.message)
    return JobVerification(record, problems, digests, fresh)


def compare_job(job: Job, rule_sets: Sequence[RuleSet]) -> JobComparison:
    rules = {each.name: each for each in rule_sets}
    if len(rules) < 2:
        raise InputError("a comparison needs two rule sets", mend="name them: --codes A,B")
    jobs = {name: JobRun(job, each, rule_sets).check(works=False) for name, each in rules.items()}
    causes = _Causes(jobs, rules)
    changes = [
        Change(each.title, items, causes.of(number, items))
        for number, each in enumerate(next(iter(jobs.values())).parts)
        for items in changed_items({name: own.parts[number] for name, own in jobs.items()})
    ]
    return JobComparison(jobs, changes)


class _Causes:
    """The forces that govern under the worse rules are checked under the better ones too."""

    def __init__(self, jobs: Mapping[str, CheckedJob], rules: Mapping[str, RuleSet]) -> None:
        self._jobs, self._rules = jobs, rules
        # Tracing takes a run for each rule that differs, so like members share it.
        self._traced: dict[object, list[Reason]] = {}

    def of(self, number: int, items: Mapping[str, Item]) -> list[Reason]:
        better, *_, worse = sorted(items, key=lambda code: items[code].gravity)
        item, pair = items[worse], {code: self._rules[code] for code in (better, worse)}
        if item.verdict != item.checked:
            return [Reason("", str(gap), {}) for gap in item.gaps]
        case = self._case(number, item, worse)
        results = {
            code: rules.check_case(narrowed(rules, case, list(pair.values()))[0])
            for code, rules in pair.items()
        }
        checks = {code: each.checks for code, each in results.items()}
        own = check_reason(item, checks)
        if results[better].verdict == results[worse].verdict:
            parts = {code: self._jobs[code].parts for code in pair}
            other = replace(own, description="The forces or the inputs of this check differ")
            return list(factor_reasons(parts, worse, item)) or [other]
        ratios = [
            c for each in checks.values() for c in each if c.name == item.check and c.utilisation
        ]
        if len(ratios) < len(pair):
            return [own]
        kind = number, item.section or item.name, item.check, better, worse
        if kind not in self._traced:
            outcomes = {code: each.outcome for code, each in results.items()}
            self._traced[kind] = list(rule_reasons(outcomes, own.name))
        return self._traced[kind] or [own]

    def _case(self, number: int, item: Item, code: str) -> Case:
        if item.row:
            return item.row[0].case_of(item.row[1])
        checked, rules = self._jobs[code], self._rules[code]
        whole = read_case(checked.job.path(checked.parts[number].case))
        if not (whole.load_cases or whole.actions):
            return whole
        return rules.check_case(narrowed(rules, whole, list(self._rules.values()))[0]).case
