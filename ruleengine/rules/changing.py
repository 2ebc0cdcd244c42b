"""The statements that change a rule of a lower layer: set, replace, cite and withdraw."""

from collections.abc import Iterator
from dataclasses import replace

from ruleengine.errors import PackError, Span
from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.language.tables import Row, Table
from ruleengine.language.types import common_type
from ruleengine.rules.clause_context import ClauseContext, Rule
from ruleengine.rules.model import (
    GLOBAL,
    Action,
    Definition,
    TableDefinition,
    Withdrawal,
)
from ruleengine.rules.relevance import resting_under


def set_parameter(at: ClauseContext, new: st.Declaration) -> None:
    old = _existing(at, new.name)
    is_parameter = isinstance(old, Definition) and old.kind == "parameter"
    replace_rule(at, new, "set")
    if not is_parameter or new.body is None or tree.literal_value(new.body) is None:
        mend = "write 'replace' for anything else"
        raise PackError("'set' gives a parameter a plain value", new.span, mend)


def replace_rule(at: ClauseContext, new: st.Declaration, action: Action) -> None:
    old = target_of(at, new.name, new.span)
    _bypass(at, old)
    kind = "table" if isinstance(old, TableDefinition) else old.kind
    if isinstance(old, TableDefinition) or kind.replace("parameter", "value") != new.kind:
        word = "" if kind in ("value", "parameter") else f"{kind} "
        raise PackError(f"'{new.name}' is a {kind}", new.span, f"write: replace {word}{new.name}")
    if new.kind == "require":
        at.guards += (new.name,)
    guards = tuple(guard for guard in at.guards if guard != new.name)
    if guards and old.scope != at.scope.name:
        message = f"'{new.name}' is general, so a requirement of this scope cannot guard it"
        raise PackError(message, new.span, "move it to a clause outside the scope")
    changed = replace(
        old,
        body=new.body,
        origin=at.origin(new.span, new.reference, action, old),
        description=new.description or old.description,
        declared=new.declared or old.declared,
        bounds=old.bounds + tuple(b for b in new.bounds if str(b) not in map(str, old.bounds)),
        condition=new.condition,
        assumed=new.assumed,
        guards=tuple(dict.fromkeys(old.guards + guards)),
    )
    _drop_supplies(at, old)
    at.store(changed)


def replace_table(at: ClauseContext, new: st.TableDeclaration) -> None:
    old = target_of(at, new.name, new.span)
    if not isinstance(old, TableDefinition):
        raise PackError(f"'{new.name}' is no table", new.span, f"write: replace {new.name} =")
    changed = at.table(new, at.origin(new.span, new.reference, "replace", old))
    columns = {column.name: column.type for column in changed.table.columns}
    for column in old.table.columns:
        if column.name not in columns or not common_type(column.type, columns[column.name]):
            message = f"the new table needs a column '{column.name}' that is {column.type}"
            raise PackError(message, new.span, also=[(old.origin.span, "as here")])
    if [key.name for key in changed.table.keys] != [key.name for key in old.table.keys]:
        message = "the new table needs the same keys, in the same order"
        raise PackError(message, new.span, also=[(old.origin.span, "as here")])
    description = new.description or old.description
    table = changed.table.with_rows(list(_later_rows(at, old, changed.table)))
    at.store(replace(changed, table=table, description=description, national=old.national))


def _later_rows(at: ClauseContext, old: TableDefinition, new: Table) -> Iterator[Row]:
    """A pack of format 1 could not know the keys that a table has gained since, so they stay."""
    known = at.draft.released.options.get(old.name)
    if known and at.pack.layer in at.draft.format_1_layers:
        for row in old.table.rows:
            if row[0] not in known and not new.candidates(row[0]):
                cells = dict(zip(old.table.positions, row, strict=True))
                yield tuple(map(cells.get, new.positions))


def cite(at: ClauseContext, old: Rule, reference: str) -> None:
    origin = at.origin(old.origin.span, reference, "cite", old)
    origin = replace(origin, departure=origin.departure or old.origin.departure)
    if isinstance(old, TableDefinition):
        at.store(replace(old, origin=origin))
    else:
        added = at.guards if old.scope == at.scope.name and old.kind != "require" else ()
        if not old.overrides:
            _drop_supplies(at, old, cites_only=True)
        at.store(replace(old, origin=origin, guards=old.guards + added))


def withdraw(at: ClauseContext, old: Rule, span: Span, reason: str) -> None:
    _bypass(at, old)
    if isinstance(old, Definition):
        has_moved = old.name in at.draft.released.names.get(old.scope, ())
        if old.overrides and has_moved:
            old = at.draft.scopes[old.overrides].definitions[old.name]
        _drop_supplies(at, old)
        if old.overrides:
            return
    at.draft.withdrawals.append(Withdrawal(old, reason, at.origin(span, "", "withdraw", old)))
    if isinstance(old, TableDefinition):
        del at.draft.tables[old.name]
        return
    definitions = at.draft.scopes[old.scope].definitions
    del definitions[old.name]
    for other in list(definitions.values()):
        if old.name in other.guards:
            kept = tuple(guard for guard in other.guards if guard != old.name)
            at.store(replace(other, guards=kept))


def target_of(at: ClauseContext, name: str, span: Span) -> Rule:
    old = _existing(at, name)
    if old is None:
        raise PackError(f"unknown name '{name}' here", span, at.where_to_find(name))
    at.touch(old.key, span)
    if old.origin.clause.layer is at.pack.layer:
        message = f"'{name}' is defined by this same pack"
        raise PackError(message, span, "change it there", also=[(old.origin.span, "here")])
    at.allow_change(old, span)
    return old


def _existing(at: ClauseContext, name: str) -> Rule | None:
    general = at.draft.scopes[GLOBAL].definitions
    own = at.scope.definitions.get(name) or _override(at, name)
    return own or general.get(name) or at.draft.tables.get(name)


def _override(at: ClauseContext, name: str) -> Definition | None:
    """A name of an included scope that a lower layer supplies in this one, or once defined here."""
    own = [s for s in at.draft.supplies if s.name == name and s.scope == at.scope.name]
    has_moved = name in at.draft.released.names.get(at.scope.name, ())
    target = at.included(name) if own or has_moved else None
    if target is None:
        return None
    stated = next((each.restated for each in reversed(own) if each.restated), target)
    return replace(stated, scope=at.scope.name, overrides=target.scope)


def _drop_supplies(at: ClauseContext, old: Definition, *, cites_only: bool = False) -> None:
    at.draft.supplies = [
        each
        for each in at.draft.supplies
        if (each.name, each.scope if old.overrides else each.home) != (old.name, old.scope)
        or (cites_only and each.origin.action != "cite")
    ]


def _bypass(at: ClauseContext, old: Rule) -> None:
    """A pack of format 1 could not say that its change leaves inputs unused."""
    if at.pack.layer in at.draft.format_1_layers:
        at.draft.bypassed |= resting_under([old.key], at.draft.uses)
