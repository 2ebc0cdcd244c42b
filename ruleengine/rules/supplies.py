"""Merges the formulas that clauses supply into the definitions that they are for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ruleengine.errors import PackError
from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.rules.model import GLOBAL, Definition, Draft, Scope, Supply


def branches_of(supply: st.Supply, condition: tree.Node | None) -> tuple[tree.Branch, ...]:
    """Flat, so that a case which none of them covers goes on to the next supply."""
    return tuple(
        replace(
            branch,
            condition=_both(condition, branch.condition),
            reference=branch.reference or supply.reference,
        )
        for branch in _as_branches(supply.body)
    )


def _as_branches(body: tree.Node) -> tuple[tree.Branch, ...]:
    if isinstance(body, tree.Alternatives):
        return body.branches
    return (tree.Branch(body.span, None, body, ""),)


def _both(first: tree.Node | None, second: tree.Node | None) -> tree.Node | None:
    return tree.Logic(second.span, "and", (first, second)) if first and second else first or second


def included_scopes(draft: Draft, name: str) -> list[str]:
    """The scope itself, then all that it includes, directly or not."""
    found = [name]
    for each in found:
        includes = draft.scopes[each].includes
        found += [other for other in includes if other in draft.scopes and other not in found]
    return found


def merge_supplies(draft: Draft, scopes: Mapping[str, Scope]) -> None:
    """`scopes` are expanded, and each stands after those that it includes."""
    by_target: dict[tuple[str, str], list[Supply]] = {}
    for supply in draft.supplies:
        by_target.setdefault((supply.home, supply.name), []).append(supply)
    within = {name: included_scopes(draft, name) for name in scopes}
    for (home, name), supplies in by_target.items():
        supplies.sort(key=lambda each: (-each.rank, -len(within[each.scope]), each.always_holds))
        target = draft.scopes[home].definitions[name]
        made: dict[tuple[str, tuple[Supply, ...]], Definition] = {}
        for scope in scopes.values():
            seen = tuple(each for each in supplies if each.scope in within[scope.name])
            if not seen:
                continue
            inherited = (made[at, seen] for at in within[scope.name] if (at, seen) in made)
            merged = next(inherited, None) or _merged(target, seen, scope.name)
            scope.definitions[name] = made[scope.name, seen] = merged
            if merged.overrides and merged.scope == scope.name:
                _reject_hidden_names(target, seen, scope, scopes)


def _merged(target: Definition, supplies: Sequence[Supply], scope: str) -> Definition:
    used, rest = [], target.body
    for supply in supplies:
        if supply.restated and supply.origin.action != "cite":
            rest = supply.restated.body
            break
        used += [supply] if supply.branches else []
        if supply.always_holds:
            rest = None
            break
    branches = tuple(branch for supply in used for branch in supply.branches)
    body = rest
    if branches and branches[0].condition is None:
        body = branches[0].value
    elif branches:
        body = tree.Alternatives(
            target.origin.span, branches + (_as_branches(rest) if rest else ())
        )
    stated = next((each.restated for each in supplies if each.restated), target)
    overrides = target.scope if scope != target.scope else ""
    return replace(stated, scope=scope, body=body, supplies=tuple(used), overrides=overrides)


def _reject_hidden_names(
    target: Definition, supplies: Sequence[Supply], scope: Scope, scopes: Mapping[str, Scope]
) -> None:
    """The merged body is read in `scope`, where an input may hide a general name of its parts."""
    parts = [(each.scope, branch) for each in supplies for branch in each.branches]
    for written_in, formula in [*parts, *((target.scope, each) for each in target.formulas())]:
        for node in _names(formula):
            is_general = node.name not in scopes[written_in].definitions
            if is_general and node.name in scope.definitions.keys() & scopes[GLOBAL].definitions:
                message = f"'{scope.name}' supplies '{target.name}' but hides its '{node.name}'"
                raise PackError(message, node.span, f"rename the input '{node.name}'")


def _names(formula: tree.Node) -> Iterator[tree.Name]:
    return (node for node in tree.walk(formula) if isinstance(node, tree.Name))
