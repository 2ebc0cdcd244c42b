"""The clauses that a reader should know more about: borrowed ones and unconfirmed ones."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ruleengine.record.model import Record
from ruleengine.report.document import Block, Heading, Paragraph, Strong
from ruleengine.report.wording import Wording

BORROWED = "Taken from another code, where this one has no rule"
UNCONFIRMED = (
    "These rules are applied, but their formulas and numbering have not been confirmed against "
    "the text of the standard or a published example. Compare them with your copy before signing."
)


def appendix_blocks(records: Sequence[Record], say: Wording) -> Iterator[Block]:
    steps = [step for record in records for step in record.steps]
    borrowed = [step.citation for step in steps if "fallback" in step.flags and step.clause]
    unconfirmed = [citation for record in records for citation in record.unconfirmed]
    factors = (f for record in records if record.combination for f in record.combination.factors)
    unconfirmed += [citation for factor in factors for citation in factor.unconfirmed]
    if borrowed or unconfirmed:
        yield Heading(2, say("Appendix: sources of the rules"))
    if borrowed:
        yield Paragraph((Strong(say(BORROWED)), f". {_listed(borrowed, say)}."), is_note=True)
    if unconfirmed:
        text = f". {say(UNCONFIRMED)} {_listed(unconfirmed, say)}."
        yield Paragraph((Strong(say("Unconfirmed clauses")), text), is_note=True)


def _listed(citations: Iterable[str], say: Wording) -> str:
    """Each document once, with its clauses in order: 6.2.9 before 6.2.10."""
    numbers: dict[str, list[str]] = {}
    for citation in sorted(set(citations), key=_order):
        document, _, number = citation.rpartition(" ")
        numbers.setdefault(document, []).append(number)
    return "; ".join(f"{say.citation(name)}: {', '.join(own)}" for name, own in numbers.items())


def _order(citation: str) -> list[tuple[int, str]]:
    parts = re.findall(r"\d{1,9}|[^\W\d]+", citation)
    return [(int(part), "") if part.isdecimal() else (10**9, part) for part in parts]
