"""The earlier home of `ruleengine.model.read.mapping`."""

from ruleengine.model.read.mapping import (
    ColumnMapping,
    MappedColumn,
    Notice,
    find_mapping,
    mappings_of,
)

__all__ = ["ColumnMapping", "MappedColumn", "Notice", "find_mapping", "mappings_of"]
