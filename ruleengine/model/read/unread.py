"""Refuses the columns of numbers that are not read, where losing them could make a row pass."""

import re
from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from ruleengine.errors import InputError
from ruleengine.model.read.cells import ERROR_PATTERN, LINE, Sheet
from ruleengine.model.read.headings import NO_UNIT, fold, split_heading, unit_in

_NUMBER = r"^\s*[-+−–]?[.,]?\d[\d.,' \u00a0]*([eE][-+]?\d+)?(\s+\S{1,8})?\s*$"
_ACTION = re.compile(
    "moment|bending|shear|axial|torsion|torque|force|compress|tension"
    "|flett|taglio|assiale|torcente|sforzo|forza|trazione|kraft|effort"
)
_LENGTH = re.compile("buckling|length|lunghezza|^luce|^span$|knick")
_ENDS = (
    ("i", "j"),
    ("1", "2"),
    ("a", "b"),
    ("start", "end"),
    ("begin", "end"),
    ("endi", "endj"),
    ("iend", "jend"),
    ("end1", "end2"),
    ("near", "far"),
    ("left", "right"),
    ("top", "bottom"),
    ("top", "bot"),
    ("max", "min"),
    ("inizio", "fine"),
    ("iniziale", "finale"),
    ("sx", "dx"),
    ("testa", "piede"),
    ("sup", "inf"),
)
_OTHER_END = {(one, other) for pair in _ENDS for one, other in (pair, pair[::-1])}
# A letter and its axes, but not a coordinate or a joint.
_SYMBOL = re.compile(r"[^\Wxyzj\d][xyz\d]{0,2}(ed)?")
_AT_AN_END = re.compile(rf"{_SYMBOL.pattern}(i|j|start|end)")


def is_measure(heading: str, unit: str, is_mapped: bool) -> bool:
    """Whether numbers under this heading would be a quantity. A mapping has passed over known units."""
    if not heading or re.match(ERROR_PATTERN, heading):
        return True
    name = fold(heading)
    if not unit and _AT_AN_END.fullmatch(name):
        return True
    if is_mapped:
        is_unknown = unit and unit.casefold() not in NO_UNIT and not unit_in(unit)
        return bool(is_unknown or (not unit and _ACTION.search(name)))
    has_unit = re.search(r"[\[(]", heading) or (unit and unit.casefold() not in NO_UNIT)
    return bool(has_unit or _ACTION.search(name) or _LENGTH.search(name))


def unread_column(heading: str, place: str = "") -> InputError:
    return InputError(
        f"{place}column '{heading}' holds numbers, but is no input",
        mend="name it after an input, with a known unit; or remove it, or ignore it in a mapping",
    )


def refuse_numbers(
    sheet: Sheet, cells: pl.DataFrame, unread: Mapping[int, str], top: Sequence[str], before: int
) -> None:
    """`before` counts the rows of earlier blocks."""
    for at, heading in unread.items():
        own = cells[str(at)]
        if not "".join(top[: at + 1]).strip() and _counts_rows(cells, own, before):
            continue
        lines = cells[LINE].filter(own.str.contains(f"{_NUMBER}|{ERROR_PATTERN}"))
        if len(lines):
            place = f"{sheet.name}, row {lines[0] - sheet.rows_above}: "
            if heading:
                raise unread_column(heading, place)
            message = f"{place}column {at + 1} holds numbers, but has no heading"
            raise InputError(message, mend="head it, or remove it")


def _counts_rows(cells: pl.DataFrame, own: pl.Series, before: int) -> bool:
    """As the index that pandas writes, or the margin of a program's table."""
    numbers = own.str.strip_chars().cast(pl.Int64, strict=False)
    offsets = (numbers - cells[LINE].rank("dense")).unique().to_list()
    return offsets in ([before - 1], [before])


def _plain(heading: str) -> str:
    return re.sub(r"[\[\]()]", "", fold(split_heading(heading)[0]))


def _other_ends(name: str) -> Iterator[tuple[str, str]]:
    """The name without its mark of an end, and the name of the other end."""
    for one, other in _OTHER_END:
        if name.endswith(one) and (stem := name.removesuffix(one)):
            yield stem, stem + other
        if name.startswith(one) and (stem := name.removeprefix(one)):
            yield stem, other + stem


def refuse_one_end(read: Sequence[str], unread: Sequence[str], ignored: Sequence[str] = ()) -> None:
    """By their headings. A row that holds both ends of a member is never checked at one, or at none."""
    lost = {_plain(heading): heading for heading in (*unread, *ignored) if heading}
    every = {*lost, *map(_plain, read)}
    for heading in (*read, *unread):
        name = _plain(heading)
        # Where there is a third, 1 and 2 are axes.
        pairs = [(stem, other) for stem, other in _other_ends(name) if f"{stem}3" not in every]
        if heading in read:
            twins = [name, *(other for _, other in pairs), *(name + end for end, _ in _OTHER_END)]
            twins = [each for each in twins if each != f"{name}2" or f"{name}3" not in every]
        else:
            twins = [o for stem, o in pairs if _SYMBOL.fullmatch(stem) or _ACTION.search(stem)]
        if found := sorted(lost[twin] for twin in twins if twin in lost):
            raise InputError(
                f"'{heading}' and '{found[0]}' are one action at two places, and not both are read",
                mend="give each end a row, or name the second column as far_end in a mapping",
            )
