"""The commands on a job."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from ruleengine.api.job import job as check_job
from ruleengine.api.rule_set import load
from ruleengine.cli import options
from ruleengine.cli.output import Output, files_read
from ruleengine.jobs.file import read_job
from ruleengine.record.model import as_json
from ruleengine.report.formats import choose_format


def job(
    job_file: Annotated[Path, typer.Argument(metavar="JOB", help="A job file (TOML).")],
    code: options.Code = None,
    format: options.Format = None,
    output: options.OutputFile = None,
    language: options.Language = "en",
    detail: options.Detail = None,
) -> None:
    """Check the members and joints of a whole structure, and write one document or one record."""
    from ruleengine.report.job.document import job_document
    from ruleengine.report.job.summary import job_summary

    chosen = choose_format(format, output)
    result = check_job(job_file, code)
    is_brief = chosen == "text" and not (output or detail)
    out = Output(chosen, output, result.files_read)
    out.send(
        lambda: (
            job_summary(result.checked, language)
            if is_brief
            else job_document(result.checked, language, detail or "short")
        ),
        result.to_json,
    )
    out.finish(result.verdict)


def compare_job(
    job_file: Path, codes: Sequence[str], format: str, output: Path | None, language: str
) -> NoReturn:
    from ruleengine.api import job_checks
    from ruleengine.report.job.reruns import job_comparison

    read, rule_sets = read_job(job_file), list(map(load, codes))
    found = job_checks.compare_job(read, rule_sets)
    out = Output(format, output, [*map(read.path, read.names), *files_read(None, *rule_sets)])
    out.send(lambda: job_comparison(found, language), found.to_json)
    out.finish(found.verdict)


def verify_job(
    record_file: Path,
    job_file: Path | None,
    code: str | None,
    format: str,
    output: Path | None,
    language: str,
) -> NoReturn:
    from ruleengine.api import job_checks
    from ruleengine.report.job.reruns import job_verification

    found = job_checks.verify_job(record_file, code, job_file)
    folders = [record_file.parent, Path(), *([job_file.parent] if job_file else [])]
    named = [folder / name for folder in folders for name in found.digests]
    out = Output(format, output, [record_file, *filter(None, [job_file]), *named])
    out.send(lambda: job_verification(found, language), lambda: as_json(found.as_data()))
    out.finish(found.verdict)
