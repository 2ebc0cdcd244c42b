"""The notes that hold in each row of a chunk, and their numbers."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ruleengine.evaluate.arrays.compiler import ArrayCompiler
from ruleengine.evaluate.arrays.frames import NO_VARIABLES, Run
from ruleengine.evaluate.arrays.values import FALSE, ROW, Values
from ruleengine.language.types import NumberType
from ruleengine.rules.model import Note

# Stands for the number of a note that holds and has none. Where a note does not hold, it is NaN.
NO_NUMBER = -np.inf


def notes_of(
    compiler: ArrayCompiler, run: Run, concerning: Mapping[str, Values]
) -> Iterator[tuple[Note, Any]]:
    """After the checks have been made. `concerning` says which rows each of them concerns."""
    yield from _questioned(run)
    rested_on, own = run.merged_marks(0), run.root.scope.notes
    every = (note for scope in compiler.program.scopes.values() for note in scope.notes)
    for note in dict.fromkeys([*own, *(each for each in every if each.clause in rested_on)]):
        condition, value = compiler.note_parts(note)
        holds = rested_on.get(note.clause, FALSE) if note.is_extension else FALSE
        if note in own and condition:
            holds = run.either(holds, run.holds(condition(run.root, NO_VARIABLES)))
        for name in note.checks if note in own and not condition else ():
            holds = run.either(holds, concerning.get(name, FALSE))
        if holds is not FALSE:
            number = _number(run, value(run.root, NO_VARIABLES)) if value else NO_NUMBER
            yield note, np.where(run.at(holds, ROW).data, number, np.nan)


def _questioned(run: Run) -> Iterator[tuple[Note, Any]]:
    """The given numbers that are outside their usual ranges."""
    root = run.root
    for name in dict.fromkeys([*root.given, *run.lasting, *root.columns]):
        definition = root.scope.definitions[name]
        if not (definition.usual and isinstance(definition.type, NumberType)):
            continue
        is_constant = name in root.given
        values = run.constant(root.given[name], name) if is_constant else root.column(name)[0]
        if np.any(definition.usual.questions(values.data)):
            numbers, given = run.at(values, ROW).data, run.at(root.is_given(name), ROW).data
            holds = given & definition.usual.questions(numbers)
            yield definition.usual.note, np.where(holds, numbers, np.nan)


def _number(run: Run, values: Values) -> Any:
    values = run.at(values, ROW)
    if values.data is None:
        return NO_NUMBER
    return (
        values.data if values.problem is None else np.where(values.problem, NO_NUMBER, values.data)
    )
