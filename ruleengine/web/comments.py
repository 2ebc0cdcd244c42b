"""Carries changed values into the text of a TOML file, so that its comments and order stay."""

import datetime
import re
import tomllib
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

_TEXT_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#[^\n]*)""")


def with_comments(original: str, fresh: str) -> str:
    """The values of `fresh` in the layout of `original`. Failing that, its comments head the file."""
    if not original.strip():
        return fresh
    wanted = tomllib.loads(fresh)
    try:
        document = tomlkit.parse(original)
        _update(document, wanted)
        text = document.as_string()
        if _is_same(tomllib.loads(text), wanted):
            return text
    except (TOMLKitError, ValueError, RecursionError):
        pass
    comments = filter(None, _TEXT_OR_COMMENT.findall(original))
    return "".join(f"# {' '.join(each[1:].split())}\n" for each in comments) + fresh


def _is_same(old: Any, new: Any) -> bool:
    """An empty text or table says nothing, and a date comes back from the page as text."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(
            _is_same(old[key], new[key])
            if key in old and key in new
            else old.get(key, new.get(key)) in ("", {})
            for key in {*old, *new}
        )
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_same, old, new))
    if isinstance(old, datetime.date):
        return str(old) == str(new)
    return bool(old == new and isinstance(old, bool) == isinstance(new, bool))


def _update(table: Any, wanted: dict[str, Any]) -> None:
    for key, old in table.unwrap().items():
        if key in wanted:
            _set(table, key, old, wanted[key])
        elif isinstance(old, dict):
            _update(table[key], {})
        else:
            del table[key]
    for key in [key for key in wanted if key not in table and wanted[key] != ""]:
        table[key] = wanted[key]


def _set(holder: Any, key: str | int, old: Any, new: Any) -> None:
    if _is_same(old, new):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        _update(holder[key], new)
    elif isinstance(old, list) and isinstance(new, list) and old and new:
        items = holder[key]
        for at, pair in enumerate(zip(old, new, strict=False)):
            _set(items, at, *pair)
        for _ in old[len(new) :]:
            del items[len(items) - 1]
        for item in new[len(old) :]:
            items.append(item)
    else:
        holder[key] = new
