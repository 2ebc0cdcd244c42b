"""Complaints in another language. They are made in English, and matched here against templates."""

import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

_DEPTH = 6
_LONGEST = 5_000


@cache
def catalogue(language: str) -> dict[str, str]:
    """`{}` stands for each value. Those with the most text of their own come first."""
    path = Path(__file__).with_name(f"messages.{language if language.isalpha() else ''}.toml")
    texts: dict[str, str] = tomllib.loads(path.read_text("utf-8")) if path.is_file() else {}
    return dict(sorted(texts.items(), key=lambda pair: -len(pair[0].replace("{}", ""))))


def translated(text: str, language: str, depth: int = 0) -> str:
    """What no template covers stays as it is, and so does all that stands in quotes."""
    known = catalogue(language) if len(text) < _LONGEST and depth < _DEPTH else {}
    if not known or text in known:
        return known.get(text, text)
    for template, translation in known.items():
        if "{}" in template and (values := _values(template.split("{}"), text)) is not None:
            before = (part[-1:] for part in template.split("{}"))
            own = [
                v if mark in ("'", '"') else translated(v, language, depth + 1)
                for v, mark in zip(values, before, strict=False)
            ]
            return "".join(
                part + value
                for part, value in zip(translation.split("{}"), [*own, ""], strict=True)
            )
    return text


def _values(parts: Sequence[str], text: str) -> list[str] | None:
    """What stands between the parts, if the text has them in this order."""
    first, *middle, last = parts
    start, stop, values = len(first), len(text) - len(last), []
    if not (text.startswith(first) and text.endswith(last) and start <= stop):
        return None
    for part in middle:
        if (at := text.find(part, start, stop)) < 0:
            return None
        values.append(text[start:at])
        start = at + len(part)
    values.append(text[start:stop])
    # A value that holds two sentences shows that the template fits only a part of the text.
    return (
        None
        if any("; " in value for value in values) and "".join(parts) != "; " and "; " not in last
        else values
    )
