"""The earlier home of `ruleengine.model.read.sheets`."""

from ruleengine.model.read.sheets import HEAD_ROWS, LINE, SURPLUS, Head, Sheet, open_sheets

__all__ = ["HEAD_ROWS", "LINE", "SURPLUS", "Head", "Sheet", "open_sheets"]
