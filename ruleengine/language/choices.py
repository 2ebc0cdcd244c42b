"""Matching a typed name against the options of a choice."""

import math
import re
from functools import lru_cache

from ruleengine.errors import suggest

_MOST_ENDINGS = 4


def match_choice(text: str, options: tuple[str, ...]) -> str | None:
    """The one option that `text` names, whatever its case, spacing or order of words and figures.

    Letters and figures are compared apart, so "AB 12 C" is also "abc12".
    """
    if text in options:
        return text
    found = _by_loose_key(options).get(_loose_key(text), [])
    return found[0] if len(found) == 1 else None


def suggest_choice(text: str, options: tuple[str, ...]) -> str:
    """A mend: the sizes on either side of a name, among those with its letters, the lesser first."""
    letters, *figures = _loose_key(text[:100])
    if not figures:
        return suggest(text, options)
    sizes, index = tuple(map(float, figures)), _by_loose_key(options)
    # A name that stops short of its last letters is offered each way of ending.
    endings = [
        each[0]
        for key, each in index.items()
        if letters and key[0].startswith(letters) and key[1:] == tuple(figures)
    ]
    kinds = {key[0] for key in index if key[1:]}
    if endings and letters not in kinds:
        return suggest(text, options, endings[:_MOST_ENDINGS])
    kind = _nearest_letters(letters, kinds)
    alike = {tuple(map(float, key[1:])): each[0] for key, each in index.items() if key[0] == kind}
    if sizes in alike:
        return suggest(text, options, [alike[sizes]])
    sides = [own for own in alike if own <= sizes], [own for own in alike if own > sizes]
    nearest = [alike[min(side, key=lambda own: _distance(own, sizes))] for side in sides if side]
    return suggest(text, options, nearest)


def _nearest_letters(letters: str, known: set[str]) -> str | None:
    """The same letters in any order; else the most that begin the name; else a slip of the hand."""
    import difflib

    kinds = sorted(known, key=lambda own: (own != letters, -len(own), own))
    found = [own for own in kinds if sorted(own) == sorted(letters)]
    found += [own for own in kinds if own and letters.startswith(own)]
    return next(iter(found or difflib.get_close_matches(letters, kinds, 1, 0.75)), None)


def _distance(some: tuple[float, ...], others: tuple[float, ...]) -> float:
    pairs = zip(some, others, strict=False)
    return sum(abs(math.log1p(a) - math.log1p(b)) / at for at, (a, b) in enumerate(pairs, 1))


@lru_cache(maxsize=256)
def _by_loose_key(options: tuple[str, ...]) -> dict[tuple[str, ...], list[str]]:
    index: dict[tuple[str, ...], list[str]] = {}
    for option in options:
        index.setdefault(_loose_key(option), []).append(option)
    return index


def _loose_key(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=\d)\s*[x×*]\s*(?=\d)", " ", text.casefold().replace(",", "."))
    figures = re.findall(r"\d+(?:\.\d+)?", text)
    return (re.sub(r"[\d\s._-]", "", text), *figures)
