"""Builds the document of the differences between two rule sets."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ruleengine.comparing.difference import Change, Difference
from ruleengine.report import document as doc
from ruleengine.report.wording import Wording
from ruleengine.rules.model import Origin

_SHOWN_LINES = 40
_SHOWN_CHECKS = 8


def difference(found: Difference, language: str = "en") -> doc.Document:
    say = Wording.of(language, found.first.translations, found.second.translations)
    names = (found.first.name, found.second.name)
    statuses = ("changed", "added", "withdrawn", "equal", "renumbered")
    counts = ", ".join(f"{say(s)} {sum(c.status == s for c in found.changes)}" for s in statuses)
    blocks: list[doc.Block] = [
        doc.Paragraph((counts if found.changes else say("No rule differs."),))
    ]
    parts = {
        "Rules that changed": list(_by_clause(found.with_status("changed"), names, say)),
        "Rules added or withdrawn": list(_listed(found.with_status("added", "withdrawn"), say)),
        "Written differently, and proved equal": list(
            _by_clause(found.with_status("equal"), names, say)
        ),
        "Renumbered only": list(_renumbered(found.with_status("renumbered"), names, say)),
    }
    for title, part in parts.items():
        blocks += [doc.Heading(1, say(title)), *part] if part else []
    title = say("From {first} to {second}", first=names[0], second=names[1])
    return doc.Document(
        title, f"{say(found.first.title)}; {say(found.second.title)}", say.language, tuple(blocks)
    )


def _clause_heading(change: Change, say: Wording) -> str:
    clause = change.origin.clause
    return f"{say.citation(clause.citation)}: {say(clause.title)}"


def _reach(changes: Sequence[Change], say: Wording) -> str:
    checks = list(dict.fromkeys(check.key for change in changes for check in change.reaches))
    more = (
        say(" and {count} more", count=len(checks) - _SHOWN_CHECKS)
        if checks[_SHOWN_CHECKS:]
        else ""
    )
    return (
        say("Reaches: {checks}", checks=", ".join(checks[:_SHOWN_CHECKS]) + more)
        if checks
        else say("Reaches no check")
    )


def _by_clause(
    changes: Sequence[Change], names: Sequence[str], say: Wording
) -> Iterator[doc.Block]:
    for heading, group in groupby(changes, lambda change: _clause_heading(change, say)):
        yield doc.Heading(2, heading)
        for change in group:
            assert change.old is not None
            was = say("was {citation}", citation=say.citation(change.old.origin.clause.citation))
            remarks = [
                say(change.kind),
                was,
                *[say("not proved equal or different")] * (change.finding == "unproven"),
            ]
            about = f" {say(change.rule.description)} ({'; '.join(remarks)})"
            yield doc.Paragraph((doc.Strong(change.rule.name), about))
            rows = [
                doc.Row(((name if at == 0 else "",), (line,)))
                for name, lines in zip(names, (change.before, change.after), strict=True)
                for at, line in enumerate(
                    [*lines[:_SHOWN_LINES], *["…"] * bool(lines[_SHOWN_LINES:])]
                )
            ]
            rows += [doc.Row(((), (_reach([change], say),)))] if change.status == "changed" else []
            yield doc.Table((doc.Column("", 1), doc.Column("", 7)), tuple(rows))


def _listed(changes: Sequence[Change], say: Wording) -> Iterator[doc.Block]:
    """By clause, since a new method brings many definitions; the JSON has the text of each."""
    for (heading, status, reason), group in groupby(
        changes, lambda c: (_clause_heading(c, say), c.status, c.reason)
    ):
        members = list(group)
        names = ", ".join(change.rule.name for change in members)
        why = f" ({say(reason)})" if reason else ""
        yield doc.Heading(2, heading)
        yield doc.Paragraph((doc.Strong(say(status)), f"{why}: {names}. {_reach(members, say)}"))


def _place(origin: Origin, say: Wording) -> str:
    citation = say.citation(origin.clause.citation)
    return f"{citation} [{say('unconfirmed')}]" if origin.formula_from else citation


def _renumbered(
    changes: Sequence[Change], names: Sequence[str], say: Wording
) -> Iterator[doc.Block]:
    moves: dict[tuple[str, str], list[str]] = {}
    for change in changes:
        assert change.old is not None
        places = _place(change.old.origin, say), _place(change.origin, say)
        moves.setdefault(places, []).append(change.rule.name)
    if moves:
        columns = (doc.Column(names[0], 3), doc.Column(names[1], 3), doc.Column(say("Rules"), 5))
        rows = (doc.Row(((a,), (b,), (", ".join(moved),))) for (a, b), moved in moves.items())
        yield doc.Table(columns, tuple(rows))
