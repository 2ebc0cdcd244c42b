"""The statements that add something: rules, notes, extensions, supplies and usual ranges."""

from ruleengine.errors import PackError
from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.rules.clause_context import ClauseContext
from ruleengine.rules.model import (
    GLOBAL,
    Definition,
    Note,
    Origin,
    Supply,
)
from ruleengine.rules.notes import extension_name
from ruleengine.rules.ranges import with_usual_range
from ruleengine.rules.supplies import branches_of


def add_rule(at: ClauseContext, new: st.Declaration | st.TableDeclaration) -> None:
    general = at.draft.scopes[GLOBAL].definitions.get(new.name)
    old = at.scope.definitions.get(new.name) or general or at.draft.tables.get(new.name)
    # A scope's input may hide a general name: the caller then says what it stands for.
    is_input = isinstance(new, st.Declaration) and new.kind == "input"
    may_hide = is_input and at.scope.layer is at.pack.layer
    if old and not (may_hide and new.name not in at.scope.definitions):
        mend = "to change it, write 'set' or 'replace'; otherwise choose another name"
        if old.origin.clause.layer is at.pack.layer:
            mend = "choose another name"
        also = [(old.origin.span, "first here")]
        raise PackError(f"'{new.name}' is already defined", new.span, mend, also=also)
    origin = at.origin(new.span, new.reference, "add", None)
    if isinstance(new, st.TableDeclaration):
        at.store(at.table(new, origin))
        return
    if at.scope.name == GLOBAL and new.kind in ("input", "check", "limit"):
        raise PackError(f"this {new.kind} stands outside any procedure", new.span, "move it")
    if new.kind in ("check", "limit"):
        at.allow_addition(new.span, "add a check")
    at.store(_definition(at, new, origin))


def _definition(at: ClauseContext, new: st.Declaration, origin: Origin) -> Definition:
    definition = Definition(
        name=new.name,
        scope=at.scope.name,
        kind=new.kind,
        body=new.body,
        origin=origin,
        description=new.description,
        declared=new.declared,
        bounds=new.bounds,
        condition=new.condition,
        national=new.national,
        assumed=new.assumed,
        guards=at.guards,
    )
    if new.kind == "require":
        at.guards += (new.name,)
    return definition


def add_note(at: ClauseContext, new: st.Note) -> None:
    """A higher layer restates a note by using its name."""
    at.touch(f"note {at.scope.name}.{new.name}", new.span)
    kept = [each for each in at.scope.notes if each.is_extension or each.name != new.name]
    if len(kept) < len(at.scope.notes):
        at.allow_addition(new.span, "restate a note")
    place = at.clause, at.scope.name, new.span
    at.scope.notes = [
        *kept,
        Note(
            new.name,
            new.text,
            new.value,
            new.condition,
            "duty" if new.is_duty else "note",
            *place,
        ),
    ]


def add_extension(at: ClauseContext, new: st.Extension) -> None:
    name, place = (
        extension_name(at.draft, at.clause),
        (at.clause, at.scope.name, new.span),
    )
    at.scope.notes.append(Note(name, new.text, None, new.condition, "extension", *place))


def add_supplies(at: ClauseContext, block: st.ClauseBlock) -> list[PackError]:
    supplies = [each for each in block.statements if isinstance(each, st.Supply)]
    conditions = [each for each in block.statements if isinstance(each, st.ClauseCondition)]
    if len(conditions) > 1:
        return [PackError("a clause has one 'when'", conditions[1].span, "join them with 'and'")]
    if conditions and not supplies:
        message = "a clause's 'when' concerns only what it supplies, and this one supplies nothing"
        return [PackError(message, conditions[0].span, "give each check its own 'when'")]
    errors = []
    for statement in supplies:
        try:
            _supply(at, statement, conditions[0].condition if conditions else None)
        except PackError as error:
            errors.append(error)
    return errors


def _supply(at: ClauseContext, new: st.Supply, condition: tree.Node | None) -> None:
    target = at.included(new.name)
    if target is None:
        mend = at.where_to_find(new.name)
        if new.name in at.draft.scopes[GLOBAL].definitions:
            mend = "it is general, so supply it in a clause outside any scope"
        raise PackError(f"there is no value '{new.name}' to supply here", new.span, mend)
    if target.kind not in ("value", "parameter", "input"):
        mend = "supply a value, a parameter or an input"
        raise PackError(f"'{new.name}' is a {target.kind}", new.span, mend)
    if target.origin.first.clause.layer is not at.pack.layer:
        at.allow_change(target, new.span)
    origin = at.origin(new.span, new.reference, "add", None)
    branches, rank = branches_of(new, condition), len(at.draft.layers)
    supply = Supply(at.scope.name, target.scope, new.name, branches, origin, rank, None, condition)
    if supply.always_holds:
        at.touch(f"supply {at.scope.name}.{new.name}", new.span)
    at.draft.supplies.append(supply)


def add_usual_ranges(at: ClauseContext, block: st.ClauseBlock) -> list[PackError]:
    errors = []
    for statement in (each for each in block.statements if isinstance(each, st.Usual)):
        for name in statement.names:
            try:
                _usual_range(at, name, statement)
            except PackError as error:
                errors.append(error)
    return errors


def _usual_range(at: ClauseContext, name: tree.Name, new: st.Usual) -> None:
    target = at.scope.definitions.get(name.name)
    if target is None or target.kind != "input":
        mend = "" if target else at.where_to_find(name.name)
        raise PackError(f"'{name.name}' is no input of this scope", name.span, mend)
    at.touch(f"usual {target.key}", name.span)
    at.allow_addition(name.span, "change a usual range")
    at.store(with_usual_range(target, new, at.clause))
