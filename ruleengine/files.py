"""Reading text as people save it, and writing files without ever losing one."""

import codecs
import contextlib
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from ruleengine import limits
from ruleengine.code_pages import likely_code_page
from ruleengine.errors import InputError, RuleEngineError, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_source(
    path: Path,
    name: str = "",
    error: type[RuleEngineError] = InputError,
    most_bytes: int = limits.FILE_BYTES,
) -> Source:
    try:
        if path.is_dir():
            raise error(f"{path} is a folder", mend="name a file")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as cause:
        raise error(f"cannot read {path}: {cause.strerror}", mend="check the path") from None
    return source_of(data, path, name, error, most_bytes)


def source_of(
    data: bytes,
    path: Path,
    name: str = "",
    error: type[RuleEngineError] = InputError,
    most_bytes: int = limits.FILE_BYTES,
) -> Source:
    """`path` only names the data in messages."""
    if len(data) > most_bytes:
        raise error(f"{path} is larger than the limit of {most_bytes:,} bytes", mend="split it")
    text = _decode(data, path, error)
    if text is None or "\0" in text:
        raise error(f"{path} is not a text file", mend="save it as plain text in UTF-8")
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return Source(name or path.name, str(path), text)


def likely_encodings(start: bytes) -> list[str]:
    """From the first bytes of a file, the encodings to try in turn. The last stands for any code page."""
    encodings = [encoding for mark, encoding in _MARKS if start.startswith(mark)][:1]
    # Without its mark, UTF-16 shows in the zero byte of each digit, separator and Latin letter.
    even, odd = start[:4096:2].count(0), start[1:4096:2].count(0)
    if not encodings and abs(even - odd) > len(start[:4096]) // 16:
        encodings = ["utf-16-be" if even > odd else "utf-16-le"]
    return encodings or ["utf-8", "cp1252"]


def _decode(data: bytes, path: Path, error: type[RuleEngineError]) -> str | None:
    unicode, *others = likely_encodings(data)
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode(unicode)
    if not others or b"\0" in data:
        return None
    page = likely_code_page([data])
    if page.rival and page.codec not in others:
        message = (
            f"the encoding of {path} is not clear: it may say '{page.example}' or '{page.rival}'"
        )
        raise error(message, mend="save it in UTF-8")
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode(page.codec)
    return None


def write_atomically(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    with replacing(path, inputs) as file:
        file.write(data)


def require_new_output(path: Path, inputs: Iterable[Path]) -> None:
    if os.path.exists(path) and any(other.exists() and path.samefile(other) for other in inputs):  # noqa: PTH110
        raise InputError(f"{path} is an input of this run", mend="choose another output file")


@contextlib.contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` in one step, once it is whole. Never that of an input."""
    try:
        require_new_output(path, inputs)
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file", mend="name a file to write")
        target = path.resolve()
        partial = target.with_name(f".{os.urandom(6).hex()}.partial")
        try:
            with partial.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as cause:
        mend = "check that the folder exists and that no other program holds the file open"
        raise InputError(f"cannot write {path}: {cause.strerror}", mend=mend) from None


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """Make a new folder with these files, whole or not at all."""
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} already exists", mend="choose another name")
        folder.absolute().parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.absolute().parent) as scratch:
            for name, text in files.items():
                path = Path(scratch, "new", name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(text.encode())
            if folder.exists():
                folder.rmdir()
            Path(scratch, "new").rename(folder)
    except OSError as cause:
        raise InputError(
            f"cannot write {folder}: {cause.strerror}", mend="check the path"
        ) from None
