"""The tables above the calculation: what was given, assumed, looked up or worked elsewhere."""

from collections.abc import Iterator, Sequence

from ruleengine.record.model import Record, Step
from ruleengine.record.terms import DIGITS, Term
from ruleengine.report.document import (
    Block,
    Column,
    Heading,
    Line,
    Math,
    Paragraph,
    Row,
    Strong,
    Table,
)
from ruleengine.report.maths.symbols import split_symbol
from ruleengine.report.sheet.facts import Fact, Facts
from ruleengine.report.sheet.lines import Lines, joined
from ruleengine.report.sheet.outline import Grid, Outline
from ruleengine.report.sheet.paths import depth, field_of, indices, list_of, own_name
from ruleengine.report.steps import of_governing_item

STATED = "The working of these values is left out. --detail full prints it."
_SIGN = "The sign § refers to {document}."
_INPUT_DIGITS = 10
# Forces that were added up have more figures than mean anything.
_SUM_DIGITS = 5
_PAIRS = (Column("", 6.5), Column("", 2.7)) * 2
_TRIPLES = (Column("", 3.5), Column("", 2.7)) * 3
_FIELDS_ACROSS = 8


def data_blocks(facts: Facts, outline: Outline, lines: Lines) -> Iterator[Block]:
    record, say = facts.record, lines.say
    order = {name: at for at, name in enumerate(record.inputs)}
    given = [fact for fact in facts.values() if fact.step.how == "given" and _is_plain(fact)]
    given.sort(key=lambda fact: order.get(own_name(fact.name.partition(".")[0]), len(order)))
    items = [fact for fact in given if list_of(fact.name) and depth(fact.name)]
    yield from _listed("Inputs", [fact for fact in given if fact not in items], lines)
    yield from _given_lists(items, facts, lines)
    yield from _unused(record, lines)
    overrides = [f for f in facts.values() if f.step.how == "override" and _is_plain(f)]
    yield from _listed("Overrides", overrides, lines)
    governing = of_governing_item(record)
    chosen = [facts[name] for name in governing if name in outline.needed]
    yield from _listed(_governing_heading(chosen, lines), chosen, lines)
    assumed = [facts[name] for name in record.assumptions if name not in governing]
    yield from _listed("Assumptions", _each_once(list(filter(_is_plain, assumed))), lines)
    yield from _listed("Materials and factors", outline.constants, lines)
    if outline.stated:
        stated = sorted(outline.stated, key=_place)
        yield Heading(2, say("Properties and supporting values"))
        yield _across([_entry(fact, lines) for fact in stated], _TRIPLES)
    remarks = [say(STATED)] if outline.stated else []
    if lines.document:
        remarks.append(say(_SIGN, document=say.citation(lines.document)))
    if remarks:
        yield Paragraph((" ".join(remarks),), is_note=True)


def _governing_heading(chosen: Sequence[Fact], lines: Lines) -> str:
    sources = (fact.step.term.name for fact in chosen if fact.step.term)
    positions = dict.fromkeys(indices(name)[0] for name in sources)
    return f"{lines.say('Where the checks govern')} (i = {', '.join(positions)})"


def _place(fact: Fact) -> tuple[str, str, int]:
    return fact.namesake.name.rpartition(".")[0], fact.step.file, fact.step.line


def _is_plain(fact: Fact) -> bool:
    return not isinstance(fact.step.value, list) and (
        fact.step.value is not None or fact.step.problem is not None
    )


def _each_once(assumed: Sequence[Fact]) -> list[Fact]:
    """An option that every item of a list assumes alike."""
    first: dict[object, Fact] = {}
    for fact in assumed:
        is_number = isinstance(fact.step.value, float) and fact.step.value != 0
        first.setdefault(fact.name if is_number else (field_of(fact.name), fact.step.value), fact)
    return list(first.values())


def _listed(heading: str, facts: Sequence[Fact], lines: Lines) -> Iterator[Block]:
    entries: dict[str, tuple[Line, Line]] = {}
    for fact in facts:
        caption, value = _entry(fact, lines)
        key = fact.name if depth(fact.name) else list_of(fact.name) or fact.name
        entries[key] = (
            caption,
            joined([entries[key][1], value], "; ") if key in entries else value,
        )
    if entries:
        yield Heading(2, lines.say(heading))
        yield _across(list(entries.values()), _PAIRS)


