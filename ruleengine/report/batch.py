"""Builds the document that sums up a table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ruleengine import limits
from ruleengine.evaluate.arrays.columns import is_zero_if_left_out
from ruleengine.language.tree import literal_value
from ruleengine.model.batch import Batch
from ruleengine.model.read.headings import COMBINATION, MEMBER, STATION
from ruleengine.model.read.layout import Layout
from ruleengine.model.summarise import Governing, Summary
from ruleengine.record.model import Record, as_json
from ruleengine.report import document as doc
from ruleengine.report.calculation import (
    STATUS_WORDS,
    Detail,
    calculation_blocks,
    provenance,
    tone_of,
)
from ruleengine.report.wording import Wording

_WORDS = {**STATUS_WORDS, "error": "BAD INPUT"}
_LISTED = 20


def wording_of(batch: Batch, language: str) -> Wording:
    return Wording.of(
        language, *(each.checker.compiler.program.translations for each in batch.summaries.values())
    )


def batch_summary(batch: Batch, say: Wording, most_rows: int | None = None) -> doc.Document:
    blocks: list[doc.Block] = [
        _banner(code, summary, batch, say) for code, summary in batch.summaries.items()
    ]
    code, first = next(iter(batch.summaries.items()))
    blocks += [doc.Paragraph((note,)) for note in notes(batch, say)]
    if first.errors:
        blocks += [
            doc.Heading(1, say("Rows with bad input")),
            *(doc.Paragraph((error,)) for error in first.errors),
        ]
    if len(batch.summaries) > 1:
        blocks += _changes(batch, say)
    rows = first.worst_first
    blocks += [
        doc.Heading(1, say("Governing rows under {code}, worst first", code=code)),
        governing_table(first, rows[:most_rows], say),
    ]
    if most_rows and rows[most_rows:]:
        blocks.append(
            doc.Paragraph((say("The report and the workbook list all of them."),), is_note=True)
        )
    blocks += [doc.Heading(1, say("Columns")), *_columns(batch.table.layouts[0], say)]
    case, program = first.checker.case, first.checker.compiler.program
    return doc.Document(
        case.title or batch.table.path.name,
        f"{batch.table.path.name} · {say(program.title)}",
        say.language,
        tuple(blocks),
    )


def batch_report(
    batch: Batch, say: Wording, records: Sequence[Record], detail: Detail
) -> doc.Document:
    summary = batch_summary(batch, say)
    blocks = [*summary.blocks, doc.Signatures((say("Prepared by"), say("Checked by"), say("Date")))]
    for record in records:
        blocks.append(doc.Heading(1, record.title, starts_page=True))
        blocks += (
            _nested(block)
            for block in calculation_blocks(record, say, detail)
            if not isinstance(block, doc.Signatures)
        )
    return replace(summary, blocks=(*blocks, *(provenance(records[0], say) if records else ())))


def _nested(block: doc.Block) -> doc.Block:
    """Each member has the same symbols, so they lead nowhere here."""
    if isinstance(block, doc.Table):
        return replace(block, rows=tuple(replace(row, anchor="") for row in block.rows))
    if isinstance(block, doc.Heading):
        return replace(block, level=2, starts_page=False)
    return replace(block, anchor="") if isinstance(block, doc.Equation) else block


def _banner(code: str, summary: Summary, batch: Batch, say: Wording) -> doc.Banner:
    counts = [
        f"{say(word).capitalize()}: {summary.counts[key]}"
        for key, word in _WORDS.items()
        if summary.counts[key]
    ]
    parts = [say("rows: {count}", count=batch.rows), *counts]
    if overrides := summary.checker.case.overrides:
        parts.append(say("OVERRIDDEN: {names}", names=", ".join(overrides)))
    word = f"{code} " * (len(batch.summaries) > 1) + say(_WORDS[summary.verdict])
    return doc.Banner(tone_of(summary.verdict), word, "; ".join(parts))


def notes(batch: Batch, say: Wording) -> Iterator[str]:
    checker, layout = next(iter(batch.summaries.values())).checker, batch.table.layouts[0]
    yield from map(say, batch.table.notices)
    if checker.scope.gathers and MEMBER not in layout.labels:
        yield say("No column names the member, so each row was checked with its own actions alone.")
    elif checker.scope.gathers and COMBINATION not in layout.labels:
        yield say("No column names the combination, so all rows of a member were taken as one.")
    if count := checker.members_with_ends_only:
        text = (
            "Only the member ends, or a single row, are given for {count} pairs of member and "
            "combination. A larger action between the ends is not seen."
        )
        yield say(text, count=count)
    if count := checker.condensed_groups:
        text = (
            "{count} pairs of member and combination have more than {most} rows. Each was condensed "
            "to the greatest and least values of {stretches} stretches, and checked as an envelope."
        )
        yield say(
            text, count=count, most=limits.GATHERED_ROWS, stretches=limits.CONDENSED_STRETCHES
        )
    zeros = sorted(name for name, each in checker.assumed.items() if is_zero_if_left_out(each))
    defaults = {name: each.body for name, each in checker.assumed.items() if name not in zeros}
    lists = {
        "Not given, and so zero": zeros,
        "Left at their safe defaults": [
            f"{name} = {body.span.text}" if body and literal_value(body) is not None else name
            for name, body in defaults.items()
        ],
        "Empty cells took the value of the case": list(checker.filled_from_case),
        "Members without a row of forces, and so not checked": batch.members.without_rows
        if batch.members
        else [],
        "Sheets without a column of inputs": batch.table.skipped,
        "Columns of the members that are no input": list(batch.members.file.layouts[0].others)
        if batch.members
        else [],
    }
    for label, items in lists.items():
        if items:
            more = say(" and {count} more", count=len(items) - _LISTED) if items[_LISTED:] else ""
            yield f"{say(label)}: {', '.join(items[:_LISTED])}{more}"


def governing_table(summary: Summary, rows: Sequence[Governing], say: Wording) -> doc.Table:
    titles = {
        "Member": 2,
        "Combination": 2.6,
        "Station": 1.8,
        "Row": 1.3,
        "Check": 6,
        "Ratio": 1.6,
        "Result": 3,
    }
    columns = tuple(
        doc.Column(say(title), width, title in ("Row", "Ratio")) for title, width in titles.items()
    )

    def cells(found: Governing) -> tuple[doc.Line, ...]:
        definition = summary.checker.scope.definitions.get(found.check or "")
        title = say(definition.description) if definition else found.check
        check = found.reason if found.verdict in ("incomplete", "error") else title
        texts = [
            *map(found.label, (MEMBER, COMBINATION, STATION)),
            str(found.row),
            check or "",
            say.utilisation(found.utilisation),
        ]
        return (*((text,) for text in texts), (doc.Strong(say(_WORDS[found.verdict])),))

    return doc.Table(
        columns, tuple(doc.Row(cells(found), tone_of(found.verdict)) for found in rows)
    )


def _changes(batch: Batch, say: Wording) -> Iterator[doc.Block]:
    yield doc.Heading(1, say("Verdicts that differ between the codes"))
    rows = tuple(
        doc.Row(
            (
                (each[0].label(MEMBER) or str(each[0].row),),
                *((f"{say(_WORDS[g.verdict])} {say.utilisation(g.utilisation)}",) for g in each),
            )
        )
        for each in batch.changes()
    )
    yield (
        doc.Table(tuple(map(doc.Column, [say("Member"), *batch.summaries])), rows)
        if rows
        else doc.Paragraph((say("None."),))
    )


def _columns(layout: Layout, say: Wording) -> Iterator[doc.Block]:
    if layout.mapping.columns:
        yield doc.Paragraph(
            (doc.Strong(say("Mapping")), f": {layout.mapping.title}. {say(layout.mapping.note)}")
        )
    rows = (
        doc.Row(
            (
                (placed.heading,),
                (name,),
                (placed.unit.symbol if placed.unit else "",),
                (say("sign reversed") * (placed.rule.sign < 0),),
            )
        )
        for name, placed in (layout.labels | layout.inputs).items()
    )
    yield doc.Table(
        tuple(doc.Column(say(title)) for title in ("Column", "Read as", "Unit", "")), tuple(rows)
    )
    if layout.others:
        yield doc.Paragraph((f"{say('Given but not used')}: {', '.join(layout.others)}",))


def batch_json(batch: Batch) -> str:
    results = [
        {
            "code": code,
            "verdict": each.verdict,
            "counts": each.counts,
            "errors": each.errors,
            "members": [g.as_data() for g in each.worst_first],
        }
        for code, each in batch.summaries.items()
    ]
    said = list(notes(batch, Wording.of("en")))
    mapping = batch.table.layouts[0].mapping.title
    return as_json(
        {
            "verdict": batch.verdict,
            "rows": batch.rows,
            "mapping": mapping,
            "notes": said,
            "results": results,
        }
    )
