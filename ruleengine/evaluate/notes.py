"""The notes that hold in a case. They are worked out after the trace is closed, and add nothing to it."""

from collections.abc import Iterator
from dataclasses import dataclass

from ruleengine.evaluate.evaluator import Outcome, holds, value_in
from ruleengine.evaluate.frames import Frame
from ruleengine.evaluate.origins import origin_of
from ruleengine.evaluate.states import Unavailable
from ruleengine.rules.model import Clause, Note

COMPUTED = ("formula", "default", "derived")


@dataclass(frozen=True)
class HeldNote:
    """`value` is in the note's unit."""

    note: Note
    value: float | None = None


def notes_of(outcome: Outcome) -> list[HeldNote]:
    run = outcome.run
    run.budget = run.limit
    held = [note for note in run.root.scope.notes if _holds(note, outcome)]
    unlisted = _traced_extensions(outcome) - {note.clause for note in held if note.is_extension}
    every = (note for scope in outcome.program.scopes.values() for note in scope.notes)
    held += dict.fromkeys(n for n in every if n.is_extension and n.clause in unlisted)
    return [*_questioned(run.root), *(HeldNote(note, _value(note, outcome)) for note in held)]


def _questioned(root: Frame) -> Iterator[HeldNote]:
    """The given numbers that are outside their usual ranges."""
    for name, value in root.given.items():
        usual = root.scope.definitions[name].usual
        if usual and isinstance(value, float) and usual.questions(value):
            yield HeldNote(usual.note, usual.note.unit.from_base(value))


def _holds(note: Note, outcome: Outcome) -> bool:
    if note.condition:
        return holds(outcome.run.root, note.condition, note.scope)
    concerning = (check for check in outcome.checks if check.status != "not_applicable")
    return any(check.entry.name in note.checks for check in concerning)


def _value(note: Note, outcome: Outcome) -> float | None:
    if note.value is None:
        return None
    try:
        return note.unit.from_base(value_in(outcome.run.root, note.value, note.scope)) + 0.0
    except Unavailable:
        return None


def _traced_extensions(outcome: Outcome) -> set[Clause]:
    excused = {check.entry for check in outcome.checks if check.status == "not_applicable"}
    steps = (entry for entry in outcome.trace if entry.how in COMPUTED and entry not in excused)
    clauses = (origin_of(entry).written.clause for entry in steps)
    return {clause for clause in clauses if clause.is_extension}
