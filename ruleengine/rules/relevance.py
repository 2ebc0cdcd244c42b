"""Works out, for each procedure, which inputs a passing case must have used."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.language.types import NUMBER, ListType, NumberType
from ruleengine.rules.model import Definition, Draft, Origin, Relevance, Scope

NO_ACTION = "no action is given; give at least one, even as zero"
NOT_USED = "no check uses what is given here; remove it, or give the inputs that bring it into play"
_TITLE = "Given inputs"


def link_relevance(
    draft: Draft, scopes: Mapping[str, Scope], uses: Mapping[str, tuple[str, ...]]
) -> dict[str, Relevance]:
    """A procedure of a pack of format 1 is left as it was."""
    draft.uses = uses
    return {
        name: _relevance(draft, scope)
        for name, scope in scopes.items()
        if scope.is_procedure and scope.relevance and scope.layer not in draft.format_1_layers
    }


def drop_withdrawn(draft: Draft, scopes: Mapping[str, Scope]) -> None:
    """A condition that reads a withdrawn name can no longer be asked, so it is taken to hold."""
    withdrawn = {each.withdrawn.name for each in draft.withdrawals}
    for scope in scopes.values():
        gone = withdrawn - scope.definitions.keys() - scopes[""].definitions.keys()
        if gone:
            scope.relevance = [_without(each, gone) for each in scope.relevance]


def _without(statement: st.Relevance, gone: set[str]) -> st.Relevance:
    nodes = tree.walk(statement.condition) if statement.condition else ()
    is_lost = any(isinstance(n, tree.Name | tree.Given) and n.name in gone for n in nodes)
    names = tuple(each for each in statement.names if each.name not in gone)
    return replace(statement, names=names, condition=None if is_lost else statement.condition)


def resting_under(keys: Iterable[str], uses: Mapping[str, tuple[str, ...]]) -> set[str]:
    """The keys, and all that they use on any branch."""
    found = set(keys)
    pending = list(found)
    while pending:
        new = [used for used in uses.get(pending.pop(), ()) if used not in found]
        found.update(new)
        pending += new
    return found


def _relevance(draft: Draft, scope: Scope) -> Relevance:
    actions = [(n.name, s.condition) for s in scope.relevance if s.is_action for n in s.names]
    excuses: dict[str, list[st.Relevance]] = {}
    for statement in (each for each in scope.relevance if not each.is_action):
        for each in statement.names:
            excuses.setdefault(each.name, []).append(statement)
    # A pack of format 1 could not say which of its inputs are actions, so any may be one.
    older = [
        name
        for name, each in scope.inputs.items()
        if each.origin.first.clause.layer in draft.format_1_layers
    ]
    # A table fills the gathered inputs by itself, whether or not a row needs them.
    free = {*older, *_always_read(scope), *(each.name.name for each in scope.gathers)}
    watched = (
        name
        for name, each in scope.inputs.items()
        if isinstance(each.type, NumberType | ListType)
        and name not in free
        and each.key not in draft.bypassed
        and all(excuse.condition for excuse in excuses.get(name, ()))
    )
    return Relevance(
        actions=(*actions, *((name, None) for name in older)) if actions else (),
        watched=frozenset(watched),
        excuses=excuses,
        no_action=_refusal(draft, scope, "action_given", NO_ACTION),
        not_used=_refusal(draft, scope, "inputs_used", NOT_USED),
    )


def _refusal(draft: Draft, scope: Scope, name: str, reason: str) -> Definition:
    """Stands among the checks of a case that would otherwise pass, as one that is not made."""
    span = next((s for s in reversed(scope.relevance) if s.is_action), scope.relevance[-1]).span
    clause = next(
        each
        for each in draft.clauses
        if each.span.source is span.source and each.span.start <= span.start < each.span.end
    )
    while name in scope.definitions:
        name += "_"
    body, origin = tree.Refuse(span, reason), Origin(clause, span)
    return Definition(name, scope.name, "check", body, origin, _TITLE, type=NUMBER)


def _always_read(scope: Scope) -> set[str]:
    """Some of the names that the checks read in every case. Tables need not follow these."""
    known: dict[str, set[str]] = {}

    def of_name(name: str) -> set[str]:
        if name not in known:
            each = scope.definitions.get(name)
            is_open = each and each.kind != "input" and (each.condition or not each.guards)
            known[name] = {name} | of(each.condition or each.body if each and is_open else None)
        return known[name]

    def of(node: tree.Node | None) -> set[str]:
        match node:
            case tree.Name():
                return of_name(node.name)
            case tree.Logic():
                return of(node.operands[0])
            case tree.Operation():
                return set().union(*map(of, node.operands))
            case tree.Alternatives():
                return of(node.branches[0].condition)
        return set()

    return set().union(*map(of_name, scope.checked))
