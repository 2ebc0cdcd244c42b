"""Runs the workbench on the loopback address."""

import contextlib
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

import uvicorn

from ruleengine import RuleEngineError
from ruleengine.web.app import build_app
from ruleengine.web.shelf import Shelf

LOOPBACK = "127.0.0.1"


def run(port: int, packs: Sequence[Path], opens_browser: bool) -> None:
    shelf = Shelf(packs)
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        address = f"http://{LOOPBACK}:{port}/"
        print(f"The workbench is at {address} (Ctrl+C stops it)", flush=True)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        config = uvicorn.Config(
            build_app(shelf, port), log_level="warning", ws="none", lifespan="off"
        )
        # An orderly exit removes the uploads.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as cause:
        reason = os.strerror(cause.errno) if cause.errno else str(cause)
        message = f"cannot listen on port {port}: {reason}"
        raise RuleEngineError(message, mend="choose another with --port") from None
    # Without it, a small answer waits 40 ms for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
