"""Builds the document of a verified record."""

from collections.abc import Iterator

from ruleengine.record.model import Record, Step
from ruleengine.report.calculation import STATUS_WORDS, check_title, titled, tone_of
from ruleengine.report.document import (
    Banner,
    Block,
    Column,
    Document,
    Heading,
    Line,
    Paragraph,
    Row,
    Strong,
    Table,
)
from ruleengine.report.wording import Wording
from ruleengine.verifying.replay import Replay, Verification

_SHOWN = 200


def verification(found: Verification, language: str = "en") -> Document:
    record = found.record
    say = Wording.of(language, record.translations)
    words = {"pass": "VERIFIED", "fail": "NOT VERIFIED", "incomplete": "PARTLY VERIFIED"}
    stated = say("the record's own verdict is {verdict}", verdict=say(STATUS_WORDS[record.verdict]))
    blocks: list[Block] = [Banner(tone_of(found.verdict), say(words[found.verdict]), stated)]
    blocks.append(Heading(1, say("Arithmetic, from the record alone")))
    blocks += [
        Paragraph((Strong(each.name), f": {each.message}")) for each in found.discrepancies[:_SHOWN]
    ]
    if not found.discrepancies:
        blocks.append(
            Paragraph(
                (
                    say(
                        "All {count} steps agree with each other and with the verdict.",
                        count=len(record.steps),
                    ),
                )
            )
        )
    blocks.append(Heading(1, say("Rerun on today's packs")))
    blocks += (
        _rerun(found.replay, say)
        if found.replay
        else [Paragraph((say("Not made: {reason}", reason=found.obstacle),))]
    )
    return titled(record, say, blocks)


def _rerun(replay: Replay, say: Wording) -> Iterator[Block]:
    packs = ", ".join(replay.changed_packs)
    yield Paragraph(
        (say("Changed packs: {packs}.", packs=packs) if packs else say("The packs are unchanged."),)
    )
    if replay.changed_steps:
        columns = (
            Column(say("Clause"), 3),
            Column("", 2),
            Column(say("In the record"), 4),
            Column(say("Today"), 4),
        )
        yield Table(columns, tuple(_changed_row(*pair, say) for pair in replay.changed_steps))
    elif packs:
        yield Paragraph((say("No rule that this case uses has changed."),))
    if replay.has_same_result:
        yield Paragraph((say("The result is the same."),))
        return
    old, new = (_outcomes(record, say) for record in (replay.stored, replay.fresh))
    rows = [
        Row(((name,), (old.get(name, "-"),), (new.get(name, "-"),)))
        for name in old | new
        if old.get(name) != new.get(name)
    ]
    yield Paragraph((Strong(say("The result differs.")),))
    if rows:
        yield Table(
            (Column("", 2), Column(say("In the record")), Column(say("Today"))), tuple(rows)
        )


def _changed_row(before: Step | None, after: Step | None, say: Wording) -> Row:
    def cell(step: Step | None) -> Line:
        if step is None or step.value is None:
            return (say.problem(step.problem) if step and step.problem else "-",)
        is_new_formula = (
            before and after and before.formula != after.formula and step.term and step.term.args
        )
        return (f"{step.formula} = " if is_new_formula else "", say.value(step, 6))

    step = after or before
    assert step is not None
    return Row(
        ((say.citation(step.citation),), (say.symbol(step.name),), cell(before), cell(after))
    )


def _outcomes(record: Record, say: Wording) -> dict[str, str]:
    def shown(status: str, utilisation: float | None) -> str:
        return f"{say(STATUS_WORDS[status])} {say.utilisation(utilisation)}".strip()

    found = {say("Verdict"): shown(record.verdict, record.utilisation)}
    found |= {
        check_title(check, say): shown(check.status, check.utilisation) for check in record.checks
    }
    return found | {
        name: say.quantity(each.value, each.unit) for name, each in record.values.items()
    }
