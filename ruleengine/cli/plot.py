"""The command that draws a case over a range of its inputs."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ruleengine.api.rule_set import RuleSet
from ruleengine.cli import options
from ruleengine.cli.output import Output, files_read, say
from ruleengine.errors import InputError
from ruleengine.inputs.case import Case
from ruleengine.record.model import Figure, Marks
from ruleengine.report.figures.chart import chart
from ruleengine.report.formats import choose_format
from ruleengine.report.wording import Wording
from ruleengine.sizing.sweep import Varied, domain, sweep

_POINTS = 121


def plot(
    case_file: options.CaseFile,
    output: Annotated[Path, typer.Option("--output", "-o", help="An .svg or .png file.")],
    swept: Annotated[
        str | None, typer.Option("--sweep", metavar="NAME[=FROM..TO]", help="The input to vary.")
    ] = None,
    results: Annotated[
        list[str] | None,
        typer.Option("--result", metavar="NAME", help="A value to draw. Default: utilisation."),
    ] = None,
    pair: Annotated[
        str | None,
        typer.Option("--domain", metavar="X,Y", help="Two inputs: draw where the case passes."),
    ] = None,
    checks: Annotated[
        str, typer.Option("--checks", metavar="A,B", help="With --domain: count only these checks.")
    ] = "",
    code: options.Code = None,
    codes: options.Codes = None,
    settings: options.Settings = None,
    language: options.Language = "en",
) -> None:
    """Sweep an input against results, or draw the resistance domain of two inputs."""
    format = choose_format(None, output, ("svg", "png"))
    if (swept is None) == (pair is None) or (pair is not None and len(options.listed([pair])) != 2):
        raise InputError("say what to draw", mend='give --sweep "NAME=FROM..TO", or --domain X,Y')
    case, rule_sets = options.open_case_under(case_file, codes or code, settings)
    if swept is not None:
        figure = _swept(case, rule_sets, swept, options.listed(results or ["utilisation"]))
    else:
        figure = _domain(case, rule_sets, options.listed([pair or ""]), options.listed([checks]))
    picture = chart(figure, Wording.of(language), 640, 440)
    data = picture.svg.encode()
    if format == "png":
        from ruleengine.report.writers.pdf import svg_to_png

        data = svg_to_png(picture)
    Output(format, output, files_read(case, *rule_sets)).write(data)
    say(f"wrote {output}")


def _varied(rules: RuleSet, case: Case, checks: Sequence[str] = ()) -> Varied:
    return Varied(rules.evaluator, rules.adopt(case), checks)


def _swept(case: Case, rule_sets: Sequence[RuleSet], swept: str, results: Sequence[str]) -> Figure:
    name, _, limits = (part.strip() for part in swept.partition("="))
    first = _varied(rule_sets[0], case)
    if limits.count("..") == 1:
        low, high = (first.read(name, end) for end in limits.split(".."))
    elif not limits and (own := first.current(name)):
        low, high = own / 10, own * 2
    else:
        raise InputError(
            f"{name} needs a range", mend=f'write: --sweep "{name}=FROM..TO", with units'
        )
    values = [low + (high - low) * at / (_POINTS - 1) for at in range(_POINTS)]
    marks = [
        piece
        for rules in rule_sets
        for result in results
        for piece in sweep(_varied(rules, case), name, values, result, f"{result} ({rules.name})")
    ]
    if len({tuple(each.units) for each in marks}) > 1:
        raise InputError("these results have different units", mend="draw them in separate plots")
    return Figure(
        name="sweep",
        title=case.title,
        axes=[name, results[0] if len(results) == 1 else ""],
        marks=marks,
    )


def _domain(
    case: Case, rule_sets: Sequence[RuleSet], names: Sequence[str], checks: Sequence[str]
) -> Figure:
    x, y = names
    marks = [domain(_varied(rules, case, checks), (x, y), rules.name) for rules in rule_sets]
    own = [_varied(rule_sets[0], case).current(name) or 0.0 for name in names]
    marks.append(Marks(kind="point", style="solid", label="", units=marks[0].units, rows=[own]))
    return Figure(name="domain", title=case.title, axes=[x, y], marks=marks)
