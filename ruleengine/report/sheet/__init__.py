"""The calculation as an engineer would write it: a selection of the steps of a record."""

from ruleengine.report.sheet.appendix import appendix_blocks
from ruleengine.report.sheet.body import sheet_blocks

__all__ = ["appendix_blocks", "sheet_blocks"]
