"""Gives every definition its type and unit, and records what each one uses."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ruleengine.errors import PackError, RuleEngineError, Span, raise_together, suggest
from ruleengine.language import tree, units
from ruleengine.language.figures import check_figures
from ruleengine.language.functions import FUNCTIONS
from ruleengine.language.operation_types import dimension_of, expect, join
from ruleengine.language.statements import TypeName
from ruleengine.language.tables import Table
from ruleengine.language.typecheck import FormulaChecker
from ruleengine.language.types import (
    BOOLEAN,
    NOTHING,
    NUMBER,
    ZERO,
    ChoiceType,
    ListType,
    NumberType,
    RecordType,
    Type,
    common_type,
    item_type,
)
from ruleengine.rules.check_calls import mark_checked_definitions
from ruleengine.rules.graph import evaluation_order
from ruleengine.rules.model import GLOBAL, Definition, Draft, Note, Scope
from ruleengine.rules.reach import reject_misplaced_worst

_BUILT_IN_TYPES: dict[str, Type] = {
    "number": NUMBER,
    "integer": NumberType(units.PURE, whole=True),
    "boolean": BOOLEAN,
}


class _RestsOnAnError(Exception):
    """The cause is reported where it stands, once."""


@dataclass
class ProgramChecker:
    scopes: Mapping[str, Scope]
    draft: Draft
    uncovered: dict[Span, tuple[str, ...]] = field(default_factory=dict)
    _uses: dict[str, tuple[str, ...]] = field(default_factory=dict)
    _open: set[str] = field(default_factory=set)
    _failed: set[str] = field(default_factory=set)
    _errors: list[RuleEngineError] = field(default_factory=list)

    def check(self) -> dict[str, tuple[str, ...]]:
        for definition in evaluation_order(self.scopes):
            self._check_once(definition)
        raise_together(self._errors)
        for scope in self.scopes.values():
            self._check_outputs(scope)
            self._lead_to_overrides(scope)
        mark_checked_definitions(self.scopes)
        return self._uses

    def _lead_to_overrides(self, scope: Scope) -> None:
        """An included formula uses the scope's own definition of a name that it overrides."""
        local = {name: each.key for name, each in scope.definitions.items() if each.overrides}
        for definition in scope.definitions.values() if local else ():
            seen, used = self.scopes[definition.scope].definitions, self._uses[definition.key]
            more = [key for name, key in local.items() if name in seen and seen[name].key in used]
            self._uses[definition.key] = tuple(dict.fromkeys([*used, *more]))

    def _check_note(self, note: Note, view: "_View") -> None:
        if note.condition:
            FormulaChecker(view).expect(note.condition, BOOLEAN, "a condition")
        if note.value:
            dimension = dimension_of(note.value, FormulaChecker(view).infer(note.value))
            named = view.find(note.value.name) if isinstance(note.value, tree.Name) else None
            note.unit = named.unit if named else units.usual_unit(dimension or units.PURE)

    def _check_claims(self, scope: Scope, view: "_View") -> None:
        """Only the top layer's, since it may withdraw what a lower one's claim names."""
        for claim in self.draft.scopes[scope.name].claims:
            if self.draft.ranks.get(claim.span.source) != len(self.draft.layers) - 1:
                continue
            for name in claim.inputs:
                view.require_input(name.name, name.span)
                if not isinstance(view.type_of(name.name, name.span), NumberType):
                    raise PackError(f"'{name.name}' is no number", name.span, "name an action")
            if claim.condition:
                reject_misplaced_worst(claim.condition)
                FormulaChecker(view).expect(claim.condition, BOOLEAN, "a condition")

    def _check_outputs(self, scope: Scope) -> None:
        withdrawn = {each.withdrawn.name for each in self.draft.withdrawals}
        view = _View(self, scope)
        self._check_claims(scope, view)
        for results in scope.results:
            for name in results.names:
                if name.name not in withdrawn:
                    view.type_of(name.name, name.span)
            if results.condition:
                FormulaChecker(view).expect(results.condition, BOOLEAN, "a condition")
        for note in (each for each in scope.notes if each.scope == scope.name):
            self._check_note(note, view)
        for formula in _unnamed_formulas(scope):
            reject_misplaced_worst(formula)
        for relevance in scope.relevance:
            for name in relevance.names:
                view.require_input(name.name, name.span)
            if relevance.condition:
                FormulaChecker(view).expect(relevance.condition, BOOLEAN, "a condition")
        for gather in scope.gathers:
            view.require_input(gather.name.name, gather.name.span)
            wanted = view.type_of(gather.name.name, gather.name.span)
            if isinstance(wanted, ListType) and isinstance(gather.formula, tree.Call):
                wanted = wanted.item
            elif not isinstance(wanted, NumberType):
                message = "only a number, or a list of the records of one call, can be gathered"
                raise PackError(message, gather.name.span)
            FormulaChecker(view).expect(gather.formula, wanted, f"'{gather.name.name}'")
        for choice in scope.choices:
            view.require_input(choice.name.name, choice.name.span)
            options, measure = (view.type_of(n.name, n.span) for n in (choice.name, choice.measure))
            if not (isinstance(options, ChoiceType) and isinstance(measure, NumberType)):
                raise PackError("this needs an input with options, then a number", choice.span)
        scope.draw_units = check_figures(scope.figures, scope.draws, FormulaChecker(view))

    def type_of(self, definition: Definition, span: Span) -> Type:
        if definition.declared:
            return self._resolve(definition.declared)
        if definition.key in self._open:
            message = f"the type of '{definition.name}' depends on itself"
            raise PackError(message, span, f"declare it, as in: {definition.name} : kN = ...")
        self._check_once(definition)
        if definition.key in self._failed:
            raise _RestsOnAnError
        return definition.type

    def _check_once(self, definition: Definition) -> None:
        if definition.key in self._uses or definition.key in self._open:
            return
        self._open.add(definition.key)
        view = _View(self, self.scopes[definition.scope])
        try:
            self._check(definition, view)
        except PackError as error:
            self._errors.append(error)
            self._failed.add(definition.key)
        except _RestsOnAnError:
            self._failed.add(definition.key)
        self._open.remove(definition.key)
        self._uses[definition.key] = tuple(view.used)

    def _check(self, definition: Definition, view: "_View") -> None:
        declared = self._resolve(definition.declared) if definition.declared else None
        checker = FormulaChecker(view, declared)
        for guard in definition.guards:
            view.type_of(guard, definition.origin.span)
        if definition.condition:
            checker.expect(definition.condition, BOOLEAN, "a condition")
        for formula in definition.formulas():
            reject_misplaced_worst(formula, definition)
        found = checker.infer(definition.body) if definition.body else NOTHING
        if definition.kind in ("check", "limit", "require"):
            found = _type_of_test(definition, found)
            if definition.kind == "check" and isinstance(definition.body, tree.Operation):
                sides = [(side, checker.infer(side)) for side in definition.body.operands]
                definition.compared_in = _unit_of(None, join(sides, "compare"))
        elif declared and definition.body:
            expect(definition.body, found, declared, f"'{definition.name}'")
        found = declared or found
        is_changed = definition.origin.action in ("set", "replace") or definition.supplies
        if definition.overrides:
            found = self._type_of_override(definition, found)
        elif is_changed and definition.type != NOTHING:
            found = _keep_type(definition, found)
        definition.type, definition.unit = found, _unit_of(definition.declared, found)
        _check_range(definition)

    def _type_of_override(self, definition: Definition, found: Type) -> Type:
        """The included formulas were checked against the type that their own scope gives."""
        target = self.scopes[definition.overrides].definitions[definition.name]
        wanted, body = self.type_of(target, definition.origin.span), definition.body
        if item_type(wanted) in (ZERO, NOTHING) and found != wanted:
            message = f"'{target.name}' is supplied in '{definition.scope}', so it needs a type"
            raise PackError(
                message, target.origin.span, f"declare it, as in: {target.name} : kN = ..."
            )
        if body:
            expect(body, found, wanted, f"'{definition.name}'")
        return wanted

    def _resolve(self, name: TypeName) -> Type:
        if name.item:
            return ListType(self._resolve(name.item))
        if name.form == "choices":
            return ChoiceType(name.options)
        if name.form == "key":
            return self.table(name.word, name.span).columns[0].type
        if name.word in _BUILT_IN_TYPES:
            return _BUILT_IN_TYPES[name.word]
        if name.word in self.scopes:
            return RecordType(name.word)
        unit = units.find_unit(name.word)
        if unit is None:
            mend = suggest(name.word, [*_BUILT_IN_TYPES, *units.SYMBOLS, *self.scopes])
            mend = mend or "give a unit, number, integer, boolean, a | b, or a scope"
            raise PackError(f"unknown type or unit '{name.word}'", name.span, mend)
        return NumberType(unit.dimension)

    def table(self, name: str, span: Span) -> Table:
        if name not in self.draft.tables:
            raise self.unknown("table", name, span, iter(self.draft.tables))
        return self.draft.tables[name].table

    def unknown(self, what: str, name: str, span: Span, known: Iterator[str]) -> PackError:
        for each in self.draft.withdrawals:
            if each.withdrawn.name == name:
                mend = "replace or withdraw what uses it too"
                also = [(each.origin.span, "withdrawn here")]
                return PackError(f"'{name}' is withdrawn but still used", span, mend, also=also)
        mend = suggest(name, known) or "define it, or declare it as an input"
        return PackError(f"unknown {what} '{name}'", span, mend)


