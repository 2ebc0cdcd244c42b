"""Links a stack of packs into one program. Each layer must be sound before the next is applied."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ruleengine import limits
from ruleengine.errors import PackError, suggest
from ruleengine.rules.layering import apply_pack
from ruleengine.rules.model import Draft, Program, Scope
from ruleengine.rules.names import link_names
from ruleengine.rules.notes import link_notes
from ruleengine.rules.own_rows import add_own_rows
from ruleengine.rules.packs import Pack
from ruleengine.rules.ranges import check_usual_ranges
from ruleengine.rules.reach import worst_reaches
from ruleengine.rules.relevance import drop_withdrawn, link_relevance
from ruleengine.rules.supplies import merge_supplies
from ruleengine.rules.translations import read_translations
from ruleengine.rules.typing import ProgramChecker


def link(stack: Sequence[Pack], draft: Draft) -> Program:
    """`draft` holds all packs but the last, already checked, and takes that one too."""
    apply_pack(draft, stack[-1])
    # In a pack of format 1, a folder of that name held something else.
    naming = [pack for pack in stack if pack.layer not in draft.format_1_layers]
    if naming and naming[-1] is stack[-1]:
        add_own_rows(naming, draft)
    scopes: dict[str, Scope] = {}
    for name in draft.scopes:
        _expand(draft, name, scopes, ())
    merge_supplies(draft, scopes)
    link_notes(draft, scopes)
    drop_withdrawn(draft, scopes)
    scopes = {name: scopes[name] for name in draft.scopes}
    checker = ProgramChecker(scopes, draft)
    uses = checker.check()
    check_usual_ranges(scopes)
    for name, scope in scopes.items():
        scope.reaches = worst_reaches(scope, scopes)
        # A layer that replaces a supplied name must keep the type of the merged body.
        for definition in draft.scopes[name].definitions.values():
            definition.type = scope.definitions[definition.name].type
    relevance = link_relevance(draft, scopes, uses)
    open_checks = (
        check for each in relevance.values() for check in (each.no_action, each.not_used)
    )
    tables, names = link_names(naming, stack[-1], draft.tables, scopes)
    return Program(
        layers=tuple(pack.layer for pack in stack),
        scopes=scopes,
        tables=tables,
        names=names,
        clauses=tuple(draft.clauses),
        withdrawals=tuple(draft.withdrawals),
        uses=uses,
        translations=read_translations(stack),
        digests=_digests(draft, scopes, uses) | {each.key: "" for each in open_checks},
        relevance=relevance,
        uncovered=checker.uncovered,
    )


def _digests(
    draft: Draft, scopes: Mapping[str, Scope], uses: Mapping[str, Sequence[str]]
) -> dict[str, str]:
    def digest(text: str) -> str:
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    tables = {name: digest(repr(found.table.rows)) for name, found in draft.tables.items()}
    return {
        each.key: digest(each.signature + "".join(tables.get(used, "") for used in uses[each.key]))
        for scope in scopes.values()
        for each in scope.definitions.values()
        if each.scope == scope.name
    }


def _expand(draft: Draft, name: str, done: dict[str, Scope], path: tuple[str, ...]) -> Scope:
    """The scope with the definitions of all that it includes, theirs first."""
    if name in done:
        return done[name]
    own, path = draft.scopes[name], (*path, name)
    parts = []
    for other, span in own.includes.items():
        if other not in draft.scopes:
            raise PackError(
                f"unknown scope '{other}'", span, suggest(other, filter(None, draft.scopes))
            )
        if other in path or len(path) > limits.LAYERS:
            chain = " -> ".join([*path, other])
            raise PackError(f"includes run in a cycle or too deep: {chain}", span, "remove one")
        parts.append(_expand(draft, other, done, path))
    whole = replace(own, definitions={}, draw_units={})
    for listed in (
        "claims",
        "results",
        "figures",
        "draws",
        "gathers",
        "choices",
        "relevance",
        "notes",
    ):
        every = (statement for part in [*parts, own] for statement in getattr(part, listed))
        setattr(whole, listed, list(dict.fromkeys(every)))
    for part in [*parts, own]:
        for definition in part.definitions.values():
            first = whole.definitions.setdefault(definition.name, definition)
            if first is not definition:
                also = [(first.origin.span, f"also in '{first.scope}'")]
                message = f"'{definition.name}' is defined twice in '{name}'"
                raise PackError(message, definition.origin.span, "rename one", also=also)
    done[name] = whole
    return whole
