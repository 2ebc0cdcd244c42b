"""Long work runs beside the server, which can then report its progress and cancel it."""

import logging
import secrets
import threading
from collections.abc import Callable
from typing import Any

from ruleengine import InputError, RuleEngineError, limits


class _CancelledError(Exception):
    pass


class Run:
    """`kept` is for what later requests need of it."""

    def __init__(self, work: Callable[["Run"], Any], turns: threading.Semaphore) -> None:
        self.state, self.done = "running", 0.0
        self.answer: Any = None
        self.error: RuleEngineError | None = None
        self.kept: dict[str, Any] = {}
        self.ended = threading.Event()
        threading.Thread(target=self._run, args=(work, turns), daemon=True).start()

    def progress(self, done: float) -> None:
        """The work ends here once it is cancelled."""
        if self.state == "cancelled":
            raise _CancelledError
        self.done = done

    def cancel(self) -> None:
        self.state, self.answer = "cancelled", None

    def _run(self, work: Callable[["Run"], Any], turns: threading.Semaphore) -> None:
        try:
            with turns:
                self.progress(0)
                answer = work(self)
                self.progress(1)
            self.answer, self.state = answer, "done"
        except _CancelledError:
            self.kept.clear()
        except RuleEngineError as error:
            self.error, self.state = error, "failed"
        except Exception:
            logging.getLogger(__name__).exception("a run met an internal error")
            self.error, self.state = RuleEngineError("the run met an internal error"), "failed"
        finally:
            self.ended.set()


class Runs:
    """One works at a time, so that memory holds one model's arrays."""

    def __init__(self) -> None:
        self._runs: dict[str, Run] = {}
        self._turns, self._lock = threading.Semaphore(), threading.Lock()

    def start(self, work: Callable[[Run], Any]) -> str:
        token = secrets.token_hex(16)
        with self._lock:
            self._runs[token] = Run(work, self._turns)
            while len(self._runs) > limits.KEPT_RUNS:
                self._runs.pop(next(iter(self._runs))).cancel()
        return token

    def __getitem__(self, token: str) -> Run:
        with self._lock:
            if token not in self._runs:
                raise InputError("the workbench no longer holds this result", mend="check again")
            self._runs[token] = self._runs.pop(token)
            return self._runs[token]

    def drop(self, token: str) -> None:
        with self._lock:
            if run := self._runs.pop(token, None):
                run.cancel()
