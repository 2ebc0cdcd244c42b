"""Commands that start from a stored record."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from ruleengine.api import records
from ruleengine.cli import options
from ruleengine.cli.job import verify_job
from ruleengine.cli.output import Output
from ruleengine.errors import InputError
from ruleengine.inputs.case import CaseFile
from ruleengine.jobs.record import is_job_record
from ruleengine.record.model import Record, as_json
from ruleengine.record.storage import read_record
from ruleengine.report.calculation import calculation, usual_detail
from ruleengine.report.formats import choose_format
from ruleengine.report.verification import verification
from ruleengine.verifying.arithmetic import discrepancies

RecordFile = Annotated[Path, typer.Argument(metavar="RECORD", help="The JSON that check wrote.")]


def verify(
    record_file: RecordFile,
    code: options.Code = None,
    format: options.Format = None,
    output: options.OutputFile = None,
    language: options.Language = "en",
    job_file: Annotated[
        Path | None, typer.Option("--job", help="The job of the record, if it has moved.")
    ] = None,
) -> None:
    """Redo a record's arithmetic, and rerun its case or its job on today's packs."""
    if is_job_record(record_file):
        verify_job(record_file, job_file, code, choose_format(format, output), output, language)
    if job_file:
        raise InputError(f"{record_file} is no record of a job", mend="leave out --job")
    out = Output(choose_format(format, output), output, [record_file])
    found = records.verify_case(record_file, code)
    out.send(lambda: verification(found, language), lambda: as_json(found.as_data()))
    out.finish(found.verdict)


def report(
    record_file: RecordFile,
    format: options.Format = None,
    output: options.OutputFile = None,
    language: options.Language = "en",
    detail: options.Detail = None,
) -> None:
    """Write the report of a stored record, which needs no pack."""
    out = Output(choose_format(format, output), output, [record_file])
    if is_job_record(record_file):
        raise InputError(
            f"{record_file} is the record of a job", mend="write its document with: ruleengine job"
        )
    record = read_record(record_file)
    for found in discrepancies(record)[:1]:
        message = f"{record_file} does not add up at {found.name}: {found.message}"
        raise InputError(message, mend="see all of it with: ruleengine verify")
    shown = detail or usual_detail(out.format)
    out.send(lambda: calculation(record, language, shown), record.to_json)
    out.finish(record.verdict)


def schema(
    what: Annotated[Literal["record", "case"], typer.Argument(help="record or case.")],
    output: options.OutputFile = None,
) -> None:
    """Print the JSON Schema of records or of case files."""
    found = (Record if what == "record" else CaseFile).model_json_schema()
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    Output("json", output).write((json.dumps(dialect | found, indent=1) + "\n").encode())
