"""Whose rule a step is."""

from typing import Literal

from ruleengine.evaluate.frames import Entry
from ruleengine.evaluate.origins import supply_taken
from ruleengine.rules.model import Clause, Origin, Program
from ruleengine.rules.notes import OWN_EXTENSION

Authority = Literal["standard", "other_code", "mechanics", "extension", "case"]
_OF_THE_CASE = ("given", "override", "absent")


def source_of(entry: Entry, origin: Origin) -> Clause:
    """The clause that answers for the formula. A cite without evidence does not."""
    if entry.how in _OF_THE_CASE or not origin.is_cited_without_evidence:
        return origin.clause
    source, supply = origin.vouched, supply_taken(entry)
    if supply and supply.origin.clause.number:
        layers = entry.frame.run.compiler.program.layers
        is_later = layers.index(supply.origin.clause.layer) > layers.index(source.clause.layer)
        if source.action != "cite" or is_later:
            return supply.origin.clause
    return source.clause


def authority_of(program: Program, entry: Entry, origin: Origin) -> Authority:
    if entry.how in _OF_THE_CASE:
        return "case"
    clause = source_of(entry, origin)
    if origin.written.clause.is_extension or clause.document == OWN_EXTENSION:
        return "extension"
    if not clause.number and (clause.is_supporting or clause.document not in program.standards):
        return "mechanics"
    is_in_force = clause.layer.kind == "annex" or clause.layer == program.code
    return "standard" if is_in_force else "other_code"
