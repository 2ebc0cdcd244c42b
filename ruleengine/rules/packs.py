"""Reads the files of a pack. A pack reads nothing outside its own folder."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from ruleengine import limits
from ruleengine.errors import PackError, Source
from ruleengine.files import read_source
from ruleengine.rules.model import Layer, PackKind
from ruleengine.toml import parse_toml, validate

MANIFEST = "pack.toml"
NAMES_FOLDER = "names"
FORMAT = 2
_SUFFIXES = (".clause", ".csv", ".toml")


class Manifest(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    format: int = Field(default=1, ge=1)
    name: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$")
    title: str
    kind: PackKind
    extends: list[str] = []
    supersedes: list[str] = []
    country: str = ""
    # The languages whose users start from this code. "*" stands for any other.
    default_for: list[str] = []
    sources: dict[str, str] = {}


@dataclass(frozen=True)
class Pack:
    folder: Path
    manifest: Manifest

    @cached_property
    def files(self) -> dict[str, Source]:
        """Every file of the pack, by its path inside the pack, in reading order."""
        found, size = {}, 0
        for path in _pack_files(self.folder):
            name = path.relative_to(self.folder).as_posix()
            found[name] = read_source(path, f"{self.manifest.name}/{name}", PackError)
            size += len(found[name].text)
            if size > limits.PACK_BYTES:
                raise PackError(f"{self.folder} is over the limit of {limits.PACK_BYTES:,} bytes")
        return dict(sorted(found.items()))

    @cached_property
    def layer(self) -> Layer:
        digest = hashlib.sha256()
        for name, source in self.files.items():
            digest.update(f"{name}\0{source.text}\0".encode(errors="surrogateescape"))
        about = self.manifest
        hashed = f"sha256:{digest.hexdigest()}"
        return Layer(about.name, about.title, about.kind, about.country, hashed, about.sources)

    def files_in(self, subfolder: str, suffix: str = ".toml") -> list[Source]:
        names = (name for name in self.files if name.startswith(f"{subfolder}/"))
        return [self.files[name] for name in names if name.casefold().endswith(suffix)]


@dataclass(frozen=True)
class RowsPack(Pack):
    """A layer that is one CSV file of rows. Its `folder` is that file."""

    @cached_property
    def files(self) -> dict[str, Source]:
        name = f"{NAMES_FOLDER}/rows.csv"
        return {name: read_source(self.folder, self.folder.name, PackError)}


def open_rows(file: Path, code: Pack | None) -> Pack:
    if code is None:
        raise PackError(f"{file} adds rows to a code", mend=f"name both, as CODE+./{file.name}")
    name = "rows-" + re.sub(r"[^A-Za-z0-9_.-]+", "-", file.stem)
    extends = [code.manifest.name]
    about = Manifest(format=FORMAT, name=name, title=file.name, kind="annex", extends=extends)
    return RowsPack(file, about)


def _pack_files(root: Path) -> Iterator[Path]:
    """A folder that has its own manifest is another pack."""
    seen, real_root = 0, root.resolve()
    for folder, subfolders, names in os.walk(root):
        here = Path(folder)
        subfolders[:] = [
            name for name in subfolders if name[0] != "." and not (here / name / MANIFEST).exists()
        ]
        seen += len(names) + len(subfolders)
        if seen > limits.PACK_FILES:
            mend = "give the pack a folder of its own"
            raise PackError(f"{root} holds more than {limits.PACK_FILES:,} files", mend=mend)
        for name in subfolders:
            if (here / name).is_symlink():
                raise PackError(f"{here / name} is a link to a folder", mend="copy it instead")
        for name in names:
            if name.casefold().endswith(_SUFFIXES) and name[0] != ".":
                yield _inside(here / name, real_root)


def _inside(path: Path, real_root: Path) -> Path:
    if not path.is_file() or (path.is_symlink() and not path.resolve().is_relative_to(real_root)):
        raise PackError(f"{path} is no ordinary file inside its pack", mend="copy the file in")
    return path


def open_pack(folder: Path) -> Pack:
    if not os.path.isfile(folder / MANIFEST):  # noqa: PTH113 - never raises, whatever the name
        mend = f"a pack is a folder with a {MANIFEST} and .clause files"
        raise PackError(f"no pack at {folder}", mend=mend)
    source = read_source(_inside(folder / MANIFEST, folder.resolve()), error=PackError)
    manifest = validate(Manifest, parse_toml(source, PackError), source, PackError)
    if manifest.format > FORMAT:
        message = f"{folder} is a pack of format {manifest.format}, newer than this release reads"
        raise PackError(message, mend="upgrade ruleengine")
    return Pack(folder, manifest)
