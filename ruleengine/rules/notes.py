"""Keeps the notes of a scope in step with what higher layers replace or withdraw."""

import re
from collections.abc import Iterator, Mapping

from ruleengine.language import tree
from ruleengine.rules.model import GLOBAL, Clause, Draft, Note, Scope

# Stands where the name of a standard would, so that a rule of ours is never cited as theirs.
OWN_EXTENSION = "Own extension"


def extension_name(draft: Draft, clause: Clause) -> str:
    """The clause's title as a name that no other note has."""
    taken = {note.name for scope in draft.scopes.values() for note in scope.notes}
    stem = "_".join(re.findall(r"[a-z0-9]+", clause.title.casefold())) or "extension"
    names = (stem, *(f"{stem}_{number}" for number in range(2, len(taken) + 3)))
    return next(name for name in names if name not in taken)


def _clauses_in_force(scopes: Mapping[str, Scope]) -> set[Clause]:
    every = {each for scope in scopes.values() for each in scope.definitions.values()}
    supplying = {supply.origin.clause for each in every for supply in each.supplies}
    return supplying | {each.origin.written.clause for each in every}


def link_notes(draft: Draft, scopes: Mapping[str, Scope]) -> None:
    """An extension goes with the last rule of its clause, and any note with a name that it reads."""
    in_force = _clauses_in_force(scopes)
    emptied = draft.with_formulas - in_force
    draft.with_formulas |= in_force
    withdrawn = {each.withdrawn.name for each in draft.withdrawals}
    gone = set()
    for note in (note for scope in draft.scopes.values() for note in scope.notes):
        definitions = scopes[note.scope].definitions
        own = (each for each in definitions.values() if each.origin.written.clause is note.clause)
        note.checks = tuple(each.name for each in own if each.is_check)
        lacking = withdrawn - definitions.keys() - scopes[GLOBAL].definitions.keys()
        is_older = note.clause.layer is not draft.layers[-1]
        if (note.is_extension and note.clause in emptied) or (
            is_older and lacking & {*_names(note)}
        ):
            gone.add(note)
    for scope in [*draft.scopes.values(), *scopes.values()]:
        scope.notes = [note for note in scope.notes if note not in gone]


def _names(note: Note) -> Iterator[str]:
    for formula in filter(None, (note.value, note.condition)):
        yield from (n.name for n in tree.walk(formula) if isinstance(n, tree.Name | tree.Given))
