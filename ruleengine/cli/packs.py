"""Commands for those who write packs."""

import os.path
from typing import Annotated

import typer

from ruleengine import limits
from ruleengine.api.rule_set import RuleSet, load
from ruleengine.authoring.examples import ExampleRun, run_examples
from ruleengine.authoring.labels import missing_labels
from ruleengine.authoring.lint import (
    cites_without_evidence,
    false_evidence,
    missing_translations,
    outdated_rules,
    silent_duties,
)
from ruleengine.cli import options
from ruleengine.cli.output import BAD_INPUT, EXIT_STATUS, say
from ruleengine.cli.properties import check_properties
from ruleengine.rules.finding import installed_rule_sets, is_path
from ruleengine.rules.packs import MANIFEST

Names = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PACK]...", help="Rule sets or folders. Default: all that are installed."
    ),
]


def _rule_sets(names: list[str] | None, code: str | None) -> list[RuleSet]:
    asked = [*(names or ()), *filter(None, [code])]
    return [load(_as_path_if_folder(name)) for name in asked or installed_rule_sets()]


def _as_path_if_folder(name: str) -> str:
    is_local = not is_path(name) and os.path.isfile(f"{name}/{MANIFEST}")  # noqa: PTH113
    return f"./{name}" if is_local and name not in installed_rule_sets() else name


def lint(
    names: Names = None,
    code: options.Code = None,
    strict: Annotated[bool, typer.Option("--strict", help="Treat warnings as errors.")] = False,
) -> None:
    """Check packs: syntax, names, dimensions, ranges, layering, evidence and translations."""
    is_sound = True
    for rules in _rule_sets(names, code):
        pack = rules.packs[-1]
        errors = [*outdated_rules(rules.program, pack), *false_evidence(rules.evaluator, pack)]
        warnings = [*silent_duties(rules.program, pack), *missing_translations(rules.program, pack)]
        warnings += missing_labels(rules.program, pack)
        # Results mark these, and the text may not be at hand, so even --strict lets them stand.
        cites = list(cites_without_evidence(rules.program, pack))
        for label, diagnostics in (("warning", cites), ("error", errors), ("warning", warnings)):
            for diagnostic in diagnostics:
                say(f"{label}: {diagnostic}\n\n")
        clauses = [c for c in rules.program.clauses if c.layer == pack.layer and c.number]
        unconfirmed = sum(clause.is_unconfirmed for clause in clauses)
        counts = f"{len(clauses)} clauses ({unconfirmed} unconfirmed)"
        counts += f", {len(cites)} citing without evidence" if cites else ""
        say(f"{rules.name}: {counts}, {len(errors)} errors, {len(warnings)} warnings")
        is_sound = is_sound and not errors and not (strict and warnings)
    raise typer.Exit(0 if is_sound else BAD_INPUT)


def test(
    names: Names = None,
    code: options.Code = None,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show every value.")] = False,
    rounds: Annotated[
        int,
        typer.Option(
            "--rounds",
            min=0,
            max=limits.PROPERTY_ROUNDS,
            help="How long to search for broken properties. 0 runs only the examples.",
        ),
    ] = 1,
) -> None:
    """Run the worked examples that live in packs, and test the properties of each procedure."""
    every_run: list[ExampleRun] = []
    is_sound = True
    for rules in _rule_sets(names, code):
        runs = run_examples(rules.evaluator, rules.packs[-1])
        for run in runs:
            if verbose or not run.passes:
                _describe(run, verbose)
        say(f"{rules.name}: {sum(run.passes for run in runs)} of {len(runs)} examples pass")
        every_run += runs
        if rounds:
            is_sound = check_properties(rules, rounds) and is_sound
    passes = is_sound and all(run.passes for run in every_run)
    raise typer.Exit(EXIT_STATUS["fail" if not passes else "pass" if every_run else "incomplete"])


def _describe(run: ExampleRun, verbose: bool) -> None:
    place = f"{run.span.source.path}:{run.span.line}"
    say(f"{'ok' if run.passes else 'FAILED'} {run.example.id} ({place})")
    for each in run.expectations:
        if verbose or not each.is_met:
            say(f"  {each.name}: expected {each.expected}, computed {each.computed}")
