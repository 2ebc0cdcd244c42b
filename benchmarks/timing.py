"""Timing that the benchmarks share."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"


def medians(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """Median seconds of each job. They take turns, so a busy machine slows all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def process(*command: object) -> Callable[[], object]:
    def run() -> None:
        ran = subprocess.run(list(map(str, command)), capture_output=True, text=True)
        if ran.returncode not in (0, 1, 3) or "Traceback" in ran.stderr:
            raise SystemExit(ran.stderr)

    return run


@dataclass
class Usage:
    seconds: float
    megabytes: float


def usage(*command: object) -> Usage:
    """Processor time and peak memory of a command that checks on one thread."""
    threads = {"RULEENGINE_THREADS": "1", "POLARS_MAX_THREADS": "1"}
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, env=os.environ | threads
    ) as child:
        _, status, used = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1, 3):
        raise SystemExit(f"{command} did not finish")
    return Usage(used.ru_utime + used.ru_stime, used.ru_maxrss / 1000)
