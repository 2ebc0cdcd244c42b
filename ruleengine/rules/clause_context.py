"""The clause at hand while a pack is applied: where it stands, and what its layer may do."""

import posixpath
from dataclasses import dataclass

from ruleengine.errors import PackError, Span, suggest
from ruleengine.language import statements as st
from ruleengine.language.table_reader import read_table
from ruleengine.rules.model import (
    GLOBAL,
    Action,
    Clause,
    Definition,
    Draft,
    Origin,
    Scope,
    Supply,
    TableDefinition,
)
from ruleengine.rules.packs import Pack
from ruleengine.rules.supplies import included_scopes

Rule = Definition | TableDefinition
_DEPARTURE_MEND = 'if it is meant, add to this clause: departure "the reason"'


@dataclass
class ClauseContext:
    """`touched` holds what the pack has named so far, and `guards` the requirements above."""

    draft: Draft
    pack: Pack
    file: str
    scope: Scope
    clause: Clause
    touched: dict[str, Span]
    departure: str = ""
    guards: tuple[str, ...] = ()

    def origin(self, span: Span, reference: str, action: Action, old: Rule | None) -> Origin:
        previous = old.origin if old else None
        return Origin(self.clause, span, reference, action, self.departure, previous)

    def touch(self, key: str, span: Span) -> None:
        if self.touched.setdefault(key, span) is not span:
            message = f"'{key.rpartition('.')[2]}' is given twice in this pack"
            raise PackError(message, span, "keep one", also=[(self.touched[key], "first here")])

    def _bound_to_national_choices(self) -> bool:
        return self.pack.manifest.kind == "annex" and not self.departure

    def allow_addition(self, span: Span, what: str) -> None:
        if self._bound_to_national_choices() and self.scope.layer is not self.pack.layer:
            raise PackError(f"an annex may not {what}", span, _DEPARTURE_MEND)

    def allow_change(self, old: Rule, span: Span) -> None:
        if self._bound_to_national_choices() and not old.national:
            also = [(old.origin.span, "not marked 'national'")]
            message = f"'{old.name}' is not a national choice"
            raise PackError(message, span, _DEPARTURE_MEND, also=also)

    def table(self, new: st.TableDeclaration, origin: Origin) -> TableDefinition:
        name = posixpath.normpath(posixpath.join(posixpath.dirname(self.file), new.file))
        if new.file and name not in self.pack.files:
            mend = "name a .csv file inside the pack, relative to this file"
            raise PackError(f"the pack has no file '{new.file}'", new.span, mend)
        table = read_table(new, self.pack.files[name] if new.file else None)
        return TableDefinition(new.name, table, origin, new.description, new.national)

    def store(self, rule: Rule) -> None:
        if isinstance(rule, TableDefinition):
            self.draft.tables[rule.name] = rule
        elif rule.overrides:
            place, rank = (rule.scope, rule.overrides, rule.name), len(self.draft.layers)
            self.draft.supplies.append(Supply(*place, (), rule.origin, rank, rule))
        else:
            self.draft.scopes[rule.scope].definitions[rule.name] = rule

    def included(self, name: str) -> Definition | None:
        scopes = (self.draft.scopes[each] for each in included_scopes(self.draft, self.scope.name))
        return next((each.definitions[name] for each in scopes if name in each.definitions), None)

    def where_to_find(self, name: str) -> str:
        for scope in self.draft.scopes.values():
            if name in scope.definitions:
                word = "procedure" if scope.is_procedure else "scope"
                return f"it belongs to '{scope.name}': put this clause under: {word} {scope.name}"
        general = self.draft.scopes[GLOBAL].definitions
        return suggest(name, [*self.scope.definitions, *general, *self.draft.tables])
