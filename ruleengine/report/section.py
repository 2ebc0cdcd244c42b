"""The properties and the drawing of a section."""

from ruleengine.record.model import Record
from ruleengine.report import document as doc
from ruleengine.report.figures.pictures import picture_rows
from ruleengine.report.wording import Wording


def section_document(record: Record, language: str = "en") -> doc.Document:
    say = Wording.of(language, record.translations)
    steps = [step for name in record.values for step in record.steps if step.name == name]
    rows = (
        doc.Row(((say(step.description),), (step.name,), (say.quantity(step.value, step.unit),)))
        for step in steps
        if isinstance(step.value, float)
    )
    columns = (doc.Column("", 6), doc.Column("", 2), doc.Column("", 3, is_numeric=True))
    blocks: tuple[doc.Block, ...] = (
        doc.Table(columns, tuple(rows)),
        *picture_rows(record.figures, say),
    )
    return doc.Document(record.title, say(record.procedure_title), say.language, blocks)
