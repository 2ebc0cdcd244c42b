"""Builds the document of a calculation from its record."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, get_args

from ruleengine.errors import InputError, suggest
from ruleengine.evaluate.evaluator import gravity_of
from ruleengine.record.model import Check, LoadCase, Note, Record, Step, Trace
from ruleengine.report.combinations import combination_blocks
from ruleengine.report.document import (
    Banner,
    Bar,
    Block,
    Column,
    Document,
    Heading,
    Line,
    Paragraph,
    Row,
    Signatures,
    Strong,
    Table,
    Tone,
)
from ruleengine.report.figures.pictures import picture_rows
from ruleengine.report.steps import needed_steps, step_blocks
from ruleengine.report.wording import Wording
from ruleengine.report.working import VALUE_COLUMNS, appendix, working

Detail = Literal["summary", "governing", "full"]
STATUS_WORDS = {"pass": "PASS", "fail": "FAIL", "incomplete": "INCOMPLETE"}
NOTE_HEADINGS = {
    "duty": "Left to the engineer",
    "extension": "Our own safe extensions, where the standard has no rule",
}
_INPUT_DIGITS = 10
_SHOWN_COMBINATIONS = 5
_ITEM = re.compile(r"(\w+)\[(\d+)\]\.(\w+)")


def calculation(record: Record, language: str = "en", detail: Detail = "full") -> Document:
    if detail not in get_args(Detail):
        raise InputError(f"unknown detail '{detail}'", mend=suggest(detail, get_args(Detail)))
    say = Wording.of(language, record.translations)
    blocks = [*calculation_blocks(record, say, detail), *provenance(record, say)]
    return titled(record, say, blocks)


def calculation_blocks(record: Record, say: Wording, detail: Detail) -> Iterator[Block]:
    yield from project_details(record, say)
    yield verdict_banner(record, say)
    yield from note_blocks(record.notes, say)
    if record.load_cases:
        yield _load_cases_table(record, say)
    if record.checks:
        yield checks_table(record.checks, say, record.steps)
    yield from checks_not_made(record, say)
    yield from _value_table("Results", list(record.values), record, say, digits=4)
    yield from combination_blocks(record, say)
    yield from _basis(record, say)
    yield from picture_rows(record.figures, say)
    yield Signatures((say("Prepared by"), say("Checked by"), say("Date")))
    if detail != "summary":
        open_checks = [check.name for check in record.checks if check.status != "pass"]
        every = [*(check.name for check in record.checks), *record.values]
        wanted = every if detail == "full" else [record.governing or "", *open_checks]
        tones: dict[str, Tone] = {check.name: tone_of(check.status) for check in record.checks}
        needed = needed_steps(record.steps, wanted)
        yield from working(record.steps, needed, say, tones)
        if detail == "full":
            yield from appendix(record.steps, needed, say)


def explanation(trace: Trace, language: str = "en") -> Document:
    say = Wording.of(language, trace.translations)
    blocks = [
        *([Paragraph((say("load case {name}", name=trace.load_case),))] if trace.load_case else []),
        *_value_table("Results", list(trace.values), trace, say, digits=4),
        *_basis(trace.model_copy(update={"unused": []}), say),
        Heading(1, say("Calculation")),
        *step_blocks(trace.steps, say, {}),
    ]
    return titled(trace, say, blocks)


def titled(trace: Trace, say: Wording, blocks: Sequence[Block]) -> Document:
    procedure = say(trace.procedure_title) or trace.procedure
    subtitle = [procedure] if trace.title else []
    subtitle.append(" + ".join(map(say, trace.code_title.split(" + "))))
    return Document(trace.title or procedure, " · ".join(subtitle), say.language, tuple(blocks))


def tone_of(status: str) -> Tone:
    return "pass" if status == "pass" else "fail" if status == "fail" else "incomplete"


def project_details(trace: Trace, say: Wording) -> Iterator[Block]:
    rows = [
        Row(((Strong(say(name.replace("_", " ").capitalize())),), (text,)))
        for name, text in trace.project.items()
        if text
    ]
    if rows:
        yield Table((Column("", 1), Column("", 4)), tuple(rows))


def verdict_banner(record: Record, say: Wording) -> Banner:
    parts = []
    governing = next((check for check in record.checks if check.name == record.governing), None)
    if not_made := sum(check.status == "incomplete" for check in record.checks):
        parts.append(say("checks not made: {count}", count=not_made))
    if governing:
        used = say.utilisation(governing.utilisation)
        title = check_title(governing, say)
        parts.append(say("utilisation {used}, {title}", used=used, title=title) if used else title)
    if not record.checks:
        parts.append(say("no check concerns this case"))
    if record.load_case:
        parts.append(say("load case {name}", name=record.load_case))
    if record.overrides:
        parts.append(say("OVERRIDDEN: {names}", names=", ".join(record.overrides)))
    if record.withdrawn or any("departure" in step.flags for step in record.steps):
        parts.append(say("DEPARTURE FROM THE CODE"))
    return Banner(tone_of(record.verdict), say(STATUS_WORDS[record.verdict]), "; ".join(parts))


def note_blocks(notes: Sequence[Note], say: Wording) -> Iterator[Block]:
    for note in (each for each in notes if each.kind == "note"):
        yield Paragraph((Strong(say("Note")), f": {note_text(note, say)}"))
    for kind, heading in NOTE_HEADINGS.items():
        texts = dict.fromkeys(note_text(each, say) for each in notes if each.kind == kind)
        if texts:
            yield Paragraph((Strong(say(heading)),))
        yield from (Paragraph((f"– {text}",)) for text in texts)


def note_text(note: Note, say: Wording) -> str:
    value = "" if note.value is None else f": {say.quantity(note.value, note.unit)}"
    return say.note(note.name, note.text, note.usual) + value


def _shown_load_cases(record: Record) -> Sequence[LoadCase]:
    """Of generated combinations, which may be hundreds, the worst few. The record has all."""
    if not record.combination:
        return record.load_cases
    ordered = sorted(
        record.load_cases, key=lambda each: gravity_of(each.verdict, each.utilisation), reverse=True
    )
    return ordered[:_SHOWN_COMBINATIONS]


def _load_cases_table(record: Record, say: Wording) -> Table:
    columns = (
        Column(say("Load case"), 4),
        Column(say("Check"), 5),
        Column(say("Ratio"), 2, is_numeric=True),
        Column(say("Result"), 3),
    )
    rows = (
        Row(
            (
                (each.name,),
                (each.governing or "",),
                (say.utilisation(each.utilisation),),
                (Strong(say(STATUS_WORDS[each.verdict])),),
            ),
            tone_of(each.verdict),
        )
        for each in _shown_load_cases(record)
    )
    return Table(columns, tuple(rows))


def check_title(check: Check, say: Wording) -> str:
    call = check.name.rpartition(".")[0]
    return f"{say(check.title)} ({call})" if call else say(check.title)


def checks_table(checks: Sequence[Check], say: Wording, steps: Sequence[Step] = ()) -> Table:
    sources = {step.name: step.formula_from for step in steps}
    columns = (
        Column(say("Check"), 5.4),
        Column(say("Clause"), 4),
        Column(say("Effect"), 2, is_numeric=True),
        Column(say("Resistance"), 2.1, is_numeric=True),
        Column(say("Ratio"), 1.75, is_numeric=True),
        Column("", 1.6),
        Column(say("Result"), 2.7),
    )
    return Table(
        columns, tuple(_check_row(check, sources.get(check.name), say) for check in checks)
    )


def _check_row(check: Check, formula_from: str | None, say: Wording) -> Row:
    sides = (check.effect, check.resistance)
    cells: list[Line] = [
        (check_title(check, say),),
        (say.citation(formula_from or check.citation),),
        *((say.quantity(side, check.unit),) if side is not None else () for side in sides),
        (say.utilisation(check.utilisation),),
        () if check.utilisation is None else (Bar(check.utilisation),),
        (Strong(say("NOT MADE" if check.status == "incomplete" else STATUS_WORDS[check.status])),),
    ]
    return Row(tuple(cells), tone_of(check.status))


def checks_not_made(record: Record, say: Wording) -> Iterator[Block]:
    headings = {"incomplete": "Checks not made", "fail": "Resistances that are used up"}
    for status, heading in headings.items():
        reasons: dict[str, list[str]] = {}
        for check in record.checks:
            if check.problem and check.status == status:
                reasons.setdefault(say.problem(check.problem), []).append(check_title(check, say))
        if reasons:
            yield Heading(1, say(heading))
        for reason, titles in reasons.items():
            yield Paragraph((Strong("; ".join(titles)), f": {reason}"))
    if record.withdrawn:
        yield Heading(1, say("Rules withdrawn from the code"))
    for rule in record.withdrawn:
        yield Paragraph((Strong(say(rule.title)), f" ({rule.citation}): {say(rule.reason)}"))


def _unused(trace: Trace, say: Wording) -> str:
    by_reason: dict[str, list[str]] = {}
    for name in trace.unused:
        by_reason.setdefault(trace.irrelevant.get(name, ""), []).append(name)
    return "; ".join(
        ", ".join(names) + (f" ({say(reason)})" if reason else "")
        for reason, names in by_reason.items()
    )


def _basis(trace: Trace, say: Wording) -> Iterator[Block]:
    def named(how: str) -> list[str]:
        return [step.name for step in trace.steps if step.how == how and _has_own_value(step)]

    order = {name: position for position, name in enumerate(trace.inputs)}
    given = sorted(named("given"), key=lambda name: order.get(name.split(".")[0].split("[")[0], 0))
    yield from _value_table(
        "Inputs", [name for name in given if not _ITEM.fullmatch(name)], trace, say
    )
    yield from _list_tables(given, trace, say)
    if trace.unused:
        yield Paragraph((Strong(say("Given but not used")), f": {_unused(trace, say)}"))
    yield from _value_table("Overrides", named("override"), trace, say)
    yield from _value_table("Assumptions", trace.assumptions, trace, say, digits=4)
    fallbacks = dict.fromkeys(step.citation for step in trace.steps if "fallback" in step.flags)
    lists = {
        "Taken from another code, where this one has no rule": fallbacks,
        "Unconfirmed clauses": trace.unconfirmed,
    }
    for label, citations in lists.items():
        if citations:
            yield Paragraph((Strong(say(label)), f": {'; '.join(map(say.citation, citations))}"))


def _list_tables(given: Sequence[str], trace: Trace, say: Wording) -> Iterator[Block]:
    """A list of records reads best with a row for each."""
    steps = {step.name: step for step in trace.steps}
    lists: dict[str, dict[int, dict[str, Step]]] = {}
    for item in filter(None, map(_ITEM.fullmatch, given)):
        lists.setdefault(item[1], {}).setdefault(int(item[2]), {})[item[3]] = steps[item[0]]
    for name, items in lists.items():
        lines = {field: step.line for item in items.values() for field, step in item.items()}
        fields = sorted(lines, key=lines.__getitem__)
        rows = (
            Row(
                (
                    (str(at),),
                    *((say.value(item[f], _INPUT_DIGITS),) if f in item else () for f in fields),
                )
            )
            for at, item in sorted(items.items())
        )
        yield Heading(2, say(steps[name].description) if name in steps else name)
        yield Table(tuple(map(Column, (name, *fields))), tuple(rows))


def _has_own_value(step: Step) -> bool:
    """Lists and records are shown through their items."""
    return step.value is not None and not isinstance(step.value, list)


def _value_table(
    heading: str, names: Sequence[str], trace: Trace, say: Wording, digits: int = _INPUT_DIGITS
) -> Iterator[Block]:
    steps = {step.name: step for step in trace.steps}
    rows = []
    for name in names:
        step = steps.get(name)
        found = step or trace.values[name]
        value = say.problem(step.problem) if step and step.problem else say.value(found, digits)
        cells = ((say.symbol(name),), (value,), (_described(step, say) if step else "",))
        rows.append(Row(cells, anchor="" if heading == "Results" else name))
    if rows:
        yield Heading(1, say(heading))
        yield Table(VALUE_COLUMNS, tuple(rows))


def _described(step: Step, say: Wording) -> str:
    if not step.written:
        return say(step.description)
    text = "from the name {name}" if step.implied_by else "written as {name}"
    return f"{say(step.description)}; {say(text, name=step.written)}".removeprefix("; ")


def provenance(trace: Trace, say: Wording) -> Iterator[Block]:
    packs = ", ".join(f"{pack.name} {pack.digest.partition(':')[2][:12]}" for pack in trace.packs)
    text = say(
        "Computed by ruleengine {version} from the packs: {packs}.",
        version=trace.product_version,
        packs=packs,
    )
    caution = say("The result needs the judgement of an engineer.")
    yield Paragraph((f"{text} {caution}",), is_note=True)
