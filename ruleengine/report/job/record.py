"""Assembles the record of a job, whose texts are those of the English document."""

from pathlib import Path

from ruleengine.jobs.parts import CheckedJob, Item, Part
from ruleengine.jobs.record import FORMAT, VERSION, ItemRecord, JobRecord, PartRecord
from ruleengine.record.model import PackDigest
from ruleengine.report.batch import combination_remarks, model_remarks, notes
from ruleengine.report.job.duties import said_of
from ruleengine.report.job.summary import reason_line
from ruleengine.report.wording import Wording
from ruleengine.report.writers.text import line_text
from ruleengine.version import __version__


def job_record(job: CheckedJob) -> JobRecord:
    layers = {layer.digest: layer for part in job.parts for layer in part.program.layers}
    return JobRecord(
        format=FORMAT,
        version=VERSION,
        verdict=job.verdict,
        title=job.job.file.title,
        project={name: str(value) for name, value in job.job.file.project.items()},
        product_version=__version__,
        job=Path(job.job.source.path).name,
        code=job.code,
        files=dict(job.digests),
        packs=[
            PackDigest(name=x.name, title=x.title, kind=x.kind, digest=x.digest)
            for x in layers.values()
        ],
        parts=[_part(part, Wording.of("en")) for part in job.parts],
    )


def _part(part: Part, say: Wording) -> PartRecord:
    def said(kind: str) -> list[str]:
        lines = (
            line_text(line) + f" [{names}]" * bool(names)
            for line, names in said_of(part, say, kind)
        )
        return list(dict.fromkeys(lines))

    remarks = [*said("note"), *said("extension")]
    for batch in part.batches if part.kind == "model" else ():
        remarks += [
            *combination_remarks(batch, say),
            *model_remarks(batch, say),
            *notes(batch, say),
        ]
    return PartRecord(
        title=part.title,
        kind=part.kind,
        case=part.case,
        code=part.program.name,
        procedure=part.procedure,
        verdict=part.verdict,
        utilisation=part.utilisation,
        items=[_item(item, say) for item in part.items],
        duties=said("duty"),
        notes=remarks,
        calculations=part.records,
    )


def _item(item: Item, say: Wording) -> ItemRecord:
    fields = ("name", "end", "section", "verdict", "check", "title", "combination", "station")
    return ItemRecord(
        **{name: getattr(item, name) for name in fields},
        utilisation=item.utilisation if item.verdict == item.checked else None,
        upside_down=item.is_upside_down,
        reason=line_text(reason_line(item, say)),
    )
