"""What rests on what inside one scope, and from that, what each `worst` value reaches."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from ruleengine.errors import PackError
from ruleengine.language import tree
from ruleengine.rules.model import Definition, Reach, Scope


def names_used(definition: Definition, scopes: Mapping[str, Scope]) -> list[str]:
    """The names of its own frame that a definition reads, on any branch."""
    own = scopes[definition.scope].definitions
    return [name for name in _names_written(definition) if name in own]


# A comparison asks again at each rule that it exchanges.
@lru_cache(maxsize=8192)
def _names_written(definition: Definition) -> tuple[str, ...]:
    nodes = (node for formula in definition.formulas() for node in tree.walk(formula))
    names = [*definition.guards, *(node.name for node in nodes if isinstance(node, tree.Name))]
    return tuple(dict.fromkeys(names))


def is_worst(node: tree.Node) -> bool:
    return isinstance(node, tree.Operation) and node.operator == "worst"


def outcomes_of(body: tree.Node | None) -> Iterator[tree.Node]:
    """The formula, or that of each of its branches."""
    if isinstance(body, tree.Alternatives | tree.By):
        for part in body.branches if isinstance(body, tree.Alternatives) else body.arms:
            yield from outcomes_of(part.value)
    elif body:
        yield body


def reject_misplaced_worst(formula: tree.Node, of: Definition | None = None) -> None:
    may_choose = of and of.scope and of.kind in ("value", "parameter", "input")
    allowed = list(outcomes_of(formula)) if may_choose else []
    for node in filter(is_worst, tree.walk(formula)):
        if node not in allowed:
            message = "worst() must be the whole formula of a value in a scope, or of its branch"
            raise PackError(message, node.span, "give it a name of its own")


def worst_reaches(scope: Scope, scopes: Mapping[str, Scope]) -> dict[str, Reach]:
    """The linker keeps the answer in `Scope.reaches`."""
    definitions = scope.definitions
    chosen = [n for n, each in definitions.items() if any(map(is_worst, outcomes_of(each.body)))]
    users: dict[str, list[str]] = {}
    for name, definition in definitions.items() if chosen else ():
        for used in names_used(definition, scopes):
            users.setdefault(used, []).append(name)
    reached = {name: _reached(name, users) for name in chosen}
    # Each then stands before all that it reaches.
    chosen.sort(key=lambda name: -len(reached[name]))
    return {
        name: _reach(scope, reached[name], {later: reached[later] for later in chosen[at + 1 :]})
        for at, name in enumerate(chosen)
    }


def _reached(name: str, users: Mapping[str, list[str]]) -> set[str]:
    found, pending = {name}, [name]
    while pending:
        new = [user for user in users.get(pending.pop(), ()) if user not in found]
        found.update(new)
        pending += new
    return found


def _reach(scope: Scope, own: set[str], later: Mapping[str, set[str]]) -> Reach:
    left_out = {name for other, its in later.items() if other in own for name in its}
    checks = tuple(name for name in scope.checked if name in own and name not in left_out)
    # A later choice that shares a check with this one is made again in each trial.
    names, judged = set(own), set(checks)
    for _ in later:
        for its in later.values():
            if its & judged:
                names |= its
                judged |= its.intersection(scope.checked)
    return Reach(frozenset(names), checks)