@dataclass
class _View:
    """The names that formulas in one scope can see."""

    checker: ProgramChecker
    scope: Scope
    used: dict[str, None] = field(default_factory=dict)

    def find(self, name: str) -> Definition | None:
        return self.scope.definitions.get(name) or self.checker.scopes[GLOBAL].definitions.get(name)

    def _use(self, definition: Definition, span: Span) -> Type:
        self.used[definition.key] = None
        return self.checker.type_of(definition, span)

    def defines(self, name: str) -> bool:
        return self.find(name) is not None

    def _rank(self, span: Span) -> int:
        return self.checker.draft.ranks[span.source]

    def could_be_misread(self, unit: str, span: Span) -> bool:
        """A formula cannot have meant a name that only a higher layer defines."""
        found = self.find(unit)
        return found is not None and self._rank(found.origin.first.span) <= self._rank(span)

    def may_leave_out(self, node: tree.By, options: Sequence[str]) -> bool:
        """Only options of a lower pack, which may have gained them since."""
        rank = self._rank(node.span)
        if not self.checker.draft.options_below[rank].issuperset(options):
            return False
        subject = self._definition_of(node.subject)
        own = subject.origin.span if subject else None
        words = re.findall(r"[\w.]+", own.text) if own and self._rank(own) == rank else []
        self.checker.uncovered[node.span] = tuple(options)
        return set(options).isdisjoint(words)

    def _definition_of(self, node: tree.Node) -> Definition | None:
        if isinstance(node, tree.Field):
            scope = self.checker.draft.field_scopes[node.span]
            return self.checker.scopes[scope].definitions[node.name]
        return self.find(node.name) if isinstance(node, tree.Name) else None

    def type_of(self, name: str, span: Span) -> Type:
        definition = self.find(name)
        if definition is None:
            known = [*self.scope.definitions, *self.checker.scopes[GLOBAL].definitions]
            raise self.checker.unknown("name", name, span, iter(known))
        return self._use(definition, span)

    def field_type(self, scope: str, name: str, span: Span) -> Type:
        definitions = self.checker.scopes[scope].definitions
        if name not in definitions:
            raise self.checker.unknown(f"name in '{scope}':", name, span, iter(definitions))
        self.checker.draft.field_scopes[span] = scope
        return self._use(definitions[name], span)

    def inputs_of(self, call: tree.Call) -> Mapping[str, tuple[Type, bool]]:
        scopes = self.checker.scopes
        if call.scope == "worst" and call.scope not in scopes:
            mend = "a bare name would call a scope, so write: worst(join(items))"
            raise PackError("unknown scope 'worst'", call.span, mend)
        if call.scope not in scopes:
            raise self.checker.unknown("scope", call.scope, call.span, iter([*scopes, *FUNCTIONS]))
        scope = scopes[call.scope]
        # A procedure asks its case for what a path needs, so its callers may leave inputs out too.
        return {
            name: (self.checker.type_of(found, call.span), bool(found.body) or scope.is_procedure)
            for name, found in scope.inputs.items()
        }

    def table(self, name: str, span: Span) -> Table:
        self.used[name] = None
        return self.checker.table(name, span)

    def require_input(self, name: str, span: Span) -> None:
        definition = self.find(name)
        if definition is None or definition.kind != "input":
            raise PackError(f"'{name}' is no input here", span, suggest(name, self.scope.inputs))


