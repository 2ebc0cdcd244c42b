"""The earlier home of `ruleengine.model.read.decimals`."""

from ruleengine.model.read.decimals import proven_mark, read_numbers

__all__ = ["proven_mark", "read_numbers"]
