"""Runs a job again: to verify its record, or under other rule sets."""

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from ruleengine.api.comparing import compare, narrowed
from ruleengine.api.job_run import JobRun
from ruleengine.api.rule_set import RuleSet, load
from ruleengine.errors import InputError, RuleEngineError
from ruleengine.inputs.case import read_case
from ruleengine.jobs.changes import (
    Change,
    JobComparison,
    Reason,
    changed_items,
    factor_reasons,
    reasons_in,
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
    changes = [
        Change(each.title, items, _reasons(jobs, rules, number, items))
        for number, each in enumerate(next(iter(jobs.values())).parts)
        for items in changed_items({name: own.parts[number] for name, own in jobs.items()})
    ]
    return JobComparison(jobs, changes)


def _reasons(
    jobs: Mapping[str, CheckedJob],
    rules: Mapping[str, RuleSet],
    number: int,
    items: Mapping[str, Item],
) -> list[Reason]:
    """The forces that govern under the worse rules are checked under the better ones too."""
    better, *_, worse = sorted(items, key=lambda code: items[code].gravity)
    item, checked, pair = items[worse], jobs[worse], [rules[better], rules[worse]]
    if item.verdict != item.checked:
        return [Reason("", str(gap), {}) for gap in item.gaps]
    if item.row:
        case = item.row[0].case_of(item.row[1])
    else:
        whole = read_case(checked.job.path(checked.parts[number].case))
        case = rules[worse].check_case(narrowed(rules[worse], whole, pair)[0]).case
    found: list[Reason] = []
    with contextlib.suppress(InputError):
        found = reasons_in(compare(case, pair), item)
    models = {code: jobs[code].parts for code in (better, worse)}
    if found := found or list(factor_reasons(models, worse, item)):
        return found
    # The rules agree on these forces, so they differ in how the forces came about.
    checks = rules[worse].check_case(case).checks
    cited = next(({worse: each.citation} for each in checks if each.name == item.check), {})
    return [Reason(item.check or "", "The forces or the inputs of this check differ", cited)]
