"""Finds the checks of a frame and of the calls in it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ruleengine.evaluate.arrays.frames import NO_VARIABLES, Frame, Run
from ruleengine.evaluate.arrays.values import FALSE, TRUE, Values, truth
from ruleengine.rules.model import Definition


class Met(NamedTuple):
    """A check where it concerns the rows. A call that cannot be made counts as one."""

    name: str
    found: Values
    mask: Values
    is_limit: bool = False


def checks_in(frame: Frame, names: Iterable[str], mask: Values = TRUE) -> Iterator[Met]:
    for name in names:
        definition = frame.scope.definitions[name]
        if definition.is_check:
            yield from _check(frame, definition, mask)
        else:
            start, holder = len(frame.run.marks), frame.value(name)
            frame.run.restrict_marks(start, mask)
            yield from _inside(frame.run, frame.prefix + name, holder, mask)


def _inside(run: Run, name: str, holder: Values, mask: Values) -> Iterator[Met]:
    if holder.problem is not None:
        yield Met(name, Values(None, holder.level, holder.problem), mask)
        mask = run.both(mask, truth(holder.problem == 0, holder.level))
    for position, (present, item) in enumerate(holder.data or (), 1):
        inner = run.both(mask, present)
        if inner is not FALSE and isinstance(item, Frame):
            yield from checks_in(item, item.scope.checked, inner)
        elif inner is not FALSE:
            yield from _inside(run, f"{name}[{position}]", item, inner)


def _check(frame: Frame, check: Definition, mask: Values) -> Iterator[Met]:
    run, name = frame.run, frame.prefix + check.name
    applies, body = run.compiler.test_parts(check)
    condition = run.within(mask, applies, frame, NO_VARIABLES)
    if condition.problem is not None:
        yield Met(name, Values(None, condition.level, condition.problem), mask)
    mask = run.both(mask, run.holds(condition))
    if mask is not FALSE:
        yield Met(name, run.within(mask, body, frame, NO_VARIABLES), mask, check.kind == "limit")
