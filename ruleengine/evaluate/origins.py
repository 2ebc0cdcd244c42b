"""The clause that a value stands under, which for a supplied name depends on the branch taken."""

from dataclasses import replace

from ruleengine.evaluate.frames import Entry
from ruleengine.language import tree
from ruleengine.rules.model import Origin, Supply
from ruleengine.rules.notes import OWN_EXTENSION


def supply_taken(entry: Entry) -> Supply | None:
    formula = entry.formula
    if formula is None or not entry.definition.supplies:
        return None
    taken = entry.log.get(formula, formula) if isinstance(formula, tree.Alternatives) else formula
    return entry.definition.supply_of(taken)


def origin_of(entry: Entry) -> Origin:
    own, supply = entry.definition.origin, supply_taken(entry)
    if supply is None:
        return own
    given, layers = supply.origin, entry.frame.run.compiler.program.layers
    is_cited = own.action == "cite" and layers.index(own.clause.layer) >= layers.index(
        given.clause.layer
    )
    is_ours = given.clause.is_extension or given.clause.document == OWN_EXTENSION
    if is_ours or (given.clause.number and not is_cited):
        return given
    reference = own.reference if is_cited else given.reference or own.reference
    return replace(
        own, span=given.span, reference=reference, departure=given.departure or own.departure
    )
