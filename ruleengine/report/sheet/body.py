"""The body of a calculation sheet."""

from collections.abc import Iterator

from ruleengine.record.model import Record
from ruleengine.report.calculation import calculation_blocks
from ruleengine.report.document import Block, Signatures
from ruleengine.report.wording import Wording


def sheet_blocks(record: Record, say: Wording) -> Iterator[Block]:
    """Without the project's details, the signatures and the appendix of unconfirmed clauses."""
    bare = record.model_copy(update={"project": {}, "unconfirmed": []})
    blocks = calculation_blocks(bare, say, "summary")
    return (block for block in blocks if not isinstance(block, Signatures))
