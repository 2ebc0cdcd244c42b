"""Keeps a case from passing if it has no action, or if its checks ignored something that it gives."""

from collections.abc import Callable, Collection, Iterable

from ruleengine.evaluate.frames import Entry, Run
from ruleengine.evaluate.states import out_of_scope
from ruleengine.evaluate.values import implier_of
from ruleengine.language import tree
from ruleengine.rules.model import Definition, Program, Relevance, Scope
from ruleengine.rules.relevance import NO_ACTION, NOT_USED, resting_under

Holds = Callable[[tree.Node], bool]


def watched_inputs(program: Program, scope: Scope, overrides: Iterable[str]) -> frozenset[str]:
    """An override takes the place of a formula, and so of the inputs that this would have read."""
    relevance = program.relevance.get(scope.name)
    if relevance is None:
        return frozenset()
    heads = (path.partition(".")[0].partition("[")[0] for path in overrides)
    keys = [found.key for name in heads if (found := program.find(scope, name))]
    if not keys:
        return relevance.watched
    bypassed = resting_under(keys, program.uses)
    return frozenset(n for n in relevance.watched if scope.definitions[n].key not in bypassed)


def objection(run: Run, read: Collection[str], holds: Holds) -> Entry | None:
    """The check that a passing case leaves open. `read` names what its checks have read."""
    program, root = run.compiler.program, run.root
    relevance = program.relevance.get(root.scope.name)
    if relevance is None:
        return None
    actions = [
        run.overrides.get(name, root.given.get(name))
        for name, condition in relevance.actions
        if root.is_given(name) and (condition is None or holds(condition))
    ]
    if relevance.actions and not actions:
        return _open_check(run, relevance.no_action, NO_ACTION)
    if actions and not any(actions):
        # Where nothing acts, no input can hide a failure.
        return None
    watched = watched_inputs(program, root.scope, run.overrides)
    unread = (n for n, value in root.given.items() if n in watched and value and n not in read)
    unread = (name for name in unread if not implier_of(root.given, name)[0])
    ignored = sorted(name for name in unread if excuse_of(relevance, name, holds) is None)
    return _open_check(run, relevance.not_used, NOT_USED, ", ".join(ignored)) if ignored else None


def excuse_of(relevance: Relevance, name: str, holds: Holds) -> str | None:
    excuses = relevance.excuses.get(name, ())
    return next((e.reason for e in excuses if e.condition is None or holds(e.condition)), None)


def _open_check(run: Run, check: Definition, reason: str, details: str = "") -> Entry:
    def refuse(entry: Entry) -> None:
        raise out_of_scope(reason, details)

    return Entry(check.name, check, run.root, check.body, "formula").settle(refuse)
