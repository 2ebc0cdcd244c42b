"""A job travels as one zip file, which holds the files of the command line."""

import io
import json
import re
import tomllib
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import ruleengine
from ruleengine import InputError, limits
from ruleengine.files import source_of
from ruleengine.web.answers import Data, data_of
from ruleengine.web.jobs.folder import JOB_FILE, NAME, file_places
from ruleengine.web.jobs.uploads import Uploads
from ruleengine.web.shelf import Shelf

_CHUNK = 1 << 20


def zipped(folder: Path) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
    return data.getvalue()


def opened_job(sent: Mapping[str, str], shelf: Shelf, uploads: Uploads) -> Data:
    """`sent` has the token of each file by its name: a zip file, or a job file with those that it names."""
    tokens: dict[str, str] = {}
    for name, token in sent.items():
        is_zip = name.casefold().endswith(".zip")
        tokens |= _unzipped(uploads.path(token, name), name, uploads) if is_zip else {name: token}
    texts = {n: _text(uploads.path(t, n), n) for n, t in tokens.items() if _is_toml(n)}
    parsed = {name: _parsed(text, name) for name, text in texts.items()}
    jobs = [name for name, data in parsed.items() if "part" in data and "procedure" not in data]
    if len(jobs) != 1:
        mend = "open a saved job, or one job file together with the files that it names"
        raise InputError("these files are not one job", mend=mend)
    file = parsed[jobs[0]]
    job: Data = {"file": file, "cases": {}, "uploads": {}, "mappings": {}, "grids": {}}
    job["sources"], written = {JOB_FILE: texts[jobs[0]]}, dict[str, str]()
    for own, key in list(file_places(file)):
        name = _plain(own[key])
        if written.setdefault(name, own[key]) != own[key]:
            raise InputError("two files of the job have one name", mend="rename one")
        if name not in tokens:
            raise InputError(
                f"the job needs the file '{name}'", mend="open it together with the job"
            )
        own[key] = name
        if key in ("case", "upside_down", "mapping") and name in texts:
            job["sources"][name] = texts[name]
            if key == "mapping":
                job["mappings"][name] = parsed[name]
            else:
                case = ruleengine.case_from_bytes(texts[name].encode(), name)
                job["cases"][name] = data_of(shelf, case)
        else:
            job["uploads"][name] = tokens[name]
    if file.get("code"):
        file["code"] = shelf.name_of(str(file["code"]))
    return job


def _plain(name: str) -> str:
    """Without its folders, and as the page names a file that it sends."""
    own = re.sub(r"[^\w .,+()-]", "_", re.split(r"[/\\]", name)[-1])
    return re.sub(r"^[^\w(]", "_", own)


def _is_toml(name: str) -> bool:
    return name.casefold().endswith(".toml")


def _text(path: Path, name: str) -> str:
    with path.open("rb") as file:
        return source_of(file.read(limits.FILE_BYTES + 1), Path(name)).text


def _parsed(text: str, name: str) -> Any:
    try:
        return json.loads(json.dumps(tomllib.loads(text), default=str, allow_nan=False))
    except (ValueError, RecursionError) as cause:
        raise InputError(f"{name}: not valid TOML: {cause}") from None


def _unzipped(path: Path, name: str, uploads: Uploads) -> dict[str, str]:
    """No name in the archive becomes a path."""
    tokens: dict[str, str] = {}
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [e for e in archive.infolist() if not e.filename.startswith("__MACOSX/")]
            entries = [each for each in entries if re.match(NAME, _plain(each.filename))]
            size = sum(each.file_size for each in entries)
            if len(entries) > limits.ARCHIVE_FILES or size > limits.UPLOAD_BYTES:
                files, most = limits.ARCHIVE_FILES, limits.UPLOAD_BYTES
                raise InputError(f"{name} unpacks to more than {files:,} files or {most:,} bytes")
            for entry in entries:
                if _plain(entry.filename) in tokens:
                    raise InputError("two files of the job have one name", mend="rename one")
                tokens[_plain(entry.filename)] = _extracted(archive, entry, uploads)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise InputError(f"{name} cannot be unpacked", mend="save the job again") from None
    return tokens


def _extracted(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, uploads: Uploads) -> str:
    target = uploads.new_file()
    with archive.open(entry) as source, target.open("wb") as file:
        while data := source.read(_CHUNK):
            file.write(data)
    return uploads.keep(target)
