"""Checks a whole model: a table of forces, and perhaps one of members.

NumPy and polars are imported only once a table is run.
"""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ruleengine.api.comparing import narrowed
from ruleengine.api.rule_set import RuleSet, rules_for
from ruleengine.errors import InputError
from ruleengine.inputs.case import Case, read_case
from ruleengine.rules.model import Definition

if TYPE_CHECKING:
    from ruleengine.api.model_result import ModelResult
    from ruleengine.model.batch import Batch
    from ruleengine.model.read.mapping import ColumnMapping
    from ruleengine.model.read.reader import TableFile

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ",", None: None}


def batch(
    case: Case | str | Path,
    table: Any,
    members: Any = None,
    *,
    code: str | None = None,
    mapping: str | Path | None = None,
    decimal: str | None = None,
    results: Sequence[str] = (),
) -> "ModelResult":
    """Check every member of a model.

    `table` and `members` are paths, pandas or polars frames, dicts of columns or lists of dicts.
    """
    from ruleengine.api.model_result import ModelResult

    if decimal not in DECIMAL_MARKS:
        raise InputError(f"unknown decimal mark '{decimal}'", mend="write 'point' or 'comma'")
    case = case if isinstance(case, Case) else read_case(case)
    rules, named = rules_for(case, code), str(mapping) if mapping else None
    wanted = [results] if isinstance(results, str) else results
    run = open_batch(case, [rules], table, members, named, DECIMAL_MARKS[decimal], wanted)
    read = (case.source and case.source.path, table, members, mapping)
    return ModelResult(
        run, rules, [Path(each) for each in read if isinstance(each, str | PathLike)]
    )


def open_batch(
    case: Case,
    rule_sets: Sequence[RuleSet],
    table: Any,
    members: Any = None,
    mapping: str | None = None,
    decimal: str | None = None,
    results: Sequence[str] = (),
) -> "Batch":
    from ruleengine.model.batch import Batch
    from ruleengine.model.check import RowChecker
    from ruleengine.model.join import Members
    from ruleengine.model.read.headings import readable_inputs
    from ruleengine.model.read.mapping import find_mapping, mappings_of

    checkers = {
        rules.name: RowChecker(rules.array_compiler, narrowed(rules, case, rule_sets)[0], results)
        for rules in rule_sets
    }
    scopes, packs = [each.scope for each in checkers.values()], rule_sets[0].packs
    inputs = {name: found for scope in scopes for name, found in scope.inputs.items()}
    readable = {name: found for scope in scopes for name, found in readable_inputs(scope).items()}
    asked, known = find_mapping(mapping, packs) if mapping else None, mappings_of(packs)
    forces = _open(table, "the table", readable, asked, list(known.values()), decimal)
    joined = None if members is None else Members(_open(members, "the table of members", inputs))
    return Batch(forces, joined, checkers)


def _open(
    table: Any,
    name: str,
    inputs: Mapping[str, Definition],
    mapping: "ColumnMapping | None" = None,
    known: Sequence["ColumnMapping"] = (),
    decimal: str | None = None,
) -> "TableFile":
    from ruleengine.model.read.frames import FrameSheet
    from ruleengine.model.read.reader import TableFile

    if isinstance(table, str | PathLike):
        return TableFile(Path(table), inputs, mapping, known, decimal)
    sheets = [FrameSheet(name, table, decimal)]
    return TableFile(Path(name), inputs, mapping, known, decimal, sheets)
