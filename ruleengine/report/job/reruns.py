"""The documents of a job that was run again: to verify its record, or under other rule sets."""

from collections.abc import Iterator
from dataclasses import replace

from ruleengine.jobs.changes import Change, JobComparison
from ruleengine.jobs.parts import Item
from ruleengine.jobs.record import ItemRecord
from ruleengine.jobs.replay import JobVerification
from ruleengine.messages import translated
from ruleengine.report import document as doc
from ruleengine.report.calculation import STATUS_WORDS, tone_of
from ruleengine.report.job import summary
from ruleengine.report.job.lines import symbol, table
from ruleengine.report.maths.symbols import split_symbol
from ruleengine.report.wording import Wording

_SHOWN = 200
_FINDINGS = {"pass": "VERIFIED", "fail": "NOT VERIFIED", "incomplete": "PARTLY VERIFIED"}


def _outcome(item: Item | ItemRecord | None, say: Wording) -> str:
    return (
        f"{say(STATUS_WORDS[item.verdict])} {say.utilisation(item.utilisation)}".strip()
        if item
        else "-"
    )


def job_comparison(found: JobComparison, language: str = "en") -> doc.Document:
    say = summary.wording_of(language, *found.jobs.values())
    banners = {code: summary.banner(job, say) for code, job in found.jobs.items()}
    blocks: list[doc.Block] = [
        replace(each, word=f"{code} {each.word}") for code, each in banners.items()
    ]
    blocks.append(doc.Heading(1, say("Verdicts that differ between the codes")))
    widths = {"Member": 2.5, "Section": 2.6, **dict.fromkeys(found.jobs, 3), "Check": 4, "Cause": 7}
    rows = [_change_row(each, say) for each in found.changes]
    blocks.append(table(widths, rows, say) if rows else doc.Paragraph((say("None."),)))
    title = summary.title_of(next(iter(found.jobs.values())))
    return doc.Document(
        title,
        say("Comparison of {codes}", codes=", ".join(found.jobs)),
        say.language,
        tuple(blocks),
    )


def _change_row(change: Change, say: Wording) -> list[doc.Line | str]:
    worst = max(change.items.values(), key=lambda item: item.gravity)
    causes: list[doc.Inline] = []
    for reason in change.reasons:
        cited = ", ".join(dict.fromkeys(map(say.citation, reason.citations.values())))
        causes += ["; ", say(reason.description)]
        causes += [" ", symbol(reason.name, say)] if split_symbol(reason.name) else []
        causes += [f" {reason.name}"] if reason.is_action and not split_symbol(reason.name) else []
        causes += [f" ({cited})"] if cited else []
    outcomes = (_outcome(item, say) for item in change.items.values())
    return [
        summary.item_name(worst, say),
        summary.section_name(worst, say),
        *outcomes,
        say(worst.title),
        tuple(causes[1:]),
    ]


def job_verification(found: JobVerification, language: str = "en") -> doc.Document:
    record, say = found.record, Wording.of(language)
    stated = say("the record's own verdict is {verdict}", verdict=say(STATUS_WORDS[record.verdict]))
    steps = sum(len(each.steps) for part in record.parts for each in part.calculations)
    problems = [
        doc.Paragraph((doc.Strong(d.name), f": {say(d.message)}"))
        for d in found.discrepancies[:_SHOWN]
    ]
    agreed = say("All {count} steps agree with each other and with the verdict.", count=steps)
    blocks = (
        doc.Banner(tone_of(found.verdict), say(_FINDINGS[found.verdict]), stated),
        doc.Heading(1, say("Arithmetic, from the record alone")),
        *(problems or [doc.Paragraph((agreed,))]),
        doc.Heading(1, say("Rerun on today's packs")),
        *_rerun(found, say),
    )
    return doc.Document(record.title or record.job, "", say.language, blocks)


def _rerun(found: JobVerification, say: Wording) -> Iterator[doc.Block]:
    if files := ", ".join(found.changed_files):
        yield doc.Paragraph((doc.Strong(say("Changed files: {files}.", files=files)),))
    elif found.digests:
        yield doc.Paragraph((say("All {count} files are unchanged.", count=len(found.digests)),))
    if not found.fresh:
        yield doc.Paragraph(
            (say("Not made: {reason}", reason=say(translated(found.obstacle, say.language))),)
        )
        return
    packs = ", ".join(found.changed_packs)
    yield doc.Paragraph(
        (say("Changed packs: {packs}.", packs=packs) if packs else say("The packs are unchanged."),)
    )
    if found.has_same_result:
        yield doc.Paragraph((say("The result is the same."),))
    elif changed := found.changed_items[:_SHOWN]:
        yield doc.Paragraph((doc.Strong(say("The result differs.")),))
        rows = (
            [next(each.name for each in pair if each), *(_outcome(each, say) for each in pair)]
            for pair in changed
        )
        yield table({"Member": 2, "In the record": 1, "Today": 1}, rows, say)
    elif not files:
        yield doc.Paragraph(
            (
                doc.Strong(
                    say("The verdicts are the same, but the calculations or the notes differ.")
                ),
            )
        )