def _unnamed_formulas(scope: Scope) -> Iterator[tree.Node]:
    found = [each.condition for each in scope.results]
    found += [each.condition for each in scope.figures]
    found += [each.condition for each in scope.relevance]
    found += [each.formula for each in scope.gathers]
    found += [part for each in scope.notes for part in (each.value, each.condition)]
    found += [part for each in scope.draws for part in (*each.values, each.condition)]
    return filter(None, found)


def _type_of_test(definition: Definition, found: Type) -> Type:
    body = definition.body
    assert body is not None
    if definition.kind != "check":
        expect(body, found, BOOLEAN, f"a {definition.kind}")
        return BOOLEAN
    compares = isinstance(body, tree.Operation) and body.operator in ("<=", ">=")
    if not compares and not isinstance(body, tree.Refuse):
        mend = "write: effect <= resistance, or use 'limit' for a rule without a utilisation"
        raise PackError("a check compares an effect with a resistance", body.span, mend)
    return NUMBER


def _keep_type(definition: Definition, found: Type) -> Type:
    """`definition.type` still holds the type of the rule that this one replaces."""
    common = common_type(definition.type, found)
    if common is None:
        changed, previous = definition.origin, definition.origin.previous
        if definition.supplies:
            changed, previous = definition.supplies[0].origin, definition.origin
        assert previous is not None
        raise PackError(
            f"'{definition.name}' must stay {definition.type}",
            changed.span,
            "check its unit",
            label=f"this is {found}",
            also=[(previous.span, f"this is {definition.type}")],
        )
    return found if definition.declared else common


def _unit_of(declared: TypeName | None, found: Type) -> units.Unit:
    number = item_type(found)
    if not isinstance(number, NumberType):
        return units.unit("")
    name = declared and (declared.item or declared)
    written = units.find_unit(name.word) if name and name.form == "word" else None
    return written or units.usual_unit(number.dimension or units.PURE)


def _check_range(definition: Definition) -> None:
    body = definition.body
    for bound in definition.bounds:
        limit = bound.limit
        if not isinstance(item_type(definition.type), NumberType):
            raise PackError("only a number has a range", limit.span, "remove it")
        if limit.value or limit.unit:
            found = NumberType(units.unit(limit.unit).dimension)
            expect(limit, found, item_type(definition.type), f"the range of '{definition.name}'")
        if isinstance(body, tree.Number) and not bound.admits(body.value):
            message = f"{body.span.text} is outside the range of '{definition.name}'"
            mend = f"it must be {' and '.join(map(str, definition.bounds))}"
            raise PackError(message, body.span, mend, also=[(limit.span, "the range")])