def _entry(fact: Fact, lines: Lines) -> tuple[Line, Line]:
    step, say = fact.step, lines.say
    caption: Line = (
        lines.names.caption(fact, is_brief=fact.role == "stated") or _untitled(fact, lines),
    )
    if step.written:
        text = "from the name {name}" if step.implied_by else "written as {name}"
        caption = (*caption, f"; {say(text, name=step.written)}")
    if step.how not in ("given", "override", "default") and fact.role != "stated":
        cited = [(lines.reference(fact),), lines.source(fact) if fact.role == "cell" else ()]
        if source := joined([each for each in cited if any(each)], ", "):
            caption = (*caption, " (", *source, ")")
        caption = (*caption, *(f"; {text}" for text in lines.remarks(step)))
    if step.value is None:
        written = lines.record.inputs.get(step.name, "–")
        return caption, (lines.symbol(fact), f" = {written}")
    if not isinstance(step.value, float):
        return caption, (lines.text(step),)
    is_exact = step.how in ("given", "override") or (fact.term and fact.term.op == "literal")
    value = lines.value(fact, _given_digits(lines) if is_exact else DIGITS)
    return caption, (lines.symbol(fact), " = ", value)


def _given_digits(lines: Lines) -> int:
    return _SUM_DIGITS if lines.record.combination else _INPUT_DIGITS


def _without_idle_switches(grid: Grid) -> Grid:
    """A column that says "no" for every item."""
    cells = [(key, fact) for item in grid.items.values() for key, fact in item.items()]
    telling = {key for key, fact in cells if fact.step.value is not False} or grid.heads
    return Grid({key: step for key, step in grid.heads.items() if key in telling}, grid.items)


def _untitled(fact: Fact, lines: Lines) -> str:
    table = fact.term and lines.record.tables.get(fact.term.name.partition(".")[0])
    if table and fact.role == "cell":
        return lines.say(table.title)
    return "" if isinstance(fact.step.value, float) else own_name(fact.name).replace("_", " ")


def _across(entries: Sequence[tuple[Line, Line]], columns: tuple[Column, ...]) -> Table:
    """Down the first pair of columns, then down the next."""
    pairs = len(columns) // 2
    height = -(-len(entries) // pairs)
    padded = [*entries, *[((), ())] * (height * pairs - len(entries))]
    rows = (Row(tuple(c for entry in padded[at::height] for c in entry)) for at in range(height))
    return Table(columns, tuple(rows), is_small=True)


def _given_lists(given: Sequence[Fact], facts: Facts, lines: Lines) -> Iterator[Block]:
    grids: dict[str, Grid] = {}
    for fact in sorted(given, key=lambda each: (int(indices(each.name)[0]), each.step.line)):
        grid = grids.setdefault(list_of(fact.name), Grid({}, {}))
        grid.heads.setdefault(field_of(fact.name), fact.step)
        grid.items.setdefault(indices(fact.name)[0], {})[field_of(fact.name)] = fact
    for name, grid in grids.items():
        title = lines.say(facts[name].step.description) if name in facts else ""
        yield Heading(2, title or lines.say("Inputs"))
        yield from grid_tables(_without_idle_switches(grid), lines, _given_digits(lines))


def grid_tables(grid: Grid, lines: Lines, digits: int = DIGITS) -> Iterator[Table]:
    """A row for each item, under a row of symbols."""
    names = list(grid.heads)
    width = -(-len(names) // -(-len(names) // _FIELDS_ACROSS))
    for start in range(0, len(names), width):
        shown = names[start : start + width]
        head = Row(
            ((Math(Term(op="ref", name="i")),), *(_head(grid.heads[k], lines) for k in shown))
        )
        rows = (
            Row(((at,), *(_cell(item.get(key), lines, digits) for key in shown)))
            for at, item in grid.items.items()
        )
        columns = (Column("", 0.4), *(Column("", 1, is_numeric=True) for _ in shown))
        yield Table(columns, (head, *rows), is_small=True)


def _head(step: Step, lines: Lines) -> Line:
    if not isinstance(step.value, float):
        return (lines.say(step.description),)
    return (Math(Term(op="ref", name=lines.names.of_step(step, index="i"))),)


def _cell(fact: Fact | None, lines: Lines, digits: int) -> Line:
    if fact is None or fact.step.value is None:
        return ("–",)
    is_number = isinstance(fact.step.value, float)
    return (lines.value(fact, digits) if is_number else lines.text(fact.step),)


def _unused(record: Record, lines: Lines) -> Iterator[Block]:
    say, parts = lines.say, []
    for name in record.unused:
        title = say(record.descriptions.get(name, "")).partition(";")[0]
        symbol = Math(Term(op="ref", name=lines.names.plain(name)))
        has_symbol = not title or split_symbol(say.label("symbols", name) or name)
        shown = joined(
            [part for part in ((title,), (symbol,) * bool(has_symbol)) if any(part)], " "
        )
        reason = say(record.irrelevant.get(name, ""))
        parts.append((*shown, f" ({reason})") if reason else shown)
    if parts:
        yield Paragraph(
            (Strong(say("Given but not used")), ": ", *joined(parts, "; ")), is_note=True
        )
