"""Lays the steps of a trace out by clause."""

from collections.abc import Iterable, Iterator, Sequence

from ruleengine.record.model import Step, Trace
from ruleengine.record.notation import is_self_evident, prefix_of, with_keys_shown
from ruleengine.record.terms import DIGITS, Term, digits_needed
from ruleengine.report.document import Block, Equation, Heading, Inline, Line, Math, Tone
from ruleengine.report.wording import Wording

_Group = tuple[str, str, str, str, str]
_OVER_LISTS, _LONG = ("sum", "any", "all"), 40


def needed_steps(steps: Sequence[Step], names: Iterable[str]) -> list[Step]:
    """The named steps and all that they rest on, in their first order."""
    by_name = {step.name: step for step in steps}
    needed, pending = set(), list(names)
    while pending:
        name = pending.pop()
        if name not in needed and name in by_name:
            needed.add(name)
            pending += by_name[name].uses
    return [step for step in steps if step.name in needed]


def of_governing_item(trace: Trace) -> list[str]:
    """Inputs that were left out because the governing item of a given list supplies them."""
    return [
        step.name
        for step in trace.steps
        if step.how == "default" and step.term and not step.problem
        if step.term.op == "ref" and "]." in step.term.name
        if step.term.name.partition("[")[0] in trace.inputs
    ]


def is_worked(step: Step) -> bool:
    """Whether it has arithmetic or a choice to show, beyond what the tables of inputs say."""
    if step.problem:
        return step.problem.step == step.name and step.problem.state in (
            "out_of_scope",
            "exhausted",
        )
    if step.term is None:
        return step.how == "trial"
    if step.term.op == "call" or (step.term.op == "list" and None in step.value):  # type: ignore[operator]
        return bool(step.conditions)
    return not (step.how == "default" and step.term.op == "literal" and not step.conditions)


def by_clause(steps: Sequence[Step]) -> list[list[Step]]:
    """Each clause once, after the clauses that it uses wherever that is possible."""
    group_of = {step.name: _group(step) for step in steps}
    groups: dict[_Group, list[Step]] = {}
    for step in steps:
        groups.setdefault(group_of[step.name], []).append(step)
    ordered: list[list[Step]] = []

    def place(key: _Group) -> None:
        members = groups.pop(key, [])
        for used in (name for step in members for name in step.uses if name in group_of):
            place(group_of[used])
        if members:
            ordered.append(members)

    for key in list(groups):
        place(key)
    return ordered


def _group(step: Step) -> _Group:
    return step.document, step.clause, step.title, step.formula_from, prefix_of(step.name)


def clause_heading(step: Step, say: Wording) -> str:
    citation = f"{say.citation(step.citation)}: " if step.clause else ""
    call = _call(step, say)
    if step.formula_from:
        cited = say("cited as {citation}, unconfirmed", citation=say.citation(step.citation))
        return f"{say.citation(step.formula_from)}: {say(step.title)}{call} [{cited}]"
    return f"{citation}{say(step.title)}{call}{_whose(step, say)}"


def _call(step: Step, say: Wording) -> str:
    """Formulas name a call's values after it. The calls inside that are the pack's own affair."""
    path = prefix_of(step.name)[:-1]
    outer, _, inner = path.partition(".")
    place = say.place(inner)
    return f" ({outer}{f', {place}' if place else ''})" if path else ""


def _whose(step: Step, say: Wording) -> str:
    """A citation says it already, and so does the remark on each step of an extension."""
    if step.clause or "extension" in step.flags:
        return ""
    if step.authority == "mechanics":
        return f" [{say('plain mechanics')}]"
    return f" [{say.citation(step.document)}]" if step.authority == "other_code" else ""


def step_blocks(steps: Sequence[Step], say: Wording, tones: dict[str, Tone]) -> Iterator[Block]:
    for group in by_clause(steps):
        if worked := [step for step in group if is_worked(step)]:
            yield Heading(2, clause_heading(worked[0], say))
            yield from (equation(step, say, tones.get(step.name, "plain")) for step in worked)


def equation(step: Step, say: Wording, tone: Tone = "plain") -> Equation:
    caption = say(step.description)
    if step.kind == "require":
        caption = say("Range of validity") if not step.problem else ""
    return Equation(
        anchor=step.name,
        caption=caption,
        reference=say.citation(step.reference),
        stages=_stages(step, say),
        notes=tuple(_notes(step, say)),
        verdict=say("yes" if step.value else "no") if isinstance(step.value, bool) else "",
        tone="incomplete" if step.problem and tone == "plain" else tone,
    )


def _stages(step: Step, say: Wording) -> tuple[Math, ...]:
    prefix, term = prefix_of(step.name), step.term
    stages = [say.symbol(step.name, prefix)]
    if term and term.op != "literal":
        stages += _both_forms(term, prefix, say)
    if step.value is not None and not isinstance(step.value, bool):
        # A number of the clause's own, or a utilisation just above 1, keeps all that matters.
        is_close = step.kind == "check" and isinstance(step.value, float) and 1 < step.value < 1.001
        digits = 12 if is_close or (term and term.op == "literal") else DIGITS
        result = say.math_value(step, digits)
        if term and term.op == "ref" and len(stages) == 3:
            stages.pop()
        stages.append(result)
    texts = [stage.notation.text(stage.term) for stage in stages]
    return tuple(stage for at, stage in enumerate(stages) if at == 0 or texts[at] != texts[at - 1])


def _both_forms(term: Term, prefix: str, say: Wording) -> list[Math]:
    numbers = Math(with_keys_shown(term), say.notation(prefix, digits_needed(term)))
    return [Math(_abridged(term), say.notation(prefix)), numbers]


def _abridged(term: Term) -> Term:
    """In symbols, the first item of a long sum over a list stands for the others."""
    if term.op in _OVER_LISTS and len(term.args) > 2 and sum(1 for _ in term.walk()) > _LONG:
        return term.model_copy(update={"args": (term.args[0], Term(op="rest"))})
    return term.model_copy(update={"args": tuple(map(_abridged, term.args))}) if term.args else term


def _notes(step: Step, say: Wording) -> Iterator[Line]:
    for condition in step.conditions:
        # What was given and what was not is plain from the table of inputs.
        if all(term.op in ("given", "not", "and", "or") for term in condition.walk()):
            continue
        symbols, numbers = _both_forms(condition, prefix_of(step.name), say)
        line: list[Inline] = [say("since") + " ", symbols]
        if not is_self_evident(condition):
            line += ["  [", numbers, "]"]
        yield tuple(line)
    if step.problem:
        yield (say.problem(step.problem),)
    if texts := list(remarks(step, say)):
        yield ("; ".join(texts),)


def remarks(step: Step, say: Wording) -> Iterator[str]:
    if step.how == "default":
        yield say("assumed")
    if step.written:
        text = "from the name {name}" if step.implied_by else "written as {name}"
        yield say(text, name=step.written)
    if step.how == "trial":
        yield say("trial value of the last round")
    if "departure" in step.flags:
        yield f"{say('DEPARTURE FROM THE CODE')}: {say(step.departure)}".rstrip(": ")
    if "extension" in step.flags:
        yield say("our own safe extension")
    if step.action in ("set", "replace") and step.based_on:
        yield say("in place of {citation}", citation=say.citation(step.based_on))
    if "recommended" in step.flags:
        yield say("the annex gives no choice here, so the recommended one stands in")
