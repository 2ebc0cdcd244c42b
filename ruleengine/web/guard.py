"""Keeps other sites, and oversized requests, away from the workbench."""

from collections.abc import AsyncIterator

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ruleengine import limits

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class RefusedError(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.response = JSONResponse(
            {"errors": [{"message": message, "mend": "", "input": None}]}, status
        )


class Guard:
    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        suffix = "" if port == 80 else f":{port}"
        self.hosts = {f"127.0.0.1{suffix}", f"localhost{suffix}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        host = headers.get("host", "").casefold()
        is_own = host in self.hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        refusal = RefusedError(403, "the workbench answers its own page only")
        await (self.app if is_own else refusal.response)(scope, receive, marked)


async def chunks_of(request: Request, most: int) -> AsyncIterator[bytes]:
    too_large = RefusedError(413, f"a request holds at most {most:,} bytes")
    declared, size = request.headers.get("content-length", ""), 0
    if declared.isdecimal() and int(declared) > most:
        raise too_large
    async for chunk in request.stream():
        size += len(chunk)
        if size > most:
            raise too_large
        yield chunk


async def body_of(request: Request, most: int = limits.REQUEST_BYTES) -> bytes:
    return b"".join([chunk async for chunk in chunks_of(request, most)])
