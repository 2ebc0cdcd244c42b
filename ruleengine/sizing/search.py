"""Finds where a case stops passing as one number grows."""

from collections.abc import Callable

_SCAN_STEPS = 12
_GROWTH = 1.5
_MOST_GROWTHS = 90


def first_failure(passes: Callable[[float], bool], start: float, step: float) -> float | None:
    """A number beyond `start`, in the direction of `step`, that does not pass, if there is one."""
    for growth in range(_MOST_GROWTHS):
        if not passes(trial := start + step * _GROWTH**growth):
            return trial
    return None


def last_passing(
    passes: Callable[[float], bool], good: float, bad: float, halvings: int, scan: int = _SCAN_STEPS
) -> float:
    """The edge nearest to `good`, from the side that passes.

    Utilisation can jump and turn back, so the range is scanned before it is halved.
    """
    origin, span = good, bad - good
    for position in range(1, scan):
        if not passes(trial := origin + span * position / scan):
            bad = trial
            break
        good = trial
    for _ in range(halvings):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good
