"""The user's logo. Only pictures of pixels are taken, since an SVG can hold scripts and links."""

import struct
from dataclasses import dataclass
from pathlib import Path

from ruleengine import limits
from ruleengine.errors import InputError

_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_FRAME_MARKERS = (0xC0, 0xC1, 0xC2)


@dataclass(frozen=True)
class Logo:
    data: bytes
    media_type: str
    width: int
    height: int


def read_logo(path: Path) -> Logo:
    with path.open("rb") as file:
        data = file.read(limits.LOGO_BYTES + 1)
    if len(data) > limits.LOGO_BYTES:
        message = f"{path} is larger than the limit of {limits.LOGO_BYTES:,} bytes"
        raise InputError(message, mend="save a smaller logo")
    kind, (width, height) = (
        ("png", _png_size(data)) if data[:8] == _PNG else ("jpeg", _jpeg_size(data))
    )
    if not (width and height):
        raise InputError(f"{path} is no whole PNG or JPEG picture", mend="save the logo as PNG")
    if max(width, height) > limits.LOGO_PIXELS:
        message = f"{path} is more than the limit of {limits.LOGO_PIXELS:,} pixels across"
        raise InputError(message, mend="save a smaller logo")
    return Logo(data, f"image/{kind}", width, height)


def _png_size(data: bytes) -> tuple[int, int]:
    is_whole = data[12:16] == b"IHDR" and b"IEND" in data[33:]
    return struct.unpack(">II", data[16:24]) if is_whole else (0, 0)


def _jpeg_size(data: bytes) -> tuple[int, int]:
    at = 2
    while data.startswith(_JPEG) and at + 9 < len(data) and data[at] == 0xFF:
        if data[at + 1] in _FRAME_MARKERS and b"\xff\xd9" in data[at:]:
            height, width = struct.unpack(">HH", data[at + 5 : at + 9])
            return width, height
        at += 2 + int.from_bytes(data[at + 2 : at + 4])
    return 0, 0
