"""Commands that set rule sets against each other."""

from typing import Annotated

import typer

from ruleengine.api import comparing
from ruleengine.api.rule_set import load
from ruleengine.cli import options
from ruleengine.cli.job import compare_job
from ruleengine.cli.output import Output, files_read, say
from ruleengine.errors import InputError
from ruleengine.jobs.file import is_job_file
from ruleengine.report.formats import choose_format


def compare(
    case_file: options.CaseFile,
    codes: options.Codes = None,
    results: options.Results = None,
    settings: options.Settings = None,
    format: options.Format = None,
    output: options.OutputFile = None,
    language: options.Language = "en",
) -> None:
    """Check a case or a job under several rule sets, and give the causes of each difference."""
    from ruleengine.report.comparison import comparison

    chosen = choose_format(format, output)
    if is_job_file(case_file):
        if results or settings:
            raise InputError("--result and --set are for a single case", mend="leave them out")
        compare_job(case_file, options.listed([codes or ""]), chosen, output, language)
    case, rule_sets = options.open_case_under(case_file, codes, settings)
    found = comparing.compare(case, rule_sets, results or ())
    out = Output(chosen, output, files_read(case, *rule_sets))
    out.send(lambda: comparison(found, language), found.to_json)
    out.finish(found.verdict)


def diff(
    first: Annotated[str, typer.Argument(metavar="A", help="A rule set.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another.")],
    format: options.Format = None,
    output: options.OutputFile = None,
    language: options.Language = "en",
) -> None:
    """List the rules that differ between two rule sets, and the checks that each reaches."""
    from ruleengine.report.difference import difference

    chosen, rule_sets = choose_format(format, output), [load(first), load(second)]
    found = comparing.diff(*rule_sets)
    Output(chosen, output, files_read(None, *rule_sets)).send(
        lambda: difference(found, language), found.to_json
    )
    if output:
        say(f"wrote {output}")
