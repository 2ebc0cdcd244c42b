"""Divides the steps of a report between its calculation and its appendices."""

import re
from collections.abc import Container, Iterator, Sequence

from ruleengine.record.model import Step
from ruleengine.record.notation import prefix_of
from ruleengine.report.document import (
    Block,
    Column,
    Heading,
    Inline,
    Paragraph,
    Row,
    Strong,
    Table,
    Tone,
)
from ruleengine.report.steps import step_blocks
from ruleengine.report.wording import Wording

VALUE_COLUMNS = (Column("", 3.7), Column("", 3.2), Column("", 6.6))
# Longer names belong to inner calls, and do not fit their column.
_LONGEST_NAME = 26
# A sum over so many parts fills a page. The record holds it.
_LONGEST_TERM = 300


def set_aside(steps: Sequence[Step], kept: Container[str] = ()) -> set[str]:
    """Supporting steps that are not `kept`, the last rounds of iterations, and all that these call."""
    supporting = {s.name for s in steps if "supporting" in s.flags and s.name not in kept}
    owners = supporting | {step.name.rpartition(".")[0] for step in steps if step.how == "trial"}

    def is_inner(name: str) -> bool:
        return any(name[: at.start()] in owners for at in re.finditer(r"[.\[]", name))

    return {
        step.name
        for step in steps
        if (step.name in supporting or is_inner(step.name))
        and not step.problem
        and step.kind not in ("check", "limit")
    }


def _is_plain(step: Step) -> bool:
    return step.value is not None and not isinstance(step.value, list)


def working(
    steps: Sequence[Step], needed: Sequence[Step], say: Wording, tones: dict[str, Tone]
) -> Iterator[Block]:
    aside = set_aside(steps)
    main = [step for step in needed if step.name not in aside]
    yield Heading(1, say("Calculation"), starts_page=True)
    used = {name for step in main for name in step.uses} & aside
    rows = [
        Row(
            ((say.symbol(step.name),), (say.value(step),), (say(step.description),)),
            anchor=step.name,
        )
        for step in needed
        if step.name in used
        and _is_plain(step)
        and "[" not in step.name
        and len(step.name) <= _LONGEST_NAME
    ]
    if rows:
        yield Heading(2, say("Supporting values"))
        yield Table(VALUE_COLUMNS, tuple(rows))
    yield from step_blocks(main, say, tones)


def appendix(steps: Sequence[Step], needed: Sequence[Step], say: Wording) -> Iterator[Block]:
    aside, shown = set_aside(steps), {step.name for step in needed}
    worked, repeated = _first_of_each([step for step in steps if step.name in aside])
    deciding = [step for step in steps if step.name not in shown and step.name not in aside]
    parts = {
        "Appendix: working of the supporting values": step_blocks(worked, say, {}),
        "Appendix: further results of the same formulas": _by_call(repeated, say),
        "Appendix: values that only decide which checks apply": step_blocks(deciding, say, {}),
    }
    for title, part in parts.items():
        if blocks := list(part):
            yield from (Heading(1, say(title)), *blocks)


def _first_of_each(steps: Sequence[Step]) -> tuple[list[Step], list[Step]]:
    """A formula is written out once, however many calls use it."""
    seen = set()
    first: list[Step] = []
    again: list[Step] = []
    for step in steps:
        shape = () if step.how == "argument" else step.term and step.term.op
        key = (step.file, step.line, step.name.rpartition(".")[2].partition("[")[0], shape)
        is_long = sum(1 for _ in step.term.walk()) > _LONGEST_TERM if step.term else False
        is_repeat = key in seen and (prefix_of(step.name) or "[" in step.name)
        (again if is_repeat or is_long or not _is_plain(step) else first).append(step)
        seen.add(key)
    return first, again


def _by_call(steps: Sequence[Step], say: Wording) -> Iterator[Block]:
    calls: dict[str, list[Inline]] = {}
    for step in filter(_is_plain, steps):
        prefix = prefix_of(step.name)
        line = calls.setdefault(prefix, [])
        line += ["; " if line else ": ", f"{step.name[len(prefix) :]} = ", say.value(step)]
    for prefix, line in calls.items():
        yield Paragraph(
            (Strong(prefix[:-1].replace(".", " › ")), *line[0 if prefix else 1 :]), is_note=True
        )
