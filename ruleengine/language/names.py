"""Reads a name as people spell it: the row of a table that it means, and the inputs that it implies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ruleengine import limits
from ruleengine.errors import InputError
from ruleengine.language.choices import match_choice, suggest_choice
from ruleengine.language.spelling import Condition, Tokens, filled, matches, tokens_of
from ruleengine.language.tables import Table
from ruleengine.language.types import ChoiceType


@dataclass(frozen=True)
class Implied:
    """A value for the input `name`, where the input `by` has the spelling.

    Without one that `is_needed`, the name would stand for something else.
    """

    by: str
    name: str
    value: str
    is_needed: bool


@dataclass(frozen=True)
class Spelling:
    """The first of `means` that the table has is the row. With none, the pattern wraps a name."""

    written: tuple[str, ...]
    means: tuple[str, ...]
    where: tuple[Condition, ...]
    implied: tuple[Implied, ...]
    is_listed_only: bool

    def fitting(self, tokens: Tokens) -> Iterator[dict[str, str]]:
        found = (fields for pattern in self.written for fields in matches(pattern, tokens))
        return (fields for fields in found if all(each.holds(fields) for each in self.where))

    def implied_with(self, fields: Mapping[str, str]) -> tuple[Implied, ...]:
        return tuple(
            Implied(each.by, each.name, filled(each.value, fields), each.is_needed)
            for each in self.implied
        )


class Named(str):
    """An option that remembers how it was written, and what else that says."""

    written: str = ""
    implied: tuple[Implied, ...] = ()

    @classmethod
    def of(cls, option: str, written: str, implied: tuple[Implied, ...] = ()) -> "Named":
        named = cls(option)
        named.written, named.implied = written, implied
        return named


_Reading = tuple[str, tuple[Implied, ...]]


@dataclass(frozen=True, eq=False)
class Names:
    """The spellings of the keys of one table."""

    table: Table
    spellings: tuple[Spelling, ...]

    @property
    def options(self) -> tuple[str, ...]:
        keys = self.table.columns[0].type
        return keys.options if isinstance(keys, ChoiceType) else ()

    def read(self, text: str) -> Named | None:
        readings = self._readings(text, limits.SPELLING_DEPTH, {})
        if len(readings) > 1:
            both = " or ".join(f"'{option}'{_described(more)}" for option, more in readings)
            raise InputError(f"'{text}' can be {both}", mend="write the one that is meant")
        return Named.of(readings[0][0], text, readings[0][1]) if readings else None

    def suggestion(self, text: str) -> str:
        """A spelling that is known, of a size that is not, leads to the sizes of its own kind."""
        meant = (
            filled(template, fields)
            for spelling in self.spellings
            for pattern in spelling.written
            for fields in matches(pattern, tokens_of(text))
            for template in spelling.means[-1:]
        )
        return suggest_choice(next(meant, text), self.options)

    def _readings(self, text: str, depth: int, known: dict[str, list[_Reading]]) -> list[_Reading]:
        """A listed name comes first, then a spelling, a made row, and a name inside a longer one."""
        if text not in known:
            known[text] = []
            tokens = tokens_of(text)
            found = (
                _alone(match_choice(text, self.options) or self._listed(tokens))
                or list(self._spelt(tokens))
                or _alone(self.table.made_key(tokens))
                or list(self._wrapped(tokens, depth, known))
            )
            known[text] = list({(each[0], frozenset(each[1])): each for each in found}.values())
        return known[text]

    def _listed(self, tokens: Tokens) -> str | None:
        return match_choice(" ".join(tokens), self.options)

    def _spelt(self, tokens: Tokens) -> Iterator[_Reading]:
        for spelling in (each for each in self.spellings if each.means):
            for fields in spelling.fitting(tokens):
                meant = [tokens_of(filled(template, fields)) for template in spelling.means]
                made = () if spelling.is_listed_only else map(self.table.made_key, meant)
                if option := next(filter(None, [*map(self._listed, meant), *made]), None):
                    yield option, spelling.implied_with(fields)

    def _wrapped(
        self, tokens: Tokens, depth: int, known: dict[str, list[_Reading]]
    ) -> Iterator[_Reading]:
        for spelling in (each for each in self.spellings if depth and not each.means):
            for fields in spelling.fitting(tokens):
                for option, inner in self._readings(fields["name"], depth - 1, known):
                    own = spelling.implied_with(fields)
                    # Said twice, a thing may mean more than it does once, such as two of two.
                    if not any(each.is_needed and each in inner for each in own):
                        yield option, (*inner, *own)


def _alone(option: str | None) -> list[_Reading]:
    return [(option, ())] if option else []


def _described(implied: tuple[Implied, ...]) -> str:
    return "".join(f" with {each.name} = {each.value}" for each in implied)
