"""The earlier home of `ruleengine.model.read.reader`."""

from ruleengine.model.read.blocks import Block, Row
from ruleengine.model.read.reader import TableFile

__all__ = ["Block", "Row", "TableFile"]
