"""The command that lists the combinations of a case's actions."""

import io
from collections.abc import Sequence
from typing import Annotated

import typer

from ruleengine.api.rule_set import rules_for
from ruleengine.cli import options
from ruleengine.cli.output import Output, files_read, say
from ruleengine.combining.enumeration import Combination
from ruleengine.inputs.case import read_case
from ruleengine.report.combinations import combination_list, combinations_json
from ruleengine.report.formats import FORMATS, choose_format
from ruleengine.report.wording import Wording


def combine(
    case_file: options.CaseFile,
    code: options.Code = None,
    settings: options.Settings = None,
    situations: Annotated[
        list[str] | None, typer.Option("--situation", help="Only this one, such as fundamental.")
    ] = None,
    format: Annotated[
        str | None, typer.Option("--format", help="text, json, csv, tsv, md, html, pdf or docx.")
    ] = None,
    output: options.OutputFile = None,
    language: options.Language = "en",
) -> None:
    """List the combinations of the actions that a case declares."""
    case = read_case(case_file)
    rules = rules_for(case, code)
    case = options.with_settings(case, [rules] * bool(case.procedure), settings or ())
    found = rules.combinations(case, options.listed(situations))
    out = Output(
        choose_format(format, output, (*FORMATS, "csv", "tsv")), output, files_read(case, rules)
    )
    if out.format in ("csv", "tsv"):
        out.write(_as_table(found, list(case.actions), "," if out.format == "csv" else "\t"))
    else:
        wording = Wording.of(language, rules.program.translations)
        out.send(
            lambda: combination_list(case.title, wording(rules.title), found, wording),
            lambda: combinations_json(rules.name, found),
        )
    if output:
        say(f"wrote {output}")


def _as_table(combinations: Sequence[Combination], actions: Sequence[str], separator: str) -> bytes:
    import polars as pl

    from ruleengine.report.writers.result_files import write_csv

    columns = {
        "combination": [each.name for each in combinations],
        "situation": [each.situation for each in combinations],
    }
    factors = {name: [each.factors.get(name, 0.0) for each in combinations] for name in actions}
    file = io.BytesIO()
    write_csv(file, [pl.DataFrame(columns | factors)], separator)
    return file.getvalue()
