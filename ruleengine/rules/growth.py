"""Lets a pack of format 1 mean what it meant, although the packs below it have grown.

Where one of its names meets a name that a lower pack gained later, the lower one gives way.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ruleengine.language import statements as st
from ruleengine.language import tree
from ruleengine.language.rewriting import rewritten
from ruleengine.rules.model import GLOBAL, Draft, Layer, Scope
from ruleengine.rules.packs import Pack
from ruleengine.rules.released import RELEASED_NAMES
from ruleengine.rules.renaming import Key, NewNames, rename
from ruleengine.rules.supplies import included_scopes

Files = dict[str, list[st.Block]]
_OF_FORMAT_2 = (st.Claim, st.Usual, st.Relevance, st.Supply, st.Note, st.Extension)


def is_of_format_1(pack: Pack, files: Files) -> bool:
    if pack.manifest.format > 1 or RELEASED_NAMES in pack.files:
        return False
    return not any(isinstance(statement, _OF_FORMAT_2) for _, statement in _statements(files))


def make_room(draft: Draft, pack: Pack, files: Files) -> Files:
    """Renames in the draft, and gives the pack's statements as they are to be applied."""
    if not (draft.released.listed_layers and is_of_format_1(pack, files)):
        return files
    statements = list(_statements(files))
    grown = list(_grown_choices(draft))
    opened = {b.name for blocks in files.values() for b in blocks if isinstance(b, st.ScopeBlock)}
    if new := _Collisions(draft, pack, _Claims.of(statements), opened).new_names():
        rename(draft, new)
    widen = partial(_widened, grown)
    return {name: rewritten(blocks, widen) for name, blocks in files.items()} if grown else files


def _statements(files: Files) -> Iterator[tuple[str, st.Statement]]:
    for block in (block for blocks in files.values() for block in blocks):
        if isinstance(block, st.ScopeBlock):
            yield from ((block.name, each) for part in block.clauses for each in part.statements)
        elif isinstance(block, st.ClauseBlock):
            yield from ((GLOBAL, each) for each in block.statements)


def _grown_choices(draft: Draft) -> Iterator[tuple[set[str], tuple[str, ...]]]:
    for each in (each for scope in draft.scopes.values() for each in scope.definitions.values()):
        then = set(draft.released.options.get(each.key, ()))
        if then and each.declared and then < set(each.declared.options):
            yield then, each.declared.options


def _widened(grown: Iterable[tuple[set[str], tuple[str, ...]]], part: Any) -> dict[str, Any]:
    """A type that spells out every option of a lower choice still takes all of that choice."""
    if not isinstance(part, st.TypeName):
        return {}
    more = (option for then, now in grown if then <= set(part.options) for option in now)
    return {"options": tuple(dict.fromkeys([*part.options, *more]))}


def _parts(whole: Any) -> list[Any]:
    found: list[Any] = []

    def collect(part: Any) -> dict[str, Any]:
        found.append(part)
        return {}

    rewritten(whole, collect)
    return found


def _variables(parts: Iterable[Any]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, tree.Loop | tree.Iterate | tree.Solve):
            yield part.variable
        elif isinstance(part, tree.ForEach) and part.earlier:
            yield part.earlier


@dataclass
class _Claims:
    """The names that a pack takes for itself, reads or changes, each with its scope."""

    defined: set[Key] = field(default_factory=set)
    # Loop variables, and units, which may not be names too.
    local: set[Key] = field(default_factory=set)
    read: set[Key] = field(default_factory=set)
    changed: set[Key] = field(default_factory=set)
    figures: set[Key] = field(default_factory=set)
    includes: set[Key] = field(default_factory=set)

    @classmethod
    def of(cls, statements: Iterable[tuple[str, st.Statement]]) -> "_Claims":
        claims = cls()
        for scope, statement in statements:
            claims._note(scope, statement)
            parts = _parts(statement)
            units = (w for n in parts if isinstance(n, tree.Number) for w in n.unit.split("/"))
            claims.local |= {(scope, name) for name in [*_variables(parts), *units]}
            claims.read |= {(scope, each.name) for each in parts if isinstance(each, tree.Name)}
        return claims

    def _note(self, scope: str, statement: st.Statement) -> None:
        match statement:
            case st.Declaration() | st.TableDeclaration():
                self.defined.add((scope, statement.name))
            case st.Replace() | st.Set():
                self.changed.add((scope, statement.new.name))
            case st.Cite() | st.Withdraw():
                self.changed |= {(scope, each.name) for each in statement.names}
            case st.Figure():
                self.figures.add((scope, statement.name))
            case st.Include():
                self.includes.add((scope, statement.scope))


