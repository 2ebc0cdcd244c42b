"""Writes the starting point of an annex from the national choices that a code marks."""

import os.path
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from ruleengine.inputs.examples import read_examples
from ruleengine.inputs.template import accepted_values
from ruleengine.language import tree
from ruleengine.rules.finding import installed_rule_sets
from ruleengine.rules.model import Definition, Program, TableDefinition
from ruleengine.rules.packs import Pack
from ruleengine.toml import toml_lines, toml_value

_HOW_TO = """\
# Every national choice of the code, with its recommended value.
# To make a choice, remove the # before its lines and change the value. Leave the others as they are:
# results then say that the recommended value stands in. Check the pack with: ruleengine lint FOLDER
"""


def annex_template(
    program: Program, stack: Sequence[Pack], folder: Path, country: str
) -> dict[str, str]:
    code = next(pack for pack in stack if pack.layer == program.code)
    namesake = installed_rule_sets().get(code.manifest.name)
    is_installed = namesake is not None and namesake.folder == code.folder
    extends = (
        code.manifest.name
        if is_installed
        else "./" + Path(os.path.relpath(code.folder, folder)).as_posix()
    )
    name = re.sub(r"[^A-Za-z0-9_.-]+", "-", folder.absolute().name).strip("_.-") or "annex"
    manifest = [
        f"name = {toml_value(name)}",
        f"title = {toml_value(f'Annex {name}')}",
        'kind = "annex"',
        "format = 2",
        f"extends = {toml_value([extends])}",
        "# A national annex names its country. An office's own layer names none, and can follow one.",
        f"country = {toml_value(country)}",
        "",
        "[sources]",
        '# decree = "What you read. In a clause, claim it with: evidence source decree"',
    ]
    return {
        "pack.toml": "\n".join(manifest) + "\n",
        "choices.clause": "\n".join([_HOW_TO, *_choices(program, name)]),
        "examples/examples.toml": _example(stack[-1]) or _example(code),
    }


def _choices(program: Program, name: str) -> Iterator[str]:
    rules: list[Definition | TableDefinition] = [
        *program.own_definitions(),
        *program.tables.values(),
    ]
    national = sorted((rule for rule in rules if rule.national), key=lambda rule: rule.origin.place)
    for document, of_document in groupby(national, lambda rule: rule.origin.clause.document):
        yield f'document "Annex {name} to {document}"\n'
        for (clause, scope), choices in groupby(
            of_document, lambda r: (r.origin.clause, getattr(r, "scope", ""))
        ):
            lines = [f'clause {clause.number} "{clause.title}"']
            lines += [textwrap.indent(_choice(rule), "  ") for rule in choices]
            if scope:
                word = "procedure" if program.scopes[scope].is_procedure else "scope"
                lines = [f"{word} {scope}", *(textwrap.indent(line, "  ") for line in lines)]
            yield "\n".join(lines) + "\n"


def _choice(rule: Definition | TableDefinition) -> str:
    if isinstance(rule, TableDefinition):
        table = rule.table
        keys = ", ".join(f"{key.mode} {key.name}".removeprefix("exact ") for key in table.keys)
        rows = [[column.heading for column in table.columns], *map(table.written, table.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        body = (f"  | {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
        about, text = rule.description, "\n".join([f"replace table {rule.name}({keys})", *body])
    else:
        assert rule.body is not None
        about = f"{rule.description}. Allowed: {accepted_values(rule)}"
        text = f"set {rule.name} = {rule.body.span.text}"
        if tree.literal_value(rule.body) is None:
            formula = (line.strip() for line in rule.body.span.text.splitlines())
            text = "\n  ".join([f"replace {rule.name} =", *formula])
    return f"## {about}\n{textwrap.indent(text, '# ')}"


def _example(pack: Pack) -> str:
    examples = [example for example, _ in read_examples(pack) if not example.overrides]
    if not examples:
        return ""
    example = examples[0]
    lines = [
        "# Run it with: ruleengine test FOLDER",
        "# These figures hold for the recommended values. Put in those of a calculation of your own.",
        "",
        "[[example]]",
        'id = "first"',
        f"source = {toml_value(example.source)}",
        f"procedure = {toml_value(example.procedure)}",
    ]
    for table, values in (("inputs", example.inputs), ("expect", example.expect)):
        lines += [f"[example.{table}]", *toml_lines(values)]
    return "\n".join(lines) + "\n"
