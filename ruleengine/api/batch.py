"""Sets up the run of a table from a file."""

from collections.abc import Sequence
from pathlib import Path

from ruleengine.api.comparing import narrowed
from ruleengine.api.rule_set import RuleSet
from ruleengine.inputs.case import Case
from ruleengine.model.batch import Batch
from ruleengine.model.check import RowChecker
from ruleengine.model.join import Members
from ruleengine.model.read.headings import readable_inputs
from ruleengine.model.read.mapping import find_mapping, mappings_of
from ruleengine.model.read.reader import TableFile


def open_batch(
    case: Case,
    rule_sets: Sequence[RuleSet],
    table: Path,
    members: Path | None = None,
    mapping: str | None = None,
    decimal: str | None = None,
    results: Sequence[str] = (),
) -> Batch:
    checkers = {
        rules.name: RowChecker(rules.array_compiler, narrowed(rules, case, rule_sets)[0], results)
        for rules in rule_sets
    }
    inputs = {
        name: found for each in checkers.values() for name, found in each.scope.inputs.items()
    }
    readable = {n: d for each in checkers.values() for n, d in readable_inputs(each.scope).items()}
    packs = rule_sets[0].packs
    asked = find_mapping(mapping, packs) if mapping else None
    forces = TableFile(table, readable, asked, list(mappings_of(packs).values()), decimal)
    return Batch(forces, Members(TableFile(members, inputs)) if members else None, checkers)
