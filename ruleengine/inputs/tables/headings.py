"""The earlier home of `ruleengine.model.read.headings`."""

from ruleengine.model.read.headings import (
    COMBINATION,
    LABELS,
    MEMBER,
    STATION,
    column_unit,
    fold,
    input_named,
    refuse_if_meant_as_input,
    split_heading,
    unit_in,
)

__all__ = [
    "COMBINATION",
    "LABELS",
    "MEMBER",
    "STATION",
    "column_unit",
    "fold",
    "input_named",
    "refuse_if_meant_as_input",
    "split_heading",
    "unit_in",
]
