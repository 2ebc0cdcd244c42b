"""Combinations of actions: their list, and how the forces of one case were added up."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ruleengine.combining.enumeration import Combination
from ruleengine.record.combination import Factor, Sum, Worked
from ruleengine.record.model import Record, as_json
from ruleengine.report import document as doc
from ruleengine.report.wording import Wording

LINEAR = "The forces of the actions were added up, which is right only if they come from a linear analysis."


def _situation(name: str, say: Wording) -> str:
    return say(name.replace("_", "-"))


def _number(value: float, say: Wording) -> str:
    return say.decimal(f"{value:.5g}").replace("-", "−")


def sum_text(terms: Sequence[Factor], say: Wording) -> str:
    parts = (
        f"{'−' if t.factor < 0 else '+'} {_number(abs(t.factor), say)} {t.action}" for t in terms
    )
    return " ".join(parts).removeprefix("+ ")


def counted(combinations: Sequence[Combination], say: Wording) -> str:
    counts = Counter(each.situation for each in combinations)
    listed = ", ".join(f"{_situation(name, say)} {count}" for name, count in counts.items())
    return f"{say('Combinations')}: {listed}"


def unconfirmed(terms: Sequence[Factor], say: Wording) -> Iterator[str]:
    if clauses := sorted({clause for term in terms for clause in term.unconfirmed}):
        yield f"{say('Unconfirmed clauses')}: {'; '.join(map(say.citation, clauses))}"


def factors_table(terms: Sequence[Factor], say: Wording) -> doc.Table:
    columns = (
        doc.Column(say("Action"), 2),
        doc.Column(say("Factor"), 1.5, True),
        doc.Column("", 4),
        doc.Column(say("Clause"), 5),
    )
    cells = (
        (
            t.action,
            _number(t.factor, say),
            t.formula if not t.formula[:1].isdigit() else "",
            say.citation(t.citation) or say("given"),
        )
        for t in terms
    )
    return doc.Table(
        columns, tuple(doc.Row(tuple((cell,) for cell in row)) for row in dict.fromkeys(cells))
    )


def combination_list(
    title: str, subtitle: str, combinations: Sequence[Combination], say: Wording
) -> doc.Document:
    blocks: list[doc.Block] = [doc.Paragraph((counted(combinations, say),))]
    for situation in dict.fromkeys(each.situation for each in combinations):
        own = [each for each in combinations if each.situation == situation]
        rows = tuple(doc.Row(((each.name,), (sum_text(each.terms, say),))) for each in own)
        sizes = (
            term if term.factor > 0 or not term.citation else term.reversed()
            for each in own
            for term in each.terms
        )
        order = list(dict.fromkeys(term.action for each in own for term in each.terms))
        blocks += [
            doc.Heading(1, _situation(situation, say).capitalize()),
            doc.Table((doc.Column(say("Combination"), 2), doc.Column("", 10)), rows),
            factors_table(
                sorted(sizes, key=lambda term: (order.index(term.action), -term.factor)), say
            ),
        ]
    if unsigned := dict.fromkeys(name for each in combinations for name in each.unsigned):
        blocks.append(
            doc.Paragraph(
                (f"{say('Modal results, which take the worst signs')}: {', '.join(unsigned)}",)
            )
        )
    terms = [term for each in combinations for term in each.terms]
    blocks += (doc.Paragraph((text,)) for text in unconfirmed(terms, say))
    return doc.Document(title or say("Combinations"), subtitle, say.language, tuple(blocks))


def combinations_json(code: str, combinations: Sequence[Combination]) -> str:
    listed = [
        {
            "name": each.name,
            "situation": each.situation,
            "factors": each.factors,
            "clauses": {term.action: term.citation for term in each.terms},
            "unsigned": each.unsigned,
        }
        for each in combinations
    ]
    return as_json({"code": code, "combinations": listed})


def combination_heading(worked: Worked, say: Wording) -> str:
    return f"{say('Combination')} {worked.name}, {_situation(worked.situation, say)}"


def combination_blocks(record: Record, say: Wording) -> Iterator[doc.Block]:
    if worked := record.combination:
        yield doc.Heading(1, combination_heading(worked, say))
        yield factors_table(worked.factors, say)
        yield from (
            doc.Paragraph((_worked_sum(each, say),)) for each in worked.sums if each.addends
        )
        yield from (
            doc.Paragraph((text,), is_note=True)
            for text in (say(LINEAR), *unconfirmed(worked.factors, say))
        )
    for each in record.borrowed:
        text = "{name} is the {value} of member {member}, in {combination}"
        yield doc.Paragraph((say(text, **each.model_dump()),))


def _worked_sum(total: Sum, say: Wording) -> str:
    def signed(value: float) -> str:
        return f"({_number(value, say)})" if value < 0 else _number(value, say)

    terms = " + ".join(f"{signed(each.factor)} × {signed(each.value)}" for each in total.addends)
    return f"{total.name} = {terms} = {say.quantity(total.value, total.unit)}"
