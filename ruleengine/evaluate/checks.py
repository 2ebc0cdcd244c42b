"""The checks of a frame, and how each came out."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from ruleengine.evaluate.frames import Entry, Frame

Status = Literal["pass", "fail", "incomplete", "not_applicable"]
# Allows for the last bits of floating-point arithmetic and nothing else.
FULL_UTILISATION = 1 + 1e-12


@dataclass(frozen=True)
class CheckOutcome:
    """`utilisation` is None for a limit and for a check that was not made."""

    entry: Entry
    status: Status
    utilisation: float | None

    @classmethod
    def of(cls, entry: Entry) -> "CheckOutcome":
        problem, value = entry.problem, entry.value
        if problem is None and entry.definition.kind == "limit":
            return cls(entry, "pass" if value else "fail", None)
        if problem is None:
            return cls(entry, "pass" if value <= FULL_UTILISATION else "fail", value)
        if problem.state == "exhausted":
            return cls(entry, "fail", math.inf)
        # Only its own condition excuses a check; a value that does not apply leaves it open.
        excused = problem.state == "not_applicable" and problem.step == entry.name
        return cls(entry, "not_applicable" if excused else "incomplete", None)


def checks_in(frame: Frame, names: Iterable[str]) -> list[CheckOutcome]:
    return [CheckOutcome.of(entry) for entry in _checks(frame, names, set())]


def _checks(frame: Frame, names: Iterable[str], seen: set[Frame]) -> Iterator[Entry]:
    """Every check of the frame and of the calls in it; a call that cannot be made counts as one."""
    seen.add(frame)
    for name in names:
        entry = frame.entry(name)
        for item in entry.value if isinstance(entry.value, tuple) else (entry,):
            if not isinstance(item.value, Frame):
                yield item
            elif item.value not in seen:
                yield from _checks(item.value, item.value.scope.checked, seen)
