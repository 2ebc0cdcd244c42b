"""What is said beside the verdicts of a job, each thing once, with the members and joints that it concerns."""

from collections.abc import Iterator, Sequence

from ruleengine.jobs.parts import Part
from ruleengine.report import document as doc
from ruleengine.report.calculation import note_text
from ruleengine.report.job.lines import remark_line
from ruleengine.report.members import in_natural_order, listed
from ruleengine.report.sheet.naming import Names
from ruleengine.report.sheet.prose import with_symbols
from ruleengine.report.wording import Wording

_NAMED = 12


def said_of(
    part: Part, say: Wording, kind: str, most: int | None = None
) -> Iterator[tuple[doc.Line, str]]:
    """Each text, and the members that it concerns if those are not the whole part."""
    for remark in part.duties if kind == "duty" else ():
        yield remark_line(remark, say), ""
    for record in part.records if part.kind == "case" else ():
        yield from (
            ((note_text(n, say).removesuffix("."),), "") for n in record.notes if n.kind == kind
        )
    for summary in (summary for batch in part.batches for summary in batch.summaries.values()):
        for note, numbers in summary.notes.items():
            if note.kind != kind:
                continue
            text = say.note(note.name, note.text, note.usual).removesuffix(".")
            if sizes := [number for number in numbers.values() if number is not None]:
                size = say.quantity(max(sizes), note.unit.symbol, 3)
                text += f": {say('up to {size}', size=size) if len(sizes) > 1 else size}"
            names = sorted((key for key in numbers if isinstance(key, str)), key=in_natural_order)
            is_whole = part.kind == "joint" or len(names) == len(summary.governing)
            yield (text,), "" if is_whole else listed(names, say, most)


def duty_blocks(parts: Sequence[Part], say: Wording, kinds: Sequence[str]) -> Iterator[doc.Block]:
    names_in_print = Names((), (), say)
    concerned: dict[doc.Line, dict[str, None]] = {}
    for kind in kinds:
        for part in parts:
            for line, names in said_of(part, say, kind, _NAMED):
                concerned.setdefault(line, {})[
                    f"{part.title}: {names}" if names else part.title
                ] = None
    for line, names_of_parts in concerned.items():
        said = with_symbols(doc.Paragraph(line), names_in_print)
        assert isinstance(said, doc.Paragraph)
        yield doc.Paragraph(("– ", *said.line, f" [{'; '.join(names_of_parts)}]"))
