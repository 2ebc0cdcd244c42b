"""The members of a model: what the file says of each, and what the user's table adds or replaces."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ruleengine.errors import InputError, suggest
from ruleengine.language.types import BOOLEAN
from ruleengine.model.join import Members
from ruleengine.model.programs.description import Description
from ruleengine.model.programs.geometry import Geometry
from ruleengine.model.programs.identify import Identified, Identifier
from ruleengine.model.programs.structure import Element, Structure
from ruleengine.rules.model import Definition

# Columns of a table of members that are no inputs.
ELEMENTS, SKIP, REMARK = "elements", "skip", "remark"
UNDESCRIBED = "the model does not describe its section or its material"
FREE_END = "Members with a free end"
UNHELD_NODE = "Members that run on into another element, at a node that nothing else holds"
UNKNOWN_GRADE = (
    "Materials whose grade is not known, so that the case or the table of members must give it"
)
REPLACED = "The table of members replaces what the model says of"


def with_own_columns(inputs: Mapping[str, Definition]) -> dict[str, Definition]:
    """The reader takes the cells of an input that is no number as text, so these pass as such inputs."""
    origin = next(iter(inputs.values())).origin
    own = (
        Definition(name, "", "input", None, origin, type=BOOLEAN)
        for name in (ELEMENTS, SKIP, REMARK)
    )
    return {**inputs, **{each.name: each for each in own}}


@dataclass
class Member:
    """`inputs` hold texts, truths and numbers in base units. `loose` says what is wrong with an end.

    `ungraded` names its material, if neither the model nor the user's table gives the grade.
    """

    name: str
    elements: Sequence[Element]
    inputs: dict[str, Any] = field(default_factory=dict)
    obstacle: tuple[str, str] | None = None
    loose: str = ""
    either_way_up: bool = False
    skipped: str = ""
    is_turned: bool = False
    ungraded: str = ""

    @property
    def ends(self) -> Sequence[str]:
        first, last = self.elements[0].nodes, self.elements[-1].nodes
        return (first[0], last[-1]) if first and last else ()


class MemberList:
    """`remarks` lists names under each thing that a reader should know."""

    def __init__(
        self,
        structure: Structure,
        description: Description,
        identifier: Identifier,
        table: Members | None,
        joins: bool,
    ) -> None:
        self._structure, self._description, self._table = structure, description, table
        self._geometry = Geometry(structure)
        self._section = cache(lambda name: identifier.section(structure.sections[name]))
        self._material = cache(lambda name: identifier.material(name, structure.materials[name]))
        self.remarks: dict[str, list[str]] = {}
        rows = table.rows() if table else {}
        self.members = [
            self._member(name, own, rows.get(key, {}))
            for name, key, own in self._groups(rows, joins)
        ]

    def _remark(self, text: str, name: str) -> None:
        if name not in self.remarks.setdefault(text, [])[-200:]:
            self.remarks[text].append(name)

    def _groups(
        self, rows: Mapping[str, Mapping[str, Any]], joins: bool
    ) -> Iterator[tuple[str, str, Sequence[Element]]]:
        """Each member's name, the name of its row in the user's table, and its elements."""
        elements = self._geometry.elements
        stated = {
            name: self._joined(name, row[ELEMENTS])
            for name, row in rows.items()
            if row.get(ELEMENTS)
        }
        owners: dict[str, str] = {}
        for name, each in ((name, each) for name, own in stated.items() for each in own):
            if owners.setdefault(each.name, name) != name:
                raise self._refusal(name, f"'{each.name}' is part of '{owners[each.name]}' too")
        left = [each for each in elements.values() if each.name not in owners]
        chains = self._geometry.chains(left) if joins else ([each] for each in left)
        own = {"+".join(each.name for each in chain): chain for chain in chains}
        for name in stated.keys() & own.keys():
            raise self._refusal(name, "the model has another member of this name")
        groups, folded = own | stated, {name.casefold(): name for name in own}
        keys = {name if name in groups else folded.get(name.casefold()): name for name in rows}
        if (unknown := keys.get(None)) is not None:
            raise self._refusal(unknown, "the model has no such member", suggest(unknown, groups))
        order = {name: at for at, name in enumerate(elements)}
        for name in sorted(groups, key=lambda name: order[groups[name][0].name]):
            yield name, keys.get(name, ""), groups[name]

    def _refusal(self, member: str, message: str, mend: str = "mend its row") -> InputError:
        where = self._table.path if self._table else self._structure.path
        return InputError(f"{where}, member '{member}': {message}", mend=mend)

    def _joined(self, member: str, cell: str) -> Sequence[Element]:
        known = self._geometry.elements
        names = [cell] if cell in known else [each.strip() for each in re.split("[;+]", cell)]
        names = [part for name in names for part in ([name] if name in known else name.split())]
        for name in (name for name in names if name not in known):
            raise self._refusal(member, f"the model has no element '{name}'", suggest(name, known))
        elements = self._geometry.in_order([known[name] for name in names])
        if len(elements) > 1 and (obstacle := self._geometry.obstacle_to_joining(elements)):
            mend = "check them as members of their own, and give each its buckling lengths"
            raise self._refusal(member, f"its elements cannot be joined: {obstacle}", mend)
        return elements

    def _member(self, name: str, elements: Sequence[Element], row: Mapping[str, Any]) -> Member:
        first, description = elements[0], self._description
        own = {key: value for key, value in row.items() if key not in (ELEMENTS, SKIP, REMARK)}
        section, material = self._identified(first)
        member = Member(name, elements, skipped=row.get(SKIP, ""))
        member.either_way_up = section.either_way_up or first.is_mirrored
        length = sum(each.length or 0 for each in elements)
        stated = {
            **section.inputs,
            **material.inputs,
            **({description.length: length} if length else {}),
        }
        if any(_differs(own[key], value) for key, value in stated.items() if key in own):
            self._remark(REPLACED, name)
        if any(key in own and own[key] != stated.get(key) for key in description.whole_section):
            self._remark(REPLACED, name)
            stated = {key: value for key, value in stated.items() if key not in section.inputs}
            section = Identified()
        member.inputs = stated | own
        member.obstacle = material.obstacle or (
            (first.obstacle, "") if first.obstacle else section.obstacle
        )
        if not member.obstacle and not member.skipped:
            if not any(each.input in member.inputs for each in description.materials.values()):
                member.ungraded = first.material or self._structure.sections[first.section].material
            is_free = any(map(self._geometry.is_free, member.ends))
            is_spliced = any(map(self._geometry.is_splice, member.ends))
            member.loose = FREE_END if is_free else UNHELD_NODE if is_spliced else ""
        if member.loose:
            self._remark(member.loose, name)
        return member

    def _identified(self, element: Element) -> tuple[Identified, Identified]:
        section = self._structure.sections.get(element.section)
        name = element.material or (section.material if section else "")
        if section is None or name not in self._structure.materials:
            return Identified(), Identified(obstacle=(UNDESCRIBED, element.section))
        if not ((material := self._material(name)).inputs or material.obstacle):
            strength = self._structure.materials[name].strength
            self._remark(UNKNOWN_GRADE, f"{name} ({strength:.0f} MPa)" if strength else name)
        return self._section(section.name), material


def _differs(own: object, stated: object) -> bool:
    if isinstance(own, float) and isinstance(stated, float):
        return abs(own - stated) > 0.001 * abs(stated)
    return str(own).casefold() != str(stated).casefold()
