"""Applies one pack to the rules beneath it. A layer changes only what it names."""

from ruleengine.errors import PackError, RuleEngineError, Span, raise_together
from ruleengine.language import statements as st
from ruleengine.language.functions import FUNCTIONS
from ruleengine.language.types import ChoiceType, item_type
from ruleengine.rules.adding import (
    add_extension,
    add_note,
    add_rule,
    add_supplies,
    add_usual_ranges,
)
from ruleengine.rules.changing import (
    cite,
    replace_rule,
    replace_table,
    set_parameter,
    target_of,
    withdraw,
)
from ruleengine.rules.clause_context import ClauseContext, Rule
from ruleengine.rules.growth import is_of_format_1, make_room
from ruleengine.rules.model import GLOBAL, Clause, Draft, Scope
from ruleengine.rules.notes import OWN_EXTENSION
from ruleengine.rules.packs import Pack
from ruleengine.rules.parsing import parse_pack
from ruleengine.rules.released import read_released

__all__ = ["Rule", "apply_pack"]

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
    applied = []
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
                at = ClauseContext(draft, pack, name, scope, clause, touched)
                applied.append((at, part))
                errors += _apply_clause(at, part)
    raise_together(errors)
    # Last, since the name that a clause supplies may be defined in a later file.
    for at, part in applied:
        errors += add_supplies(at, part)
        errors += add_usual_ranges(at, part)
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


def _apply_clause(at: ClauseContext, block: st.ClauseBlock) -> list[PackError]:
    reasons = [each.reason for each in block.statements if isinstance(each, st.Departure)]
    at.departure = "; ".join(reasons)
    errors = []
    for statement in block.statements:
        try:
            _apply_statement(at, statement)
        except PackError as error:
            errors.append(error)
    return errors


def _apply_statement(at: ClauseContext, statement: st.Statement) -> None:
    match statement:
        case st.Declaration() | st.TableDeclaration():
            add_rule(at, statement)
        case st.Set():
            set_parameter(at, statement.new)
        case st.Replace(new=st.TableDeclaration() as table):
            replace_table(at, table)
        case st.Replace(new=st.Declaration() as declaration):
            replace_rule(at, declaration, "replace")
        case st.Cite():
            for name in statement.names:
                cite(at, target_of(at, name.name, name.span), statement.reference)
        case st.Withdraw():
            for name in statement.names:
                withdraw(at, target_of(at, name.name, name.span), name.span, statement.reason)
        case st.Include():
            at.allow_addition(statement.span, "include a scope")
            at.scope.includes[statement.scope] = statement.span
        case st.Results():
            at.scope.results.append(statement)
        case st.Figure():
            at.scope.figures.append(statement)
        case st.Draw():
            at.scope.draws.append(statement)
        case st.Gather():
            at.scope.gathers.append(statement)
        case st.Claim():
            at.scope.claims.append(statement)
        case st.Relevance():
            at.allow_addition(statement.span, "say which inputs count")
            at.scope.relevance.append(statement)
        case st.Choose():
            at.scope.choices.append(statement)
        case st.Note():
            add_note(at, statement)
        case st.Extension():
            add_extension(at, statement)
        case st.Supply() if at.guards:
            message = f"the requirement '{at.guards[0]}' cannot guard a supply"
            mend = 'give the supply a branch instead: when CONDITION: refuse "why"'
            raise PackError(message, statement.span, mend)
        case st.Evidence(kind="source") if statement.name not in at.pack.manifest.sources:
            mend = "describe it under [sources] in pack.toml"
            raise PackError(f"unknown source '{statement.name}'", statement.span, mend)
    if at.scope.name == GLOBAL and isinstance(statement, _OF_SCOPES):
        raise PackError("this belongs in a scope or a procedure", statement.span)
