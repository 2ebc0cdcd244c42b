"""A table of members, filled from a model, for the user to complete."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from ruleengine.language.types import NumberType
from ruleengine.model.programs import members as listed
from ruleengine.model.programs.model_file import ModelFile
from ruleengine.rules.model import Definition

_REMARKS = {
    listed.FREE_END: "it has a free end",
    listed.UNHELD_NODE: "it runs on into another element, at a node that nothing else holds",
}


def members_template(
    model: ModelFile, inputs: Mapping[str, Definition], say: Callable[[str], str]
) -> pl.DataFrame:
    members, description = model.members, model.description
    grades = [each.input for each in description.materials.values()]
    stated = {name for each in members for name in each.inputs}
    sizes = [name for name in description.section_inputs if name in stated]
    names = [description.section, *sizes, *grades, description.length, *description.to_complete]
    columns: dict[str, list[Any]] = {
        "member": [each.name for each in members],
        listed.ELEMENTS: [
            "+".join(e.name for e in each.elements) if each.elements[1:] else None
            for each in members
        ],
    }
    for definition in (inputs[name] for name in dict.fromkeys(names) if name in inputs):
        values = [each.inputs.get(definition.name) for each in members]
        if isinstance(definition.type, NumberType):
            unit = definition.unit
            # Never three decimals alone, which a spreadsheet in Italian would read as thousands.
            texts = [None if each is None else f"{unit.from_base(each):.4f}" for each in values]
            short = [
                text
                and (text if text[-2] != "0" or text[-1] != "0" else text.rstrip("0").rstrip("."))
                for text in texts
            ]
            columns[f"{definition.name} [{unit.symbol}]"] = short
        else:
            columns[definition.name] = [
                str(each).lower() if isinstance(each, bool) else each for each in values
            ]
    columns[listed.SKIP] = [None] * len(members)
    columns[listed.REMARK] = [_remark(each, say) for each in members]
    return pl.DataFrame(columns, dict.fromkeys(columns, pl.String))


def _remark(member: listed.Member, say: Callable[[str], str]) -> str | None:
    if member.obstacle:
        return ": ".join(filter(None, (say(member.obstacle[0]), member.obstacle[1])))
    return say(_REMARKS[member.loose]) if member.loose else None
