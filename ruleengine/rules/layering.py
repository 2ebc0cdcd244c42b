"""Applies one pack to the rules beneath it. A layer changes only what it names."""

import posixpath
from dataclasses import dataclass, replace

from ruleengine.errors import PackError, RuleEngineError, Span, raise_together, suggest
from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.language.functions import FUNCTIONS
from ruleengine.language.table_reader import read_table
from ruleengine.language.types import ChoiceType, common_type, item_type
from ruleengine.rules.growth import is_of_format_1, make_room
from ruleengine.rules.model import (
    GLOBAL,
    Action,
    Clause,
    Definition,
    Draft,
    Note,
    Origin,
    Scope,
    Supply,
    TableDefinition,
    Withdrawal,
)
from ruleengine.rules.notes import OWN_EXTENSION, extension_name
from ruleengine.rules.packs import Pack
from ruleengine.rules.parsing import parse_pack
from ruleengine.rules.ranges import with_usual_range
from ruleengine.rules.released import read_released
from ruleengine.rules.relevance import resting_under
from ruleengine.rules.supplies import branches_of, included_scopes

Rule = Definition | TableDefinition
_OF_SCOPES = (
    st.Relevance,
    st.Claim,
    st.Include,
    st.Results,
    st.Figure,
    st.Draw,
    st.Gather,
    st.Choose,
    st.Note,
)


def apply_pack(draft: Draft, pack: Pack) -> None:
    errors: list[RuleEngineError] = []
    files = make_room(draft, pack, parse_pack(pack))
    _enter(draft, pack, files)
    touched: dict[str, Span] = {}
    appliers = []
    for name, blocks in files.items():
        document = pack.manifest.title
        for block in blocks:
            if isinstance(block, st.DocumentHeading):
                document = block.title
                continue
            is_scope = isinstance(block, st.ScopeBlock)
            scope = _open_scope(draft, pack, block) if is_scope else draft.scopes[GLOBAL]
            for part in block.clauses if isinstance(block, st.ScopeBlock) else (block,):
                if not part.statements:
                    continue
                clause = _clause(pack, document, scope, part)
                draft.clauses.append(clause)
                appliers.append((_ClauseApplier(draft, pack, name, scope, clause, touched), part))
                errors += appliers[-1][0].apply(part)
    raise_together(errors)
    # Last, since the name that a clause supplies may be defined in a later file.
    for applier, part in appliers:
        errors += applier.supply(part)
        errors += applier.usual_ranges(part)
    raise_together(errors)


def _enter(draft: Draft, pack: Pack, files: dict[str, list[st.Block]]) -> None:
    types = [each.type for scope in draft.scopes.values() for each in scope.definitions.values()]
    types += [column.type for each in draft.tables.values() for column in each.table.columns]
    choices = (each for each in map(item_type, types) if isinstance(each, ChoiceType))
    draft.options_below.append(frozenset(option for each in choices for option in each.options))
    draft.ranks |= {blocks[0].span.source: len(draft.layers) for blocks in files.values() if blocks}
    draft.layers.append(pack.layer)
    read_released(pack, draft.released)
    if is_of_format_1(pack, files):
        draft.format_1_layers.append(pack.layer)


def _clause(pack: Pack, document: str, scope: Scope, block: st.ClauseBlock) -> Clause:
    is_extension = any(isinstance(each, st.Extension) for each in block.statements)
    return Clause(
        layer=pack.layer,
        document=OWN_EXTENSION if is_extension and not block.number else document,
        number=block.number,
        title=block.title or scope.title or scope.name,
        evidence=tuple(each for each in block.statements if isinstance(each, st.Evidence)),
        span=block.span,
        is_supporting=any(isinstance(each, st.Supporting) for each in block.statements),
        is_extension=is_extension,
    )


