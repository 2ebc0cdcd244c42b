"""How a table or a model file is read, as plain data, before anything is checked."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ruleengine import limits
from ruleengine.api.batch import DECIMAL_MARKS
from ruleengine.api.rule_set import RuleSet
from ruleengine.errors import InputError
from ruleengine.report.wording import Wording
from ruleengine.rules.model import Scope

if TYPE_CHECKING:
    from ruleengine.model.programs.structure import Structure
    from ruleengine.model.read.reader import TableFile

Data = dict[str, Any]
_KEPT_FAULTS = 5


def read_table(
    rules: RuleSet,
    procedure: str,
    path: str | Path,
    *,
    mapping: str | Path | None = None,
    decimal: str | None = None,
    join: bool = False,
    language: str = "en",
) -> Data:
    """Its `columns`, `members` and `loadings`. If it cannot be read yet, `error` says why."""
    from ruleengine.model.programs.model_file import read_structure
    from ruleengine.model.programs.structure import Structure
    from ruleengine.model.read.headings import readable_inputs
    from ruleengine.model.read.mapping import find_mapping, mappings_of
    from ruleengine.model.read.reader import TableFile
    from ruleengine.model.read.survey import guessed_survey, survey_of

    scope, say = rules.program.scope(procedure), Wording.of(language, rules.program.translations)
    known, inputs = mappings_of(rules.packs), readable_inputs(scope)
    found: Data = {"is_model": False, "columns": [], "members": [], "loadings": [], "rows": 0}
    found |= {"by_action": False, "faults": [], "notes": [], "error": None, "stated": None}
    read = read_structure(Path(path))
    if isinstance(read, Structure):
        return found | _model(read, rules, scope, join, say)
    if not read:
        raise InputError(f"{path} has no rows")
    asked = find_mapping(str(mapping), rules.packs) if mapping else None
    survey = guessed_survey(read[0], inputs, asked, list(known.values()))
    try:
        mark = DECIMAL_MARKS.get(decimal)
        table = TableFile(Path(path), inputs, asked, list(known.values()), mark, read)
        used = table.layouts[0].mapping
        survey = survey_of(table.layouts[0], used not in known.values() and asked is not None)
        found |= _contents(table)
        found["notes"] = [say(text) for text in (used.note, *table.notices) if text]
    except InputError as error:
        found["error"] = error
    return found | asdict(survey) | {"programs": {n: say(each.title) for n, each in known.items()}}


def _contents(table: "TableFile") -> Data:
    from ruleengine.model.read.headings import ACTION, COMBINATION, MEMBER

    by_action = ACTION in table.layouts[0].labels
    loading, rows, faults = ACTION if by_action else COMBINATION, 0, list[str]()
    names: dict[str, dict[str, None]] = {MEMBER: {}, loading: {}}
    for block in table.blocks():
        rows += block.size
        if block.faults is not None:
            faults += block.faults.drop_nulls().head(_KEPT_FAULTS - len(faults)).to_list()
        for label in names.keys() & block.labels.keys():
            own = block.labels[label].drop_nulls().unique(maintain_order=True)
            names[label] |= dict.fromkeys(own)
    return {
        "rows": rows,
        "faults": faults,
        "by_action": by_action,
        "members": list(names[MEMBER]),
        "loadings": list(names[loading])[: limits.COMBINATIONS],
    }


def _model(structure: "Structure", rules: RuleSet, scope: Scope, join: bool, say: Wording) -> Data:
    """`stated` is what the model gives each member, in the form that `read_members` has."""
    from ruleengine.model.programs.model_file import ModelFile
    from ruleengine.model.programs.template import members_template
    from ruleengine.model.read.headings import split_heading

    model = ModelFile(structure, rules.packs, rules.evaluator, scope, joins=join)
    frame, rows = members_template(model, scope.inputs, say).fill_null(""), structure.results.rows
    cases = rows.filter(rows["use"] == "load case")["loading"].unique(maintain_order=True)
    columns = [split_heading(each) for each in frame.columns[1:]]
    return {
        "is_model": True,
        "rows": len(rows),
        "members": frame["member"].to_list(),
        "loadings": cases.to_list(),
        "stated": _grid(columns, frame.rows()),
    }


def _grid(columns: list[tuple[str, str]], rows: list[Any]) -> Data:
    names = [name for name, _ in columns]
    cells = ((row[0], zip(names, row[1:], strict=True)) for row in rows)
    return {
        "units": dict(columns),
        "rows": [[member, {name: cell for name, cell in own if cell}] for member, own in cells],
    }


def read_members(rules: RuleSet, procedure: str, path: str | Path) -> Data:
    """A table of members as it is written: the `units` by column, and `rows` of a name and its cells."""
    import polars as pl

    from ruleengine.model.join import Members
    from ruleengine.model.places import with_place_columns
    from ruleengine.model.programs.members import with_own_columns
    from ruleengine.model.read.reader import TableFile

    inputs = with_place_columns(with_own_columns(rules.program.scope(procedure).inputs))
    table = TableFile(Path(path), inputs)
    if table.layouts[1:]:
        raise InputError(f"{path} has several sheets of members", mend="use one sheet")
    members, layout = Members(table).rows(), table.layouts[0]
    columns = [
        (name, each.unit.symbol if each.unit else "") for name, each in layout.inputs.items()
    ]
    blocks = list(table.blocks())
    cells = [pl.concat([block.inputs[name][0] for block in blocks]) for name, _ in columns]
    columns += [(heading, "") for heading in layout.others]
    cells += [pl.concat([block.others[own] for block in blocks]) for own in layout.others]
    rows = zip(members, *map(_texts, cells), strict=True)
    return _grid(columns, list(rows))


def _texts(cells: Any) -> list[str]:
    """Never three decimals alone, which could be read as thousands."""
    texts = (f"{cell:.12g}" if isinstance(cell, float) else cell or "" for cell in cells)
    return (
        [re.sub(r"^(-?\d+\.\d{3})$", r"\g<1>0", text) for text in texts]
        if cells.dtype.is_float()
        else list(texts)
    )
