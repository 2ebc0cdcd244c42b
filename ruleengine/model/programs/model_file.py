"""Opens a model file, and gives its forces and its members as tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from pathlib import Path

import polars as pl

from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.inputs.case import Case
from ruleengine.model.join import Members
from ruleengine.model.multiples import sources_of
from ruleengine.model.programs import forces, saf, sap2000, tables
from ruleengine.model.programs.description import description_of
from ruleengine.model.programs.identify import Identifier
from ruleengine.model.programs.members import Member, MemberList
from ruleengine.model.programs.structure import Element, Structure
from ruleengine.model.read.mapping import find_mapping
from ruleengine.model.read.reader import TableFile
from ruleengine.model.read.sheets import Sheet, open_sheets
from ruleengine.rules.model import Definition, Scope
from ruleengine.rules.packs import Pack

NO_RESULTS = "the model file holds no forces; export it with its results"
NO_FORCES = "it has no forces in the combinations that are checked; see --combinations"
SOME_FORCES = "one of its elements lacks the forces of a combination"
FEWER_FORCES = "it lacks the forces of a combination that other members have; see --combinations"
NOT_COVERED = (
    "its stations do not run from one end to the other; export the forces along the whole member"
)
LOOSE_END = (
    "it has an end that nothing holds, so the case's end conditions do not apply; "
    "give its own in a table of members, or see --join"
)
UNLISTED = "the model has forces for it, but does not describe it"
SKIPPED = "Members that the table of members leaves out"
FROM_THE_MODEL = "The model gives each member's section, so these inputs of the case were not used"
NO_LENGTHS = (
    "A model file holds no buckling lengths. Give them in the case as multiples of the length, "
    'such as "1.0 L", or in the table that "ruleengine new members" writes. Not given'
)
NO_MULTIPLES = "The case's multiples of the length were not applied to members with such an end. Give their own"


def read_structure(path: Path) -> Structure | Sequence[Sheet]:
    """The sheets of a file that is no whole model."""
    if tables.is_keyed_text(path):
        return sap2000.read_sap2000(path, tables.text_tables(path))
    sheets = open_sheets(path)
    if saf.is_saf(sheets):
        return saf.read_saf(path, sheets)
    return (
        sap2000.read_sap2000(path, sap2000.workbook_tables(sheets))
        if sap2000.is_sap2000(sheets)
        else sheets
    )


class ModelFile:
    """`remarks` lists names under each thing that a reader should know."""

    def __init__(
        self,
        structure: Structure,
        packs: Sequence[Pack],
        evaluator: Evaluator,
        scope: Scope,
        table: Members | None = None,
        joins: bool = False,
    ) -> None:
        self.structure, self._packs, self._table = structure, packs, table
        self.description = description_of(structure.program, packs, structure.path)
        self._identifier, self._scope = Identifier(self.description, evaluator, scope), scope
        listed = MemberList(structure, self.description, self._identifier, table, joins)
        self.members, self.remarks = listed.members, listed.remarks

    def without_section(self, case: Case) -> Case:
        """A section in the case would fill in for the sizes that a member's shape does not have."""
        dropped = [name for name in case.inputs if name in self.description.section_inputs]
        if dropped:
            self.remarks[FROM_THE_MODEL] = dropped
        return replace(case, inputs={n: v for n, v in case.inputs.items() if n not in dropped})

    def guard_against(self, case: Case) -> None:
        """A case speaks for all members. Those that the model shows it to be wrong about are not checked."""
        materials, inputs = self.structure.materials, self._scope.inputs
        of_grade = cache(
            lambda name: self._identifier.obstacle_to_grade(name, materials[name], case.inputs)
        )
        lengths = (name for name in self.description.to_complete if name in inputs)
        ways = [{name, *sources_of(inputs[name])} for name in lengths]
        by_ends = [
            way
            for way in ways
            if any(name in case.inputs for name in way - {*self.description.to_complete})
        ]
        for member in (each for each in self.members if not each.obstacle):
            if member.ungraded:
                member.obstacle = of_grade(member.ungraded)
            if member.loose and any(way.isdisjoint(member.inputs) for way in by_ends):
                member.obstacle = member.obstacle or (LOOSE_END, "")

    def remark_on_lengths(self, case: Case, multiples: Sequence[str]) -> None:
        given = {*case.inputs, *(name for each in self.members for name in each.inputs)}
        if lacking := [name for name in self.description.to_complete if name not in given]:
            self.remarks[NO_LENGTHS] = lacking
        loose = [each for each in self.members if each.loose]
        if withheld := [n for n in multiples if any(n not in each.inputs for each in loose)]:
            self.remarks[NO_MULTIPLES] = withheld

    @property
    def unchecked(self) -> dict[str, tuple[str, str]]:
        return {
            each.name: each.obstacle for each in self.members if each.obstacle and not each.skipped
        }

    def force_table(
        self, inputs: Mapping[str, Definition], patterns: Sequence[str], by_action: bool = False
    ) -> TableFile:
        """Also finds the members that have no forces to check."""
        results, description = self.structure.results, self.description
        rows, remarks = forces.selected(results, patterns, description, by_action)
        columns = find_mapping(description.mapping, self._packs).columns
        rules = {name: rule for name, rule in columns.items() if name in inputs}
        self._find_unloaded(rows, by_action)
        self._find_uncovered(
            rows,
            [rule.headings[0] for name, rule in rules.items() if name not in description.uniform],
        )
        if by_action:
            self._turn_members()
        skipped = [f"{each.name} ({each.skipped})" for each in self.members if each.skipped]
        self.remarks = remarks | self.remarks | ({SKIPPED: skipped} if skipped else {})
        schema = {
            "element": pl.String,
            "member": pl.String,
            "offset": pl.Float64,
            "either_way_up": pl.Boolean,
            "is_turned": pl.Boolean,
        }
        elements = pl.DataFrame(list(self._elements()), schema, orient="row").with_row_index("rank")
        sheet, mapping = forces.force_sheet(
            str(self.structure.path),
            results,
            forces.placed(rows, elements),
            list(self.unchecked),
            rules,
            description,
        )
        return TableFile(self.structure.path, inputs, mapping, (), ".", [sheet])

    def _turn_members(self) -> None:
        """All actions turn over together, so the other way up is a member of its own."""
        for member in [
            each
            for each in self.members
            if each.either_way_up and not (each.obstacle or each.skipped)
        ]:
            member.either_way_up = False
            self.members.append(replace(member, name=member.name + forces.TURNED, is_turned=True))

    def _find_uncovered(self, rows: pl.DataFrame, varying: Sequence[str]) -> None:
        members = [each for each in self.members if not each.obstacle]
        lengths = {e.name: e.length for each in members for e in each.elements if e.length}
        short = forces.uncovered(self.structure.results, rows, lengths, varying)
        for member in members:
            if names := [each.name for each in member.elements if each.name in short]:
                member.obstacle = NOT_COVERED, ", ".join(names) if member.elements[1:] else ""

    def _find_unloaded(self, rows: pl.DataFrame, by_action: bool) -> None:
        found = rows.group_by("member", maintain_order=True).agg(pl.col("loading").unique().sort())
        loadings = {name: tuple(own) for name, own in found.rows()}
        members = [each for each in self.members if not (each.obstacle or each.skipped)]
        every = {
            name for each in members for e in each.elements for name in loadings.get(e.name, ())
        }
        for member in members:
            kinds = {loadings.get(each.name, ()) for each in member.elements}
            if kinds == {()}:
                member.obstacle = NO_FORCES if len(self.structure.results.table) else NO_RESULTS, ""
            elif len(kinds) > 1:
                member.obstacle = SOME_FORCES, ""
            elif not by_action and (lacking := every.difference(*kinds)):
                member.obstacle = FEWER_FORCES, min(lacking)
        known = {each.name for each in self.structure.elements}
        unlisted = (name for name in loadings if name not in known)
        self.members += [
            Member(n or "?", [Element(n, "", [])], obstacle=(UNLISTED, "")) for n in unlisted
        ]

    def _elements(self) -> Iterator[tuple[str, str, float, bool, bool]]:
        for member in (each for each in self.members if not (each.obstacle or each.skipped)):
            offsets = accumulate((each.length or 0.0 for each in member.elements), initial=0.0)
            for element, offset in zip(member.elements, offsets, strict=False):
                yield element.name, member.name, offset, member.either_way_up, member.is_turned

    def member_table(self, inputs: Mapping[str, Definition]) -> Members:
        rows = {each.name: each.inputs for each in self.members if not each.skipped}
        return Members.of(
            self.structure.path, rows, inputs, self._table.unread if self._table else []
        )
