"""The notation of spellings. A pattern stands for a finite list of forms, so matching cannot run long."""

import itertools
import math
import operator
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from ruleengine import limits

# The field that stands for a whole name, of which the pattern gives the beginning or the ending.
REST = "{name}"
Tokens = tuple[str, ...]
Fields = Mapping[str, str]

_FIELD = re.compile(r"\{[A-Za-z]\w*\}")
_FIGURE = rf"\d+(?:[.,]\d+)?|(?!\{{name\}}){_FIELD.pattern}"
_TIMES = re.compile(r"(?<=[\d}])\s*x\s*(?!\{name\})(?=[\d{])")
# Spaces and hyphens only part numbers. So do points and underscores, unless a digit follows.
_TOKEN = re.compile(rf"{_FIELD.pattern}|{_FIGURE}|[.](?=\d)|(?<=\d)_(?=\d)|[^\s._\-–]")
_ALIKE = str.maketrans("×*⌀∅φϕ", "xxøøøø")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIDE = r"\s*(?:(\d+(?:\.\d+)?)|(?:(\d+(?:\.\d+)?)\s*\*\s*)?([A-Za-z]\w*))\s*"
_CONDITION = re.compile(rf"{_SIDE}(<=|>=|<|>){_SIDE}")


class NotationError(ValueError):
    pass


def is_figure(token: str) -> bool:
    return token[0].isdecimal()


def tokens_of(text: str) -> Tokens:
    """Numbers in their shortest form, and single letters and signs in lower case."""
    parts = re.split(f"({_FIELD.pattern})", text)
    text = "".join(part if at % 2 else part.casefold() for at, part in enumerate(parts))
    found = _TOKEN.findall(_TIMES.sub(" ", text.translate(_ALIKE)))
    return tuple(_shortest(token) if is_figure(token) else token for token in found)


def _shortest(figure: str) -> str:
    whole, _, decimals = figure.replace(",", ".").partition(".")
    return f"{int(whole)}.{decimals}".rstrip("0").rstrip(".")


def fields_in(text: str) -> set[str]:
    return {field[1:-1] for field in _FIELD.findall(text)}


def filled(template: str, fields: Fields) -> str:
    return _FIELD.sub(lambda field: fields[field[0][1:-1]], template)


@lru_cache(maxsize=1024)
def forms_of(pattern: str) -> tuple[Tokens, ...]:
    """`<a|b|>` is a, b or nothing."""
    parts = re.split(r"<([^<>]*)>", pattern)
    if any(sign in part for part in parts[::2] for sign in "<|>"):
        raise NotationError("alternatives stand between < and >, and do not nest")
    choices = [part.split("|") if at % 2 else [part] for at, part in enumerate(parts)]
    if math.prod(map(len, choices)) > limits.SPELLING_FORMS:
        raise NotationError(f"a pattern stands for at most {limits.SPELLING_FORMS:,} forms")
    forms = tuple(dict.fromkeys(tokens_of("".join(each)) for each in itertools.product(*choices)))
    if any("{" in form or "}" in form for form in forms):
        raise NotationError("a field is one word between { and }")
    if any(not form or form == (REST,) or form.count(REST) > 1 for form in forms):
        raise NotationError(f"a form holds something besides {REST}, and that only once")
    return forms


def matches(pattern: str, tokens: Tokens) -> Iterator[dict[str, str]]:
    """The fields under each form that fits. A field that stands twice is the same number twice."""
    for form in forms_of(pattern):
        own, fields = tokens, {}
        if REST in form and len(tokens) >= len(form):
            at = form.index(REST)
            end = len(tokens) - len(form) + at + 1
            own, fields = (*tokens[:at], REST, *tokens[end:]), {"name": " ".join(tokens[at:end])}
        if len(own) == len(form) and all(map(_takes, form, own, itertools.repeat(fields))):
            yield fields


def _takes(wanted: str, token: str, fields: dict[str, str]) -> bool:
    if wanted[0] != "{" or wanted == REST:
        return wanted == token and (wanted != REST or "name" in fields)
    return is_figure(token) and fields.setdefault(wanted[1:-1], token) == token


@dataclass(frozen=True)
class Condition:
    """A comparison of two sides, each a factor times a field, or a bare number."""

    left: tuple[float, str]
    sign: str
    right: tuple[float, str]

    @classmethod
    def read(cls, text: str) -> "Condition":
        if not (found := _CONDITION.fullmatch(text)):
            raise NotationError("a condition compares fields and numbers, as in: a >= 4 * b")
        left, right = (
            (float(found[at] or found[at + 1] or 1), found[at + 2] or "") for at in (1, 5)
        )
        return cls(left, found[4], right)

    @property
    def fields(self) -> set[str]:
        return {self.left[1], self.right[1]} - {""}

    def holds(self, fields: Fields) -> bool:
        left, right = (k * float(fields.get(name, 1)) for k, name in (self.left, self.right))
        return bool(_COMPARISONS[self.sign](left, right))
