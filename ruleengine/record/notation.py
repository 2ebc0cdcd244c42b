"""Prints terms in the notation of clause files. Every format takes its brackets from here."""

from dataclasses import dataclass
from itertools import groupby

from ruleengine.language.functions import COMPARISONS
from ruleengine.language.numbers import format_value
from ruleengine.record.terms import LEAVES, Term, digits_needed, shown_value

OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(9)
_LEVELS = {"or": OR, "and": AND, "not": NOT, "+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT}
_LEVELS |= {"neg": SIGN, "^": POWER} | dict.fromkeys([*COMPARISONS, "in", "~"], COMPARISON)

GOVERNING_ITEM = "the item that governs, of {count} tried"
_LONGEST_LIST = 3
_NO_BRACES = str.maketrans("", "", "{}")


@dataclass(frozen=True)
class Notation:
    """With `digits`, values stand in for symbols. Names under `prefix` are shown without it."""

    prefix: str = ""
    digits: int | None = None
    decimal_mark: str = "."
    # Translations of the language's own words, such as `and`, for typeset formulas.
    words: tuple[tuple[str, str], ...] = ()

    @property
    def separator(self) -> str:
        return ";" if self.decimal_mark == "," else ","

    def number(self, term: Term) -> str:
        return shown_value(term, self.digits or 0).replace(".", self.decimal_mark)

    def shows_value(self, term: Term) -> bool:
        if term.op not in LEAVES or term.value is None:
            return False
        return term.op == "literal" or (self.digits is not None and term.op != "given")

    def level(self, term: Term) -> int:
        if term.op == "remaining":
            return self.level(term.args[0])
        if self.shows_value(term) and isinstance(term.value, float) and term.value < 0:
            return SIGN
        return _LEVELS.get(term.op, ATOM)

    def needs_brackets(self, parent: Term, position: int) -> bool:
        child, outer = parent.args[position], _LEVELS[parent.op]
        while child.op == "remaining":
            child = child.args[0]
        inner = self.level(child)
        if parent.op == "^":
            return inner < ATOM or self.has_unit(child)
        if parent.op == "/" and position == 1 and self.has_unit(child):
            return True
        is_later = position == 1 or parent.op == "neg"
        if is_later and outer >= SUM and self._starts_with_minus(child):
            return True
        return inner < outer or (inner == outer and (is_later or outer == COMPARISON))

    def has_unit(self, term: Term) -> bool:
        return self.shows_value(term) and bool(term.unit)

    def _starts_with_minus(self, term: Term) -> bool:
        if term.op == "remaining" or (term.op in ("*", "/") and not self.needs_brackets(term, 0)):
            return self._starts_with_minus(term.args[0])
        return self.level(term) == SIGN

    def text(self, term: Term) -> str:
        if self.shows_value(term):
            return self._value(term)
        match term.op:
            case "ref":
                return term.name.removeprefix(self.prefix).translate(_NO_BRACES)
            case "pi" | "rest":
                return "pi" if term.op == "pi" else "..."
            case "given":
                return f"given({term.name})"
            case "call":
                return f"{term.name}(...)"
            case "remaining":
                return self.text(term.args[0])
            case "worst" if self.digits is not None:
                return self.text(term.args[0])
            case "worst":
                sentence = dict(self.words).get(GOVERNING_ITEM, GOVERNING_ITEM)
                return sentence.replace("{count}", self.text(term.args[1]))
            case "eigenvalue":
                return f"eigenvalue({self.listed(abridged(term.args))})"
            case "list":
                return f"[{self.listed(term.args)}]"
            case "in":
                return f"{self._operand(term, 0)} in {{{self.listed(term.args[1:])}}}"
            case "neg" | "not":
                return ("-" if term.op == "neg" else "not ") + self._operand(term, 0)
            case op if op in _LEVELS:
                joint = op if op == "^" else f" {op} "
                return joint.join(self._operand(term, at) for at in range(len(term.args)))
        return f"{term.name or term.op}({self.listed(term.args)})"

    def listed(self, terms: tuple[Term, ...]) -> str:
        return f"{self.separator} ".join(map(self.text, terms))

    def _operand(self, parent: Term, position: int) -> str:
        text = self.text(parent.args[position])
        return f"({text})" if self.needs_brackets(parent, position) else text

    def _value(self, term: Term) -> str:
        if isinstance(term.value, float):
            return f"{self.number(term)} {term.unit}".rstrip()
        return f"'{term.value}'" if isinstance(term.value, str) else format_value(term.value)


def abridged(operands: tuple[Term, ...]) -> tuple[Term, ...]:
    """The operands of `eigenvalue`, with the values of each term as a list, cut short if long."""
    shown: list[Term] = []
    for is_text, run in groupby(operands, lambda each: isinstance(each.value, str)):
        values = tuple(run)
        if len(values) > _LONGEST_LIST:
            values = (values[0], Term(op="rest"), values[-1])
        shown += values if is_text or len(values) == 1 else [Term(op="list", args=values)]
    return tuple(shown)


def prefix_of(name: str) -> str:
    """`call.` for a step named `call.x`."""
    return name[: name.rfind(".") + 1]


def with_keys_shown(term: Term) -> Term:
    """A formula that is one table cell shows its keys, since its value is the result."""
    return term.model_copy(update={"value": None}) if term.op == "lookup" else term


def with_symbols(term: Term, step_name: str) -> str:
    return Notation(prefix_of(step_name)).text(term)


def with_numbers(term: Term, step_name: str) -> str:
    return Notation(prefix_of(step_name), digits_needed(term)).text(with_keys_shown(term))


def is_self_evident(condition: Term) -> bool:
    """Whether its numbers would only repeat it, as for `curve == 'b'` or `not restrained`."""
    if condition.op in ("not", "and", "or"):
        return all(map(is_self_evident, condition.args))
    is_equality = condition.op == "==" and condition.args[0].op == "ref"
    return condition.op in (*LEAVES, "rest") or (is_equality and condition.args[1].op == "literal")


def condition_text(conditions: list[Term], step_name: str) -> str:
    parts = []
    for condition in conditions:
        text = with_symbols(condition, step_name)
        numbers = "" if is_self_evident(condition) else f" [{with_numbers(condition, step_name)}]"
        parts.append(text + numbers)
    return "; ".join(parts)
