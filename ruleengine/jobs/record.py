"""The record of a job: the hash of each file, a line for each member and joint, and the worked calculations."""

from pathlib import Path
from typing import Annotated, Final, Literal

from pydantic import Field, ValidationError

from ruleengine.errors import InputError
from ruleengine.evaluate.evaluator import Verdict
from ruleengine.record.model import PackDigest, Record, Utilisation
from ruleengine.record.model import Part as _Frozen
from ruleengine.record.storage import read_json, record_of

FORMAT: Final = "ruleengine-job"
VERSION = 1
_WRITE_ONE = "the record of a job is written by: ruleengine job JOB -o record.json"


class ItemRecord(_Frozen):
    """`utilisation` is that of the `check` that gives the verdict. A joint is at the `end` of the member `name`."""

    name: str
    end: str
    upside_down: bool
    section: str
    verdict: Verdict
    utilisation: Utilisation | None
    check: str | None
    title: str
    combination: str
    station: str
    reason: str

    @property
    def key(self) -> tuple[str, str, bool]:
        return self.name, self.end, self.upside_down


class PartRecord(_Frozen):
    title: str
    kind: Literal["case", "model", "joint"]
    case: str
    code: str
    procedure: str
    verdict: Verdict
    utilisation: Utilisation | None
    items: Annotated[list[ItemRecord], Field(min_length=1)]
    duties: list[str]
    notes: list[str]
    calculations: list[Record]


class JobRecord(_Frozen):
    """`job` is the name of the job's file, and the paths of `files` start at its folder.

    `code` is the rule set that was asked for in place of the job's own.
    """

    format: Literal["ruleengine-job"]
    version: Annotated[int, Field(ge=1)]
    verdict: Verdict
    title: str
    project: dict[str, str]
    product_version: str
    job: str
    code: str | None
    files: dict[str, str]
    packs: list[PackDigest]
    parts: Annotated[list[PartRecord], Field(min_length=1)]

    def to_json(self) -> str:
        return self.model_dump_json(indent=1) + "\n"


def is_job_record(path: str | Path) -> bool:
    data = read_json(path)
    return isinstance(data, dict) and data.get("format") == FORMAT


def read_job_record(path: Path) -> JobRecord:
    data = read_json(path)
    if (
        isinstance(data, dict)
        and isinstance(data.get("version"), int)
        and data["version"] > VERSION
    ):
        message = f"{path} is a record of version {data['version']}, newer than this release reads"
        raise InputError(message, mend="upgrade ruleengine")
    try:
        record = JobRecord.model_validate(data)
    except ValidationError as cause:
        first = cause.errors()[0]
        place = ".".join(map(str, first["loc"][:8]))
        raise InputError(
            f"{path} is damaged at {place}: {first['msg'].lower()}", mend=_WRITE_ONE
        ) from None
    assert isinstance(data, dict)
    for calculation in (each for part in data["parts"] for each in part["calculations"]):
        record_of(calculation, path)
    return record