class _Collisions:
    def __init__(self, draft: Draft, pack: Pack, claims: _Claims, opened: set[str]) -> None:
        self.draft, self.claims = draft, claims
        texts = [source.text for source in [*pack.files.values(), *draft.ranks]]
        self.taken = {word for text in texts for word in re.findall(r"\w+", text)}
        self.taken |= {name for scope in draft.scopes.values() for name in scope.definitions}
        self.taken |= {*draft.scopes, *draft.tables}
        mine = [name for name in opened if self._is_own_scope(name)]
        self.new = NewNames(scopes={name: self._private(name) for name in mine})
        self.before = {name: set(included_scopes(draft, name)) for name in draft.scopes}
        self.after = self._includes_after(opened)

    def _is_own_scope(self, name: str) -> bool:
        """A pack that changes a rule of a later scope knows that scope, and means to reopen it."""
        scope = self.draft.scopes.get(name)
        if scope is None or name in self.draft.released.names or not self._has_grown(scope.layer):
            return False
        changed = {each for at, each in self.claims.changed if at == name}
        return not changed & scope.definitions.keys() - self.draft.scopes[GLOBAL].definitions.keys()

    def _includes_after(self, opened: set[str]) -> dict[str, set[str]]:
        """What each scope will take in, under the names that the scopes will have."""
        direct: dict[str, list[str]] = {name: [] for name in opened}
        for name, scope in self.draft.scopes.items():
            direct[self._scope(name)] = [self._scope(other) for other in scope.includes]
        for name, other in self.claims.includes:
            direct[name].append(other)
        return {name: _closure(name, direct) for name in direct}

    def _scope(self, name: str) -> str:
        return self.new.scopes.get(name, name)

    def _has_grown(self, layer: Layer | None) -> bool:
        return layer in self.draft.released.listed_layers

    def _private(self, name: str) -> str:
        names = (f"{name}_base{number or ''}" for number in range(len(self.taken) + 1))
        return next(each for each in names if each not in self.taken)

    def _is_later(self, home: str, name: str, layer: Layer) -> bool:
        """A released name may since have moved into a scope that its old one includes."""
        released = self.draft.released.names
        seeing = (scope for scope, within in self.before.items() if home in within)
        return self._has_grown(layer) and not any(name in released.get(s, ()) for s in seeing)

    def _sees(self, scope: str, home: str) -> bool:
        return home == GLOBAL or self._scope(home) in self.after[scope]

    def _meet(self, scope: str, home: str) -> bool:
        both = {scope, self._scope(home)}
        return GLOBAL in both or any(both <= within for within in self.after.values())

    def _collides(self, home: str, name: str) -> bool:
        claims, is_general = self.claims, name in self.draft.scopes[GLOBAL].definitions
        seen = claims.local | claims.read if is_general and home != GLOBAL else claims.local
        is_defined = any(self._meet(scope, home) for scope in _scopes_of(name, claims.defined))
        return is_defined or any(self._sees(scope, home) for scope in _scopes_of(name, seen))

    def new_names(self) -> NewNames:
        defined = {name for _, name in self.claims.defined}
        claimed = defined | {name for _, name in self.claims.local | self.claims.read}
        for name, table in self.draft.tables.items():
            if name in defined and self._is_later(GLOBAL, name, table.origin.first.clause.layer):
                self.new.tables[name] = self._private(name)
        for home, scope in self.draft.scopes.items():
            for name in claimed.intersection(scope.definitions):
                layer = scope.definitions[name].origin.first.clause.layer
                if self._is_later(home, name, layer) and self._collides(home, name):
                    self.new.definitions[home, name] = self._private(name)
            self._figures_of(scope)
            self._variables_of(scope)
        return self.new

    def _figures_of(self, scope: Scope) -> None:
        for figure in scope.figures:
            name, layer = figure.name, self.draft.layers[self.draft.ranks[figure.span.source]]
            meets = any(self._meet(at, scope.name) for at in _scopes_of(name, self.claims.figures))
            if meets and self._is_later(scope.name, f"figure:{name}", layer):
                self.new.figures[scope.name, name] = self._private(name)

    def _variables_of(self, scope: Scope) -> None:
        """A formula that is merged into an override is read in the overriding scope too."""
        supplies = [each for each in self.draft.supplies if scope.name in (each.scope, each.home)]
        readers = {GLOBAL, self._scope(scope.name), *(self._scope(s.scope) for s in supplies)}
        visible = {at for reader in readers for at in self.after[reader]}
        clashing = {name for at, name in self.claims.defined if at in visible}
        if not clashing:
            return
        formulas = [formula for each in scope.definitions.values() for formula in each.formulas()]
        formulas += [branch for each in supplies for branch in each.branches]
        formulas += [part for n in scope.notes for part in (n.value, n.condition) if part]
        parts = [node for formula in formulas for node in tree.walk(formula)]
        parts += _parts([scope.results, scope.figures, scope.draws, scope.gathers])
        for name in clashing.intersection(_variables(parts)):
            self.new.variables[scope.name, name] = self._private(name)


def _scopes_of(name: str, keys: set[Key]) -> Iterator[str]:
    return (scope for scope, each in keys if each == name)


def _closure(name: str, includes: dict[str, list[str]]) -> set[str]:
    found = [name]
    for each in found:
        found += [other for other in includes.get(each, ()) if other not in found]
    return set(found)
