"""Gives definitions, scopes, tables, figures and loop variables of a draft other names."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.language.rewriting import rewritten
from ruleengine.language.types import ListType, RecordType, Type
from ruleengine.rules.model import GLOBAL, Definition, Draft, Scope, Supply
from ruleengine.rules.supplies import included_scopes

# A scope, and a name in it.
Key = tuple[str, str]


@dataclass
class NewNames:
    scopes: dict[str, str] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    definitions: dict[Key, str] = field(default_factory=dict)
    figures: dict[Key, str] = field(default_factory=dict)
    variables: dict[Key, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return any((self.scopes, self.tables, self.definitions, self.figures, self.variables))


def rename(draft: Draft, new: NewNames) -> None:
    renamer = _Renamer(draft, new)
    scopes = [renamer.scope(each) for each in draft.scopes.values()]
    draft.supplies = [renamer.supply(each) for each in draft.supplies]
    draft.scopes = {each.name: each for each in scopes}
    tables = (replace(each, name=new.tables.get(name, name)) for name, each in draft.tables.items())
    draft.tables = {each.name: each for each in tables}
    draft.field_scopes = {at: new.scopes.get(name, name) for at, name in draft.field_scopes.items()}


class _Renamer:
    def __init__(self, draft: Draft, new: NewNames) -> None:
        self.draft, self.new = draft, new
        self.within = {name: [*included_scopes(draft, name), GLOBAL] for name in draft.scopes}

    def scope(self, old: Scope) -> Scope:
        inside = partial(self._formulas, old.name)
        name, definitions = self._scope(old.name), map(self._definition, old.definitions.values())
        listed = ("claims", "results", "figures", "draws", "gathers", "choices", "relevance")
        return replace(
            old,
            name=name,
            definitions={each.name: each for each in definitions},
            includes={self._scope(other): span for other, span in old.includes.items()},
            notes=[
                replace(
                    each, scope=name, value=inside(each.value), condition=inside(each.condition)
                )
                for each in old.notes
            ],
            **{each: inside(getattr(old, each)) for each in listed},
        )

    def supply(self, old: Supply) -> Supply:
        return replace(
            old,
            scope=self._scope(old.scope),
            home=self._scope(old.home),
            name=self._name(old.home, old.name),
            branches=self._formulas(old.scope, old.branches),
            restated=old.restated and self._definition(old.restated),
        )

    def _definition(self, old: Definition) -> Definition:
        inside = partial(self._formulas, old.scope)
        return replace(
            old,
            name=self._name(old.scope, old.name),
            scope=self._scope(old.scope),
            overrides=self._scope(old.overrides),
            body=inside(old.body),
            condition=inside(old.condition),
            declared=inside(old.declared),
            guards=tuple(self._name(old.scope, guard) for guard in old.guards),
            type=self._type(old.type),
            usual=old.usual
            and replace(old.usual, confirmed_by=self._name(old.scope, old.usual.confirmed_by)),
        )

    def _type(self, old: Type) -> Type:
        if isinstance(old, ListType):
            return ListType(self._type(old.item))
        return RecordType(self._scope(old.scope)) if isinstance(old, RecordType) else old

    def _scope(self, name: str) -> str:
        return self.new.scopes.get(name, name)

    def _name(self, scope: str, name: str) -> str:
        for home in self.within[scope]:
            if name in self.draft.scopes[home].definitions:
                return self.new.definitions.get((home, name), name)
        return self.new.variables.get((scope, name), name)

    def _figure(self, scope: str, name: str) -> str:
        keys = ((home, name) for home in self.within[scope])
        return next((self.new.figures[key] for key in keys if key in self.new.figures), name)

    def _formulas(self, scope: str, part: Any) -> Any:
        return rewritten(part, partial(self._changes, scope))

    def _changes(self, scope: str, part: Any) -> dict[str, Any]:
        match part:
            case tree.Name() | tree.Given():
                return {"name": self._name(scope, part.name)}
            case tree.Loop() | tree.Iterate() | tree.Solve():
                return {"variable": self._name(scope, part.variable)}
            case tree.ForEach():
                return {"earlier": self._name(scope, part.earlier)}
            case tree.Field() if part.span in self.draft.field_scopes:
                return {"name": self._name(self.draft.field_scopes[part.span], part.name)}
            case tree.Call() if part.scope in self.within:
                named = (replace(a, name=self._name(part.scope, a.name)) for a in part.arguments)
                return {"scope": self._scope(part.scope), "arguments": tuple(named)}
            case tree.Lookup():
                return {"table": self.new.tables.get(part.table, part.table)}
            case st.TypeName():
                names = self.new.tables if part.form == "key" else self.new.scopes
                return {"word": names.get(part.word, part.word)}
            case st.Figure():
                return {"name": self._figure(scope, part.name)}
            case st.Draw():
                return {"figure": self._figure(scope, part.figure)}
        return {}
