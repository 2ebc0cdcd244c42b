"""Job files, and the files that they name."""

import datetime
import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from ruleengine import limits
from ruleengine.errors import InputError, Source
from ruleengine.files import read_source
from ruleengine.jobs.description import Force
from ruleengine.toml import key_span, parse_toml, validate

Side = Literal["start", "end"]
Section = Literal["description", "analysis", "actions", "judgement"]
Short = Annotated[str, Field(max_length=limits.VALUE_CHARACTERS)]
_TABLE_KEYS = ("members", "nodes", "mapping", "decimal", "combinations", "join", "up", "worked")
_JOINT_KEYS = ("model", "forces", "neglect", "apart", "upside_down")


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


class MemberEnd(_Strict):
    member: str
    end: Side


class JointPlace(MemberEnd):
    """Any other key names a role, such as the column of a beam's joint."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, MemberEnd]

    @property
    def roles(self) -> dict[str, MemberEnd]:
        return self.__pydantic_extra__


class PartEntry(_Strict):
    title: Short = ""
    case: str
    table: str = ""
    members: str = ""
    nodes: str = ""
    mapping: str = ""
    decimal: Literal["point", "comma"] | None = None
    combinations: list[str] | str = []
    join: bool = False
    up: Literal["x", "y", "z"] = "z"
    worked: list[str] | None = Field(default=None, description="The members to work out")
    at: list[JointPlace] = Field(default=[], description="The ends whose forces a joint takes")
    model: str = Field(default="", description="The table of those members, if there are several")
    forces: dict[str, Force | str] = {}
    neglect: dict[str, str] = {}
    apart: list[str] = []
    upside_down: str = ""


class Text(_Strict):
    title: Short = ""
    body: Annotated[str, Field(max_length=limits.JOB_TEXT_CHARACTERS)]
    section: Section = "description"


class JobFile(_Strict):
    """The members and joints of one structure."""

    title: Short = ""
    code: str = ""
    logo: str = ""
    project: dict[Short, Short | int | float | datetime.date] = Field(
        default={}, max_length=limits.PROJECT_DETAILS
    )
    text: list[Text] = Field(default=[], max_length=limits.JOB_TEXTS)
    part: list[PartEntry] = Field(min_length=1, max_length=limits.JOB_PARTS)


@dataclass(frozen=True)
class Job:
    file: JobFile
    source: Source

    @property
    def folder(self) -> Path:
        return Path(self.source.path).parent

    @property
    def names(self) -> list[str]:
        """Of every file that the job reads, as it writes them."""
        names = [Path(self.source.path).name, self.file.logo]
        for part in self.file.part:
            own_mapping = part.mapping if part.mapping.casefold().endswith(".toml") else ""
            names += [part.case, part.upside_down, part.table, part.members, part.nodes]
            names.append(own_mapping)
        return list(dict.fromkeys(filter(None, names)))

    def path(self, name: str) -> Path:
        """A name that seems to lie in the job's folder must not lead out of it through a link."""
        path = self.folder / name
        if "\0" in name or not path.is_file():
            raise InputError(
                f"{self.source.path} names {name}, which is no file",
                mend="paths start at the folder of the job",
            )
        is_named_outside = Path(name).is_absolute() or ".." in Path(name).parts
        is_inside = path.resolve().is_relative_to(self.folder.resolve())
        if not (is_inside or is_named_outside or path == Path(self.source.path)):
            raise InputError(
                f"{path} is a link that leads out of the job's folder",
                mend="copy the file in, or write its real path",
            )
        return path

    def digests(self) -> dict[str, str]:
        return {name: _digest(self.path(name)) for name in self.names}

    def refusal(self, part: int, key: str, message: str, mend: str = "") -> InputError:
        return InputError(message, key_span(self.source, ("part", part, key)), mend)


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"
    except OSError as cause:
        raise InputError(f"cannot read {path}: {cause.strerror}", mend="check the path") from None


def is_job_file(path: str | Path) -> bool:
    data = parse_toml(read_source(Path(path)))
    return "part" in data and "procedure" not in data


def read_job(path: str | Path) -> Job:
    source = read_source(Path(path))
    data = parse_toml(source)
    if "procedure" in data:
        raise InputError(f"{path} is a case, not a job", mend="run it with: ruleengine check")
    job = Job(validate(JobFile, data, source), source)
    for number, part in enumerate(job.file.part):
        if part.table and part.at:
            message = "a part takes its forces from a table or from the ends of members, not both"
            raise job.refusal(number, "at", message, "make the joint a part of its own")
        for keys, needed in ((_TABLE_KEYS, "table"), (_JOINT_KEYS, "at")):
            for key in (
                k for k in keys if k in part.model_fields_set and not getattr(part, needed)
            ):
                message = f"'{key}' is for a part that has '{needed}'"
                raise job.refusal(number, key, message, f"add {needed}, or remove {key}")
    return job
