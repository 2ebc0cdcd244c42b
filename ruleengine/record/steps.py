"""Turns the entries of a run into steps."""

import contextlib
from collections.abc import Sequence

from ruleengine.evaluate.frames import Entry
from ruleengine.evaluate.origins import origin_of, supply_taken
from ruleengine.evaluate.states import Unavailable
from ruleengine.evaluate.values import implier_of
from ruleengine.language.names import Named
from ruleengine.limits import collector_paused
from ruleengine.record import notation
from ruleengine.record.authority import authority_of, source_of
from ruleengine.record.model import Flag, Problem, Step, Value
from ruleengine.record.reading import Budget, EntryReader, NotReached, plain_value
from ruleengine.record.terms import Term, apply, literal
from ruleengine.rules.model import Origin, Program
from ruleengine.rules.notes import OWN_EXTENSION


def write_steps(program: Program, trace: Sequence[Entry]) -> list[Step]:
    earlier: set[Entry] = set()
    terms, budget = [], Budget()
    with collector_paused():
        # All are read before any is written out, so that too large a trace is refused early.
        readers = [EntryReader(earlier, budget) for _ in trace]
        for entry, reader in zip(trace, readers, strict=True):
            # A formula that stopped short does not show what a later one went on to compute.
            terms.append(_formula(entry, reader))
            earlier.add(entry)
        return [_step(program, *each) for each in zip(trace, readers, terms, strict=True)]


def value_of(entry: Entry) -> Value:
    is_list = isinstance(entry.value, tuple)
    value = [_item_value(entry, item) for item in entry.value] if is_list else plain_value(entry)
    return Value(value=value, unit=entry.definition.unit.symbol)


def _item_value(owner: Entry, item: Entry) -> bool | float | str | None:
    is_number = isinstance(item.value, float)
    return owner.definition.unit.from_base(item.value) if is_number else plain_value(item)


def problem_of(problem: Unavailable | None) -> Problem | None:
    if problem is None:
        return None
    return Problem(
        state=problem.state,
        step=problem.step,
        citation=problem.citation,
        reason=problem.reason,
        details=problem.details,
        needs=list(problem.needs),
    )


def _formula(entry: Entry, reader: EntryReader) -> Term | None:
    if entry.problem is None or entry.problem.state != "not_applicable":
        with contextlib.suppress(NotReached):
            return reader.formula(entry)
    return None


def _step(program: Program, entry: Entry, reader: EntryReader, term: Term | None) -> Step:
    definition = entry.definition
    if term and definition.kind == "check" and term.op in ("<=", ">="):
        term = _utilisation(term, entry)
    origin, value = _origin(program, entry, term), value_of(entry)
    clause, source = origin.clause, source_of(entry, origin)
    implied_by, written = _spelling(entry)
    return Step(
        name=entry.name,
        kind=definition.kind,
        how=entry.how,
        description=definition.description,
        value=value.value,
        unit=value.unit,
        problem=problem_of(entry.problem),
        formula=notation.with_symbols(term, entry.name) if term else "",
        substituted=notation.with_numbers(term, entry.name) if term else "",
        condition=notation.condition_text(reader.conditions, entry.name),
        uses=list(reader.uses),
        document=clause.document,
        clause=clause.number,
        title=clause.title,
        # A branch's reference belongs to the document that holds the formula, not one citing it.
        reference=origin.reference
        if origin.action == "cite"
        else reader.reference or origin.reference,
        layer=clause.layer.name,
        action=origin.action,
        based_on=_based_on(origin),
        departure=origin.departure,
        flags=_flags(program, entry, origin, term),
        file=origin.span.source.name,
        line=origin.span.line,
        rule_digest=program.digests[definition.key] if entry.formula else "",
        term=term,
        conditions=reader.conditions,
        side_conditions=reader.side_conditions,
        authority=authority_of(program, entry, origin),
        formula_from="" if source is clause else source.citation,
        written=written,
        implied_by=implied_by,
    )


def _spelling(entry: Entry) -> tuple[str, str]:
    if entry.how == "given":
        by, written = implier_of(entry.frame.given, entry.definition.name)
        if by:
            return entry.frame.prefix + by, written
    is_spelt = entry.how in ("given", "override") and isinstance(entry.value, Named)
    return "", entry.value.written if is_spelt and entry.value.written != entry.value else ""


def _based_on(origin: Origin) -> str:
    return (
        origin.previous.clause.citation if origin.previous and origin.previous.clause.number else ""
    )


def _utilisation(comparison: Term, entry: Entry) -> Term:
    effect, resistance = comparison.args if comparison.op == "<=" else comparison.args[::-1]
    ratio = effect if resistance == literal(1.0) else apply("/", effect, resistance)
    sides = entry.formula and entry.log.get(entry.formula)
    return apply("max", literal(0.0), ratio) if sides and sides[0] < 0 else ratio


def _origin(program: Program, entry: Entry, term: Term | None) -> Origin:
    """A value that is one cell of a table comes from wherever the table last did."""
    origin = origin_of(entry)
    if term and term.op == "lookup" and not origin.written.clause.is_extension:
        of_table = program.tables[term.name.partition(".")[0]].origin
        if program.layers.index(of_table.clause.layer) > program.layers.index(origin.clause.layer):
            return of_table
    return origin


def _flags(program: Program, entry: Entry, origin: Origin, term: Term | None) -> list[Flag]:
    if entry.how in ("argument", "trial"):
        return ["supporting"] if origin.clause.is_supporting else []
    if entry.how in ("given", "override", "absent"):
        return []
    cells = [each.name for each in term.walk() if each.op == "lookup"] if term else []
    tables = [program.tables[name.partition(".")[0]] for name in cells]
    origins = [origin, *(table.origin for table in tables)]
    choices = [table.origin for table in tables if table.national]
    supply = supply_taken(entry)
    choices += [(supply or entry.definition).origin] if entry.definition.national else []
    has_country = any(layer.country for layer in program.layers if layer.kind == "annex")
    is_own = supply and origin.action != "cite" and origin.span == supply.origin.span
    clause = (supply.origin if supply and is_own else origin).clause
    layer = clause.layer
    is_extension = origin.written.clause.is_extension
    is_of_no_code = is_extension or (
        not clause.number and (clause.is_supporting or clause.document == OWN_EXTENSION)
    )
    raised: dict[Flag, bool] = {
        "departure": any(each.departure for each in origins),
        "extension": is_extension,
        "fallback": layer.kind == "code" and layer != program.code and not is_of_no_code,
        "recommended": has_country and any(each.clause.layer.kind != "annex" for each in choices),
        "unconfirmed": origin.clause.is_unconfirmed and not is_extension,
        "supporting": origin.clause.is_supporting,
    }
    return [flag for flag, is_raised in raised.items() if is_raised]
