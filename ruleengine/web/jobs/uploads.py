"""Files that the page has sent. Each is known by a token, in a folder that ends with the server."""

import secrets
import threading
from pathlib import Path
from tempfile import TemporaryDirectory

from starlette.requests import Request

from ruleengine import InputError, limits
from ruleengine.web.guard import chunks_of


class Uploads:
    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="ruleengine-", ignore_cleanup_errors=True)
        self._lock = threading.Lock()
        # The one that was used longest ago comes first.
        self._sizes: dict[str, int] = {}

    def new_folder(self) -> "TemporaryDirectory[str]":
        return TemporaryDirectory(dir=self._folder.name, ignore_cleanup_errors=True)

    def new_file(self) -> Path:
        return Path(self._folder.name, secrets.token_hex(16))

    def keep(self, path: Path) -> str:
        with self._lock:
            self._sizes[path.name] = path.stat().st_size
            while (
                sum(self._sizes.values()) > limits.KEPT_UPLOAD_BYTES
                or len(self._sizes) > limits.KEPT_UPLOADS
            ):
                oldest = next(iter(self._sizes))
                del self._sizes[oldest]
                path.with_name(oldest).unlink(missing_ok=True)
        return path.name

    async def receive(self, request: Request) -> str:
        path = self.new_file()
        try:
            with path.open("wb") as file:
                async for chunk in chunks_of(request, limits.UPLOAD_BYTES):
                    file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return self.keep(path)

    def path(self, token: str, name: str) -> Path:
        with self._lock:
            if token not in self._sizes:
                raise InputError(
                    f"the workbench no longer holds '{name}'", mend="open that file again"
                )
            self._sizes[token] = self._sizes.pop(token)
        return Path(self._folder.name, token)
