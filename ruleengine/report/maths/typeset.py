"""Turns a term into boxes. What is too wide to stack is set in a line, which can be broken."""

from dataclasses import dataclass, replace

from ruleengine.record.notation import Notation, abridged
from ruleengine.record.terms import Term
from ruleengine.report.document import Math
from ruleengine.report.maths import boxes as bx
from ruleengine.report.maths.boxes import Atom, Box, row, width
from ruleengine.report.maths.symbols import printed_unit, symbol_box

SIGNS = {"+": "+", "-": "−", "*": "·", "/": "/", "and": "and", "or": "or", "in": "∈", "~": "≈"}
SIGNS |= {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
_RANKS_PER_BRACKET = 10


def typeset(math: Math, room: float = float("inf"), is_low: bool = False) -> Box:
    """`room` is the widest piece, in ems, that may be left unbreakable.

    To keep a line low, one value over another is written with a slash.
    """
    return _Typesetter(math.notation, room, is_low=is_low).box(math.term)


@dataclass(frozen=True)
class _Typesetter:
    notation: Notation
    room: float
    is_small: bool = False
    is_low: bool = False

    def box(self, term: Term) -> Box:
        if self.notation.shows_value(term):
            return self._value(term)
        match term.op:
            case "ref":
                return bx.Linked(
                    term.name, symbol_box(term.name.removeprefix(self.notation.prefix))
                )
            case "pi" | "rest":
                return Atom("letter", "π") if term.op == "pi" else Atom("word", "…")
            case "given":
                return row(Atom("word", self._word("given")), self._fenced(symbol_box(term.name)))
            case "call":
                return Atom("word", f"{term.name}(…)")
            case "remaining":
                return self.box(term.args[0])
            case "worst" if self.notation.digits is not None:
                return self.box(term.args[0])
            case "worst":
                return Atom("word", self.notation.text(term))
            case "eigenvalue":
                return row(Atom("word", term.op), self._fenced(self._listed(abridged(term.args))))
            case "list":
                return self._fenced(self._listed(term.args), "[", "]")
            case "abs":
                return self._fenced(self.box(term.args[0]), "|", "|")
            case "sqrt":
                return self._root(self.box(term.args[0]))
            case "neg" | "not":
                return row(
                    Atom("bracket", "−")
                    if term.op == "neg"
                    else Atom("word", f"{self._word('not')} "),
                    self._operand(term, 0),
                )
            case "^":
                return self._power(term)
            case "in":
                options = self._fenced(self._listed(term.args[1:]), "{", "}")
                return row(self._operand(term, 0), self._sign(term), options)
            case "/" if fraction := self._fraction(term):
                return fraction
            case op if op in SIGNS:
                operands = [self._operand(term, at) for at in range(len(term.args))]
                return _joined(operands, self._sign(term))
        return row(Atom("word", term.name or term.op), self._fenced(self._listed(term.args)))

    def _word(self, word: str) -> str:
        return dict(self.notation.words).get(word, word)

    def _sign(self, term: Term) -> Atom:
        return Atom("operator", self._word(SIGNS[term.op]), self.notation.level(term))

    def _value(self, term: Term) -> Box:
        if isinstance(term.value, bool):
            return Atom("word", self._word(self.notation.text(term)))
        if not isinstance(term.value, float):
            return Atom("word", self.notation.text(term).strip("'"))
        digits, _, exponent = self.notation.number(term).replace("-", "−").partition("e")
        parts: list[Box] = [Atom("number", digits)]
        if exponent:
            parts += [
                Atom("bracket", "×"),
                bx.Script(Atom("number", "10"), None, Atom("number", exponent)),
            ]
        if term.unit:
            parts += [bx.THIN_SPACE, Atom("word", printed_unit(term.unit))]
        return row(*parts)

    def _operand(self, parent: Term, position: int) -> Box:
        box = self.box(parent.args[position])
        # The bar of a fraction already groups it.
        is_grouped = isinstance(box, bx.Fraction) and parent.op in ("*", "+", "-", "neg")
        divides_by_power = parent.op == "/" and position == 1 and _has_exponent(box)
        wanted = self.notation.needs_brackets(parent, position) or divides_by_power
        return self._fenced(box) if wanted and not is_grouped else box

    def _fraction(self, term: Term) -> Box | None:
        if self.is_small or (self.is_low and all(map(_is_single, term.args))):
            return None
        inner = replace(self, room=float("inf"))
        fraction = bx.Fraction(inner.box(term.args[0]), inner.box(term.args[1]))
        return fraction if width(fraction) <= self.room else None

    def _power(self, term: Term) -> Box:
        base = self.box(term.args[0])
        is_call = bool(term.args[0].args) and not self.notation.shows_value(term.args[0])
        is_plain = isinstance(base, bx.Fenced | bx.Linked) or not is_call
        if self.notation.needs_brackets(term, 0) or _has_exponent(base) or not is_plain:
            base = self._fenced(base)
        return _raised(base, replace(self, is_small=True).box(term.args[1]))

    def _root(self, inner: Box) -> Box:
        if width(bx.Root(inner)) <= self.room:
            return bx.Root(inner)
        return _raised(
            _loosely_fenced(inner, "(", ")"),
            row(Atom("number", "1"), Atom("operator", "/"), Atom("number", "2")),
        )

    def _fenced(self, inner: Box, opening: str = "(", closing: str = ")") -> Box:
        fenced = bx.Fenced(opening, inner, closing)
        return fenced if width(fenced) <= self.room else _loosely_fenced(inner, opening, closing)

    def _listed(self, terms: tuple[Term, ...]) -> Box:
        return _joined(
            [self.box(term) for term in terms], Atom("operator", self.notation.separator)
        )


def _is_single(term: Term) -> bool:
    return _is_single(term.args[0]) if term.op in ("abs", "neg") else not term.args


def _joined(operands: list[Box], sign: Atom) -> Box:
    return row(*[part for operand in operands for part in (sign, operand)][1:])


def _has_exponent(box: Box) -> bool:
    return Atom("bracket", "×") in bx.items_of(box)


def _raised(base: Box, exponent: Box) -> Box:
    """The exponent goes on the last piece: a closing bracket, or a symbol beside its subscript."""
    if isinstance(base, bx.Linked):
        return bx.Linked(base.target, _raised(base.inner, exponent))
    *before, last = bx.items_of(base) or (Atom("word", ""),)
    if isinstance(last, bx.Script) and last.above is None:
        return row(*before, replace(last, above=exponent))
    return row(*before, bx.Script(last, None, exponent))


def _loosely_fenced(inner: Box, opening: str, closing: str) -> Box:
    deeper = (
        replace(item, rank=item.rank + _RANKS_PER_BRACKET) if isinstance(item, Atom) else item
        for item in bx.items_of(inner)
    )
    return row(Atom("bracket", opening), *deeper, Atom("bracket", closing))
