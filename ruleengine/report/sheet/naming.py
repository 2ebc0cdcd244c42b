"""Gives each printed fact a symbol of its own, and each call its title."""

import re
from collections import Counter
from collections.abc import Iterable

from ruleengine.record.model import Check, Step
from ruleengine.record.terms import Term
from ruleengine.report.maths.symbols import split_symbol
from ruleengine.report.sheet.facts import Fact
from ruleengine.report.sheet.paths import CELL, bare, indices, own_name
from ruleengine.report.wording import Wording

_LONGEST_TITLE = 30


class Names:
    def __init__(self, facts: Iterable[Fact], steps: Iterable[Step], say: Wording) -> None:
        self.say = say
        self._steps = {step.name: step for step in steps}
        self._unnamed: dict[str, str] = {}
        numbers = [fact for fact in facts if not isinstance(fact.step.value, bool | str)]
        # The case's own values keep their plain symbols.
        numbers.sort(key=lambda f: (f.role != "datum", f.namesake.name.count("."), "#" in f.name))
        self._symbols: dict[str, str] = {}
        taken: Counter[str] = Counter()
        for fact in numbers:
            symbol = self.of_step(fact.namesake)
            taken[symbol] += 1
            self._symbols[fact.name] = symbol + f"_({taken[symbol]})" * (taken[symbol] > 1)

    def __getitem__(self, name: str) -> str:
        if name in self._symbols:
            return self._symbols[name]
        return self.of_step(self._steps[name]) if name in self._steps else self.plain(name)

    def plain(self, name: str, description: str = "") -> str:
        """The symbol of a name, apart from the calls that it lies in."""
        whole, name = name.replace(CELL, "."), name.rpartition(CELL)[2]
        symbol = self.say.label("symbols", whole) or self.say.label("symbols", name) or name
        if split_symbol(symbol):
            head, *rest = symbol.split("_")
            return "_".join([head, *(self.say.label("subscripts", w) or w for w in rest)])
        title = re.split(r"[,;:]", self.say(description))[0] or name.replace("_", " ")
        if len(title) <= _LONGEST_TITLE:
            return words(title)
        return self._unnamed.setdefault(name, f"x_({len(self._unnamed) + 1})")

    def of_step(self, step: Step, index: str = "") -> str:
        """`index` stands in for the position in the outermost list."""
        calls = step.name.split(".")[:-1]
        marks = [self.say.label("marks", bare(call)) for call in calls]
        positions = indices(step.name)
        positions[: bool(index)] = [index] * bool(index and positions)
        symbol = self.plain(own_name(step.name), step.description)
        return "_".join([symbol, *dict.fromkeys(filter(None, marks)), *positions])

    def term(self, term: Term) -> Term:
        """With symbols for names, and words for options."""
        if isinstance(term.value, str):
            return Term(op="ref", name=words(self.say.option(term.value, own_name(term.name))))
        if term.op == "ref":
            return term.model_copy(update={"name": self[term.name]})
        return term.model_copy(update={"args": tuple(map(self.term, term.args))})

    def description(self, name: str) -> str:
        return self.say(self._steps[name].description) if name in self._steps else ""

    def place(self, name: str) -> str:
        """The calls that it lies in, in words."""
        return self.say.place(name.rpartition(".")[0])

    def caption(self, fact: Fact, is_brief: bool = False) -> str:
        text = self.say(fact.namesake.description or fact.step.description)
        text = text.partition(";")[0] if is_brief else text
        if CELL in fact.name:
            return self.say.label("columns", own_name(fact.name).replace(CELL, "."))
        place = "" if fact.is_shared else self.place(fact.namesake.name)
        if not place and not isinstance(fact.step.value, float):
            place = ", ".join(indices(fact.namesake.name))
        return f"{text} ({place})" if text and place else text or place

    def title(self, check: Check) -> str:
        place = self.place(check.name) or self._untitled(check)
        return f"{self.say(check.title)} ({place})" if place else self.say(check.title)

    def _untitled(self, check: Check) -> str:
        """A call that has no label at all, not even an empty one, goes by its name."""
        call = check.name.partition(".")[0]
        is_known = "." not in check.name or self.say.has_label("parts", bare(call))
        return "" if is_known else " ".join([bare(call).replace("_", " "), *indices(call)])


def words(text: str) -> str:
    """A name that prints as this text."""
    return "{" + re.sub(r"[{}_]", " ", text) + "}"
