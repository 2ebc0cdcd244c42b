"""What the heading of a column says: a name, perhaps with a unit."""

import difflib
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ruleengine.errors import InputError, suggest
from ruleengine.evaluate.arrays.columns import is_zero_if_left_out
from ruleengine.language.types import ListType, NumberType, item_type
from ruleengine.language.units import FORCE, LENGTH, Unit, find_unit
from ruleengine.rules.model import Definition, Scope

MEMBER, COMBINATION, STATION = "member", "combination", "station"
ACTION = "action"
LABELS = {
    MEMBER: ("member", "bar", "frame", "element", "elem", "asta", "elemento", "membratura"),
    COMBINATION: (
        "combination",
        "loadcombination",
        "combo",
        "comb",
        "combinazione",
        "loadcase",
        "case",
    ),
    STATION: ("station", "x", "position", "location", "ascissa"),
    ACTION: ("action", "azione"),
}
# The inputs that the labels supply, if the procedure gathers a list and has them.
STATION_X, STATION_MARK, STATION_NUMBER = "station_x", "station_mark", "station_number"
ENVELOPE = "envelope"
_NODES = ("node", "nodo")
NO_UNIT = ("-", "text", "unitless")


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    return re.sub(r"[\s_.,-]", "", name.casefold())


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    match = re.fullmatch(r"(?s)(.*)[\[(]([^\[\]()]*)[\])]", heading.strip()[:200])
    if match:
        return match[1].strip(), match[2].strip()
    # Without brackets only a force or a moment is plain enough, as in "Fx kN".
    name, last = ["", "", *heading.strip()[:200].rsplit(maxsplit=1)][-2:]
    unit = find_unit(last) if name and len(last) > 1 else None
    is_plain = unit is not None and unit.dimension in (FORCE, FORCE * LENGTH)
    return (name, last) if is_plain else (heading.strip(), "")


def unit_in(cell: str) -> Unit | None:
    """The unit that a cell of a row of units holds."""
    text = cell.strip().strip("[]()")
    return find_unit(text) if text else None


def input_named(name: str, inputs: Mapping[str, Definition]) -> str | None:
    """Letter case and underscores do not matter, unless they tell two inputs apart."""
    alike = [name] if name in inputs else [each for each in inputs if fold(each) == fold(name)]
    return alike[0] if len(alike) == 1 else None


def label_named(name: str) -> str | None:
    return next((label for label, aliases in LABELS.items() if fold(name) in aliases), None)


def gathered_lists(scope: Scope) -> list[str]:
    names = (gather.name.name for gather in scope.gathers)
    return [name for name in names if isinstance(scope.definitions[name].type, ListType)]


def readable_inputs(scope: Scope) -> dict[str, Definition]:
    """Those that a column of forces can give. One that is named after any other is carried along."""
    lists = gathered_lists(scope)
    supplied = (*lists, STATION_NUMBER, ENVELOPE) if lists else ()
    return {name: found for name, found in scope.inputs.items() if name not in supplied}


def column_unit(definition: Definition, heading: str, text: str) -> Unit | None:
    if (
        not isinstance(item_type(definition.type), NumberType)
        or not text
        or text.casefold() in NO_UNIT
    ):
        return None
    unit, wanted = find_unit(text), definition.unit
    if unit is None or unit.dimension != wanted.dimension:
        found = f"is {unit.dimension}" if unit else "is no known unit"
        mend = f"use a unit such as {wanted.symbol}" if wanted.symbol else "drop the unit"
        raise InputError(
            f"column '{heading}' must be {definition.type}, but '{text}' {found}", mend=mend
        )
    return unit


def is_action(definition: Definition) -> bool:
    return is_zero_if_left_out(definition) and bool(definition.unit.dimension.exponents[0])


def _actions_like(name: str, actions: Sequence[Definition]) -> list[str]:
    """Those that a symbol with the name or number of an axis may stand for. The plainest names only."""
    match = re.fullmatch(r"([a-z])(\d{1,2}|[uvxyz]{1,2})?", fold(name))
    names = [each.name for each in actions if match and fold(each.name.split("_")[0]) == match[1]]
    names = [each for each in names if fold(each).startswith(fold(name))] or names
    return [each for each in names if not any(each.startswith(f"{other}_") for other in names)]


def refuse_if_meant_as_input(
    heading: str, unit: Unit | None, inputs: Mapping[str, Definition], is_mapped: bool
) -> None:
    """An unknown column is carried along as a label, unless losing it could make a row pass."""
    name = split_heading(heading)[0]
    if unit is None and fold(name) in _NODES:
        return
    folded = [fold(each) for each in inputs if each not in (STATION_X, STATION_MARK)]
    actions = list(filter(is_action, inputs.values()))
    has_their_unit = unit is not None and any(unit.dimension == a.unit.dimension for a in actions)
    is_misspelt = bool(name) and (
        unit is not None
        or bool(difflib.get_close_matches(fold(name), folded, cutoff=0.75))
        or any(fold(each.name).startswith(fold(name)) for each in actions)
    )
    alike = _actions_like(name, actions)
    if has_their_unit or ((is_misspelt or alike) and not is_mapped):
        nearest = (
            f"did you mean {' or '.join(map(repr, alike))}?" if alike else suggest(name, inputs)
        )
        mends = [nearest, "rename or remove it, or say what it is in a mapping"]
        raise InputError(f"column '{heading}' is no input", mend=" ".join(filter(None, mends)))