def _open_scope(draft: Draft, pack: Pack, block: st.ScopeBlock | st.ClauseBlock) -> Scope:
    assert isinstance(block, st.ScopeBlock)
    if block.name in (*FUNCTIONS, "given"):
        raise PackError(f"'{block.name}' is a built-in function", block.span, "rename the scope")
    new = Scope(block.name, block.title, block.is_procedure, pack.layer, block.span)
    scope = draft.scopes.setdefault(block.name, new)
    if scope.is_procedure != block.is_procedure:
        word = "procedure" if scope.is_procedure else "scope"
        raise PackError(f"'{block.name}' is a {word}", block.span, f"write: {word} {block.name}")
    scope.title = block.title or scope.title
    return scope


@dataclass
class _ClauseApplier:
    draft: Draft
    pack: Pack
    file: str
    scope: Scope
    clause: Clause
    touched: dict[str, Span]
    departure: str = ""
    guards: tuple[str, ...] = ()

    def apply(self, block: st.ClauseBlock) -> list[PackError]:
        reasons = [each.reason for each in block.statements if isinstance(each, st.Departure)]
        self.departure = "; ".join(reasons)
        errors = []
        for statement in block.statements:
            try:
                self._statement(statement)
            except PackError as error:
                errors.append(error)
        return errors

    def supply(self, block: st.ClauseBlock) -> list[PackError]:
        supplies = [each for each in block.statements if isinstance(each, st.Supply)]
        conditions = [each for each in block.statements if isinstance(each, st.ClauseCondition)]
        if len(conditions) > 1:
            return [
                PackError("a clause has one 'when'", conditions[1].span, "join them with 'and'")
            ]
        if conditions and not supplies:
            message = (
                "a clause's 'when' concerns only what it supplies, and this one supplies nothing"
            )
            return [PackError(message, conditions[0].span, "give each check its own 'when'")]
        errors = []
        for statement in supplies:
            try:
                self._supply(statement, conditions[0].condition if conditions else None)
            except PackError as error:
                errors.append(error)
        return errors

    def usual_ranges(self, block: st.ClauseBlock) -> list[PackError]:
        errors = []
        for statement in (each for each in block.statements if isinstance(each, st.Usual)):
            for name in statement.names:
                try:
                    self._usual_range(name, statement)
                except PackError as error:
                    errors.append(error)
        return errors

    def _usual_range(self, name: tree.Name, new: st.Usual) -> None:
        target = self.scope.definitions.get(name.name)
        if target is None or target.kind != "input":
            mend = "" if target else self._where_to_find(name.name)
            raise PackError(f"'{name.name}' is no input of this scope", name.span, mend)
        self._touch(f"usual {target.key}", name.span)
        self._allow_addition(name.span, "change a usual range")
        self._store(with_usual_range(target, new, self.clause))

    def _supply(self, new: st.Supply, condition: tree.Node | None) -> None:
        target = self._included(new.name)
        if target is None:
            mend = self._where_to_find(new.name)
            if new.name in self.draft.scopes[GLOBAL].definitions:
                mend = "it is general, so supply it in a clause outside any scope"
            raise PackError(f"there is no value '{new.name}' to supply here", new.span, mend)
        if target.kind not in ("value", "parameter", "input"):
            mend = "supply a value, a parameter or an input"
            raise PackError(f"'{new.name}' is a {target.kind}", new.span, mend)
        if target.origin.first.clause.layer is not self.pack.layer:
            self._allow_change(target, new.span)
        origin = self._origin(new.span, new.reference, "add", None)
        branches, rank = branches_of(new, condition), len(self.draft.layers)
        supply = Supply(
            self.scope.name, target.scope, new.name, branches, origin, rank, None, condition
        )
        if supply.always_holds:
            self._touch(f"supply {self.scope.name}.{new.name}", new.span)
        self.draft.supplies.append(supply)

    def _included(self, name: str) -> Definition | None:
        scopes = (self.draft.scopes[each] for each in included_scopes(self.draft, self.scope.name))
        return next((each.definitions[name] for each in scopes if name in each.definitions), None)

    def _override(self, name: str) -> Definition | None:
        """A name of an included scope that a lower layer supplies in this one, or once defined here."""
        own = [s for s in self.draft.supplies if s.name == name and s.scope == self.scope.name]
        has_moved = name in self.draft.released.names.get(self.scope.name, ())
        target = self._included(name) if own or has_moved else None
        if target is None:
            return None
        stated = next((each.restated for each in reversed(own) if each.restated), target)
        return replace(stated, scope=self.scope.name, overrides=target.scope)

    def _drop_supplies(self, old: Definition, *, cites_only: bool = False) -> None:
        self.draft.supplies = [
            each
            for each in self.draft.supplies
            if (each.name, each.scope if old.overrides else each.home) != (old.name, old.scope)
            or (cites_only and each.origin.action != "cite")
        ]

    def _note(self, new: st.Note) -> None:
        """A higher layer restates a note by using its name."""
        self._touch(f"note {self.scope.name}.{new.name}", new.span)
        kept = [each for each in self.scope.notes if each.is_extension or each.name != new.name]
        if len(kept) < len(self.scope.notes):
            self._allow_addition(new.span, "restate a note")
        place = self.clause, self.scope.name, new.span
        self.scope.notes = [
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

    def _extension(self, new: st.Extension) -> None:
        name, place = (
            extension_name(self.draft, self.clause),
            (self.clause, self.scope.name, new.span),
        )
        self.scope.notes.append(Note(name, new.text, None, new.condition, "extension", *place))

    def _statement(self, statement: st.Statement) -> None:
        match statement:
            case st.Declaration() | st.TableDeclaration():
                self._add(statement)
            case st.Set():
                self._set(statement.new)
            case st.Replace(new=st.TableDeclaration() as table):
                self._replace_table(table)
            case st.Replace(new=st.Declaration() as declaration):
                self._replace(declaration, "replace")
            case st.Cite():
                for name in statement.names:
                    self._cite(self._target(name.name, name.span), statement.reference)
            case st.Withdraw():
                for name in statement.names:
                    self._withdraw(self._target(name.name, name.span), name.span, statement.reason)
            case st.Include():
                self._allow_addition(statement.span, "include a scope")
                self.scope.includes[statement.scope] = statement.span
            case st.Results():
                self.scope.results.append(statement)
            case st.Figure():
                self.scope.figures.append(statement)
            case st.Draw():
                self.scope.draws.append(statement)
            case st.Gather():
                self.scope.gathers.append(statement)
            case st.Claim():
                self.scope.claims.append(statement)
            case st.Relevance():
                self._allow_addition(statement.span, "say which inputs count")
                self.scope.relevance.append(statement)
            case st.Choose():
                self.scope.choices.append(statement)
            case st.Note():
                self._note(statement)
            case st.Extension():
                self._extension(statement)
            case st.Supply() if self.guards:
                message = f"the requirement '{self.guards[0]}' cannot guard a supply"
                mend = 'give the supply a branch instead: when CONDITION: refuse "why"'
                raise PackError(message, statement.span, mend)
            case st.Evidence(kind="source") if statement.name not in self.pack.manifest.sources:
                mend = "describe it under [sources] in pack.toml"
                raise PackError(f"unknown source '{statement.name}'", statement.span, mend)
        if self.scope.name == GLOBAL and isinstance(statement, _OF_SCOPES):
            raise PackError("this belongs in a scope or a procedure", statement.span)

    def _origin(self, span: Span, reference: str, action: Action, old: Rule | None) -> Origin:
        previous = old.origin if old else None
        return Origin(self.clause, span, reference, action, self.departure, previous)

    def _touch(self, key: str, span: Span) -> None:
        if self.touched.setdefault(key, span) is not span:
            message = f"'{key.rpartition('.')[2]}' is given twice in this pack"
            raise PackError(message, span, "keep one", also=[(self.touched[key], "first here")])

    def _bound_to_national_choices(self) -> bool:
        return self.pack.manifest.kind == "annex" and not self.departure

    def _allow_addition(self, span: Span, what: str) -> None:
        if self._bound_to_national_choices() and self.scope.layer is not self.pack.layer:
            raise PackError(f"an annex may not {what}", span, _DEPARTURE_MEND)

    def _add(self, new: st.Declaration | st.TableDeclaration) -> None:
        general = self.draft.scopes[GLOBAL].definitions.get(new.name)
        old = self.scope.definitions.get(new.name) or general or self.draft.tables.get(new.name)
        # A scope's input may hide a general name: the caller then says what it stands for.
        is_input = isinstance(new, st.Declaration) and new.kind == "input"
        may_hide = is_input and self.scope.layer is self.pack.layer
        if old and not (may_hide and new.name not in self.scope.definitions):
            mend = "to change it, write 'set' or 'replace'; otherwise choose another name"
            if old.origin.clause.layer is self.pack.layer:
                mend = "choose another name"
            also = [(old.origin.span, "first here")]
            raise PackError(f"'{new.name}' is already defined", new.span, mend, also=also)
        origin = self._origin(new.span, new.reference, "add", None)
        if isinstance(new, st.TableDeclaration):
            self._store(self._table(new, origin))
            return
        if self.scope.name == GLOBAL and new.kind in ("input", "check", "limit"):
            raise PackError(f"this {new.kind} stands outside any procedure", new.span, "move it")
        if new.kind in ("check", "limit"):
            self._allow_addition(new.span, "add a check")
        self._store(self._definition(new, origin))

    def _definition(self, new: st.Declaration, origin: Origin) -> Definition:
        definition = Definition(
            name=new.name,
            scope=self.scope.name,
            kind=new.kind,
            body=new.body,
            origin=origin,
            description=new.description,
            declared=new.declared,
            bounds=new.bounds,
            condition=new.condition,
            national=new.national,
            assumed=new.assumed,
            guards=self.guards,
        )
        if new.kind == "require":
            self.guards += (new.name,)
        return definition

    def _table(self, new: st.TableDeclaration, origin: Origin) -> TableDefinition:
        name = posixpath.normpath(posixpath.join(posixpath.dirname(self.file), new.file))
        if new.file and name not in self.pack.files:
            mend = "name a .csv file inside the pack, relative to this file"
            raise PackError(f"the pack has no file '{new.file}'", new.span, mend)
        table = read_table(new, self.pack.files[name] if new.file else None)
        return TableDefinition(new.name, table, origin, new.description, new.national)

    def _store(self, rule: Rule) -> None:
        if isinstance(rule, TableDefinition):
            self.draft.tables[rule.name] = rule
        elif rule.overrides:
            place, rank = (rule.scope, rule.overrides, rule.name), len(self.draft.layers)
            self.draft.supplies.append(Supply(*place, (), rule.origin, rank, rule))
        else:
            self.draft.scopes[rule.scope].definitions[rule.name] = rule

    def _existing(self, name: str) -> Rule | None:
        general = self.draft.scopes[GLOBAL].definitions
        own = self.scope.definitions.get(name) or self._override(name)
        return own or general.get(name) or self.draft.tables.get(name)

    def _target(self, name: str, span: Span) -> Rule:
        old = self._existing(name)
        if old is None:
            raise PackError(f"unknown name '{name}' here", span, self._where_to_find(name))
        self._touch(old.key, span)
        if old.origin.clause.layer is self.pack.layer:
            message = f"'{name}' is defined by this same pack"
            raise PackError(message, span, "change it there", also=[(old.origin.span, "here")])
        self._allow_change(old, span)
        return old

    def _allow_change(self, old: Rule, span: Span) -> None:
        if self._bound_to_national_choices() and not old.national:
            also = [(old.origin.span, "not marked 'national'")]
            message = f"'{old.name}' is not a national choice"
            raise PackError(message, span, _DEPARTURE_MEND, also=also)

    def _where_to_find(self, name: str) -> str:
        for scope in self.draft.scopes.values():
            if name in scope.definitions:
                word = "procedure" if scope.is_procedure else "scope"
                return f"it belongs to '{scope.name}': put this clause under: {word} {scope.name}"
        general = self.draft.scopes[GLOBAL].definitions
        return suggest(name, [*self.scope.definitions, *general, *self.draft.tables])

    def _set(self, new: st.Declaration) -> None:
        old = self._existing(new.name)
        is_parameter = isinstance(old, Definition) and old.kind == "parameter"
        self._replace(new, "set")
        if not is_parameter or new.body is None or tree.literal_value(new.body) is None:
            mend = "write 'replace' for anything else"
            raise PackError("'set' gives a parameter a plain value", new.span, mend)

    def _bypass(self, old: Rule) -> None:
        """A pack of format 1 could not say that its change leaves inputs unused."""
        if self.pack.layer in self.draft.format_1_layers:
            self.draft.bypassed |= resting_under([old.key], self.draft.uses)

    def _replace(self, new: st.Declaration, action: Action) -> None:
        old = self._target(new.name, new.span)
        self._bypass(old)
        kind = "table" if isinstance(old, TableDefinition) else old.kind
        if isinstance(old, TableDefinition) or kind.replace("parameter", "value") != new.kind:
            word = "" if kind in ("value", "parameter") else f"{kind} "
            raise PackError(
                f"'{new.name}' is a {kind}", new.span, f"write: replace {word}{new.name}"
            )
        if new.kind == "require":
            self.guards += (new.name,)
        guards = tuple(guard for guard in self.guards if guard != new.name)
        if guards and old.scope != self.scope.name:
            message = f"'{new.name}' is general, so a requirement of this scope cannot guard it"
            raise PackError(message, new.span, "move it to a clause outside the scope")
        changed = replace(
            old,
            body=new.body,
            origin=self._origin(new.span, new.reference, action, old),
            description=new.description or old.description,
            declared=new.declared or old.declared,
            bounds=old.bounds + tuple(b for b in new.bounds if str(b) not in map(str, old.bounds)),
            condition=new.condition,
            assumed=new.assumed,
            guards=tuple(dict.fromkeys(old.guards + guards)),
        )
        self._drop_supplies(old)
        self._store(changed)

    def _replace_table(self, new: st.TableDeclaration) -> None:
        old = self._target(new.name, new.span)
        if not isinstance(old, TableDefinition):
            raise PackError(f"'{new.name}' is no table", new.span, f"write: replace {new.name} =")
        changed = self._table(new, self._origin(new.span, new.reference, "replace", old))
        columns = {column.name: column.type for column in changed.table.columns}
        for column in old.table.columns:
            if column.name not in columns or not common_type(column.type, columns[column.name]):
                message = f"the new table needs a column '{column.name}' that is {column.type}"
                raise PackError(message, new.span, also=[(old.origin.span, "as here")])
        if [key.name for key in changed.table.keys] != [key.name for key in old.table.keys]:
            message = "the new table needs the same keys, in the same order"
            raise PackError(message, new.span, also=[(old.origin.span, "as here")])
        description = new.description or old.description
        self._store(replace(changed, description=description, national=old.national))

    def _cite(self, old: Rule, reference: str) -> None:
        origin = self._origin(old.origin.span, reference, "cite", old)
        origin = replace(origin, departure=origin.departure or old.origin.departure)
        if isinstance(old, TableDefinition):
            self._store(replace(old, origin=origin))
        else:
            added = self.guards if old.scope == self.scope.name and old.kind != "require" else ()
            if not old.overrides:
                self._drop_supplies(old, cites_only=True)
            self._store(replace(old, origin=origin, guards=old.guards + added))

    def _withdraw(self, old: Rule, span: Span, reason: str) -> None:
        self._bypass(old)
        if isinstance(old, Definition):
            has_moved = old.name in self.draft.released.names.get(old.scope, ())
            if old.overrides and has_moved:
                old = self.draft.scopes[old.overrides].definitions[old.name]
            self._drop_supplies(old)
            if old.overrides:
                return
        self.draft.withdrawals.append(
            Withdrawal(old, reason, self._origin(span, "", "withdraw", old))
        )
        if isinstance(old, TableDefinition):
            del self.draft.tables[old.name]
            return
        definitions = self.draft.scopes[old.scope].definitions
        del definitions[old.name]
        for other in list(definitions.values()):
            if old.name in other.guards:
                kept = tuple(guard for guard in other.guards if guard != old.name)
                self._store(replace(other, guards=kept))


_DEPARTURE_MEND = 'if it is meant, add to this clause: departure "the reason"'
