"""Faults of a pack that do not stop it from loading."""

from collections.abc import Iterator

from ruleengine.authoring.examples import run_examples
from ruleengine.errors import Diagnostic, Span, suggest
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.evaluate.frames import Entry
from ruleengine.evaluate.origins import supply_taken
from ruleengine.language import tree
from ruleengine.rules.model import Clause, Definition, Origin, Program, TableDefinition
from ruleengine.rules.packs import Pack
from ruleengine.rules.translations import read_translations


def false_evidence(evaluator: Evaluator, pack: Pack) -> Iterator[Diagnostic]:
    """A clause may name an example only if that example passes and goes through the clause."""
    runs = {run.example.id: run for run in run_examples(evaluator, pack)}
    for clause in evaluator.program.clauses:
        for evidence in clause.evidence if clause.layer == pack.layer else ():
            if evidence.kind != "example":
                continue
            run, place = runs.get(evidence.name), ((evidence.span, ""),)
            if run is None:
                mend = suggest(evidence.name, runs) or "add it under examples/"
                yield Diagnostic(f"the pack has no example '{evidence.name}'", place, mend)
            elif not run.passes:
                yield Diagnostic(
                    f"the example '{evidence.name}' fails", place, "run: ruleengine test"
                )
            elif not any(clause in _clauses_behind(evaluator.program, each) for each in run.trace):
                message = f"the example '{evidence.name}' does not use this clause"
                yield Diagnostic(message, place, "name one that does")


def _clauses_behind(program: Program, entry: Entry) -> Iterator[Clause]:
    if entry.how in ("given", "override", "absent"):
        return
    yield entry.definition.origin.clause
    if supply := supply_taken(entry):
        yield supply.origin.clause
    for node in entry.log:
        if isinstance(node, tree.Lookup):
            yield program.tables[node.table].origin.clause


def outdated_rules(program: Program, pack: Pack) -> Iterator[Diagnostic]:
    """Rules that have not kept up with the packs below, or with a document that is superseded."""
    for span, options in program.uncovered.items():
        if _is_in(pack, span):
            message = f"no value for {', '.join(options[:8])}, so such a case is refused"
            yield Diagnostic(message, ((span, ""),), 'add it, or end with: otherwise: refuse "why"')
    yield from _superseded_rules(program, pack)


def _is_in(pack: Pack, span: Span) -> bool:
    return span.source.name.startswith(f"{pack.layer.name}/")


def _superseded_rules(program: Program, pack: Pack) -> Iterator[Diagnostic]:
    """A pack that supersedes a document must cite, replace or withdraw each of its rules."""
    for document in pack.manifest.supersedes:
        known = [clause.document for clause in program.clauses if clause.layer != pack.layer]
        if document not in known:
            message = f"no pack below {pack.layer.name} has the document '{document}'"
            yield Diagnostic(message, (), suggest(document, set(known)))
        rules: list[Definition | TableDefinition] = [
            *program.tables.values(),
            *program.own_definitions(),
        ]
        for rule in rules:
            if rule.origin.clause.document == document:
                message = (
                    f"'{rule.key}' still comes from {document}, which {pack.layer.name} supersedes"
                )
                yield Diagnostic(message, ((rule.origin.span, ""),), "cite, replace or withdraw it")


def cites_without_evidence(program: Program, pack: Pack) -> Iterator[Diagnostic]:
    """One for each clause that puts its number on inherited formulas on its own word alone."""
    cited: dict[Clause, list[Origin]] = {}
    formulas = (each for each in program.own_definitions() if each.body is not None)
    rules: list[Definition | TableDefinition] = [*program.tables.values(), *formulas]
    for origin in (rule.origin for rule in rules):
        if origin.is_cited_without_evidence and origin.clause.layer == pack.layer:
            cited.setdefault(origin.clause, []).append(origin.vouched)
    for clause, origins in cited.items():
        documents = " and ".join(dict.fromkeys(each.clause.document for each in origins))
        message = f"{clause.citation} cites formulas of {documents} without evidence"
        mend = "add 'evidence' if its document has them; until then they keep their first source"
        heading = Span(clause.span.source, clause.span.start, clause.span.start + len("clause"))
        yield Diagnostic(message, ((heading, ""),), mend)


def silent_duties(program: Program, pack: Pack) -> Iterator[Diagnostic]:
    """A duty is printed only by a procedure that states it, or includes its scope."""
    printed = {note for scope in program.procedures.values() for note in scope.notes}
    every = dict.fromkeys(note for scope in program.scopes.values() for note in scope.notes)
    # The procedures that include the scopes of a library stand in the codes above it.
    for note in every if pack.layer.kind != "library" else ():
        if note.kind == "duty" and note not in printed and _is_in(pack, note.span):
            message = f"no procedure prints the duty '{note.name}'"
            yield Diagnostic(
                message, ((note.span, ""),), "state it in the procedure that calls this scope"
            )


def missing_translations(program: Program, pack: Pack) -> Iterator[Diagnostic]:
    """Only for languages that the pack has begun to translate into."""
    texts = dict(reversed(list(texts_of(program, pack))))
    for language in sorted(read_translations([pack]).keys() - {"en"}):
        for text, span in reversed(texts.items()):
            if text and text not in program.translations[language]:
                mend = f'add to translations/{language}.toml: "{text}" = "..."'
                yield Diagnostic(f"no translation into '{language}'", ((span, ""),), mend)


def texts_of(program: Program, pack: Pack) -> Iterator[tuple[str, Span]]:
    def is_own(origin: Origin) -> bool:
        return origin.clause.layer == pack.layer

    for scope in program.scopes.values():
        if scope.span and scope.layer == pack.layer:
            yield scope.title, scope.span
        yield from ((note.text, note.span) for note in scope.notes if _is_in(pack, note.span))
        for figure in (each for each in scope.figures if _is_in(pack, each.span)):
            yield from (
                (text, figure.span) for text in (figure.title, *figure.axes) if _is_prose(text)
            )
        yield from (
            (d.label, d.span) for d in scope.draws if _is_prose(d.label) and _is_in(pack, d.span)
        )
    yield from ((c.title, c.span) for c in program.clauses if c.layer == pack.layer)
    for definition in program.own_definitions():
        origin = definition.origin
        if is_own(origin):
            yield from ((definition.description, origin.span), (origin.departure, origin.span))
        supplied = (supply.origin for supply in definition.supplies)
        yield from ((each.departure, each.span) for each in supplied if is_own(each))
        for node in (node for formula in definition.formulas() for node in tree.walk(formula)):
            if isinstance(node, tree.Refuse) and (is_own(origin) or _is_in(pack, node.span)):
                yield node.reason, node.span


def _is_prose(label: str) -> bool:
    """A label may also be a symbol, which needs no translation."""
    return " " in label or (len(label) > 4 and label[0].isupper() and "_" not in label)
