"""What the check of a job gives back."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from ruleengine.api.job_checks import compare_job
from ruleengine.api.job_run import JobRun
from ruleengine.api.rule_set import load
from ruleengine.evaluate.evaluator import Verdict
from ruleengine.files import write_atomically
from ruleengine.jobs.changes import JobComparison
from ruleengine.jobs.record import JobRecord, PartRecord
from ruleengine.report.calculation import Detail
from ruleengine.report.document import Document
from ruleengine.report.formats import choose_format, render
from ruleengine.report.job.document import job_document
from ruleengine.report.job.record import job_record
from ruleengine.report.job.summary import job_summary
from ruleengine.report.writers.text import write_text


class JobResult:
    def __init__(self, run: JobRun) -> None:
        self.checked = run.check()
        self.files_read = run.files_read()

    @property
    def verdict(self) -> Verdict:
        """The worst of all parts."""
        return self.checked.verdict

    @property
    def utilisation(self) -> float | None:
        return max(
            (p.utilisation for p in self.checked.parts if p.utilisation is not None), default=None
        )

    @cached_property
    def record(self) -> JobRecord:
        return job_record(self.checked)

    @property
    def parts(self) -> list[PartRecord]:
        """Each has its verdict, and `items` with a line for each member or joint, the worst first."""
        return self.record.parts

    def to_json(self) -> str:
        return self.record.to_json()

    def report(self, format: str = "html", language: str = "en", detail: Detail = "short") -> bytes:
        """The document as the bytes of a file: text, md, html, pdf or docx; or the record, as json."""
        if (chosen := choose_format(format, None)) == "json":
            return self.to_json().encode()
        return render(job_document(self.checked, language, detail), chosen)

    def save(self, path: str | Path, language: str = "en", detail: Detail = "short") -> None:
        """Write the document or the record, in the format that the file's name implies."""
        data = self.report(choose_format(None, Path(path)), language, detail)
        write_atomically(Path(path), data, self.files_read)

    def compare(self, codes: Sequence[str]) -> JobComparison:
        """The job under each rule set. Its `changes` are the members and joints whose verdict differs."""
        return compare_job(self.checked.job, [load(code) for code in codes])

    def summary(self, language: str = "en") -> Document:
        return job_summary(self.checked, language)

    def _repr_html_(self) -> str:
        from ruleengine.report.writers.html import write_fragment

        return write_fragment(job_summary(self.checked, "en"))

    def __str__(self) -> str:
        return write_text(job_summary(self.checked, "en"))

    def __repr__(self) -> str:
        return f"<JobResult {self.verdict}, {len(self.checked.parts)} parts>"
