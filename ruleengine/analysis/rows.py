"""The earlier home of `ruleengine.model.check`."""

from ruleengine.model.check import RowChecker, result_columns

__all__ = ["RowChecker", "result_columns"]
