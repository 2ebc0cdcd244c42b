"""TOML files, with errors that point at the line."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ruleengine.errors import InputError, RuleEngineError, Source, Span, raise_together, suggest

Model = TypeVar("Model", bound=BaseModel)

# Text and comments are matched too, so that they stay as they are.
_ODD_SPACES = re.compile(
    r'"""(?:\\.|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|#[^\n]*'
    r"|'''.*?'''|'[^'\n]*'"
    r"|(?P<space>[\u00a0\u2000-\u200a\u202f\u3000])|(?P<nothing>[\u200b-\u200f\u2060\ufeff])",
    re.DOTALL,
)


def _loads(text: str) -> dict[str, Any]:
    """Text that was pasted from a page or a mail has spaces that TOML does not know."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        plain = {"space": " ", "nothing": ""}
        return tomllib.loads(_ODD_SPACES.sub(lambda m: plain.get(m.lastgroup or "", m[0]), text))


def _odd_character(text: str, place: str) -> str:
    """The name of the character at which reading stopped, unless it is a plain one."""
    if not (match := re.match(r"line (\d+), column (\d+)", place)):
        return ""
    found = text.split("\n")[int(match[1]) - 1][int(match[2]) - 1 :][:1]
    return "" if found.isascii() else unicodedata.name(found, "").lower()


def parse_toml(source: Source, error: type[RuleEngineError] = InputError) -> dict[str, Any]:
    try:
        return _loads(source.text)
    except tomllib.TOMLDecodeError as cause:
        reason, _, place = str(cause).partition(" (at ")
        line = int(place.split()[1].rstrip(",")) if place.startswith("line") else len(source.text)
        mend = 'write name = "value", with straight quotes round text and round numbers with units'
        if "overwrite" in reason or "twice" in reason:
            reason, mend = "this name is given twice", "keep one of them"
        elif character := _odd_character(source.text, place):
            reason += f", at the character '{character}'"
        raise error(f"not valid TOML: {reason}", source.line_span(line), mend) from None
    except (RecursionError, ValueError):
        raise error(f"{source.path} is nested too deeply or holds too long a number") from None


def key_span(source: Source, path: Sequence[str | int]) -> Span:
    """The line that sets the last key of `path`, found by following the keys down the file."""
    position, start = 0, 0
    for at, key in enumerate(path):
        if isinstance(key, int):
            continue
        name = rf"[\"']?{re.escape(key)}[\"']?"
        pattern = re.compile(rf"(?m)^[ \t]*(?:\[+[ \t]*(?:[\w.]+\.)?{name}[ \t]*\]|{name}[ \t]*=)")
        index = path[at + 1] if at + 1 < len(path) else 0
        found = list(pattern.finditer(source.text, position))
        if found:
            match = found[min(index, len(found) - 1) if isinstance(index, int) else 0]
            start, position = match.span()
    return source.line_span(source.text.count("\n", 0, start) + 1)


def validate(
    model: type[Model], data: object, source: Source, error: type[RuleEngineError] = InputError
) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as cause:
        errors = []
        for found in cause.errors()[:25]:
            path = found["loc"]
            name = next((key for key in reversed(path) if isinstance(key, str)), "")
            span = key_span(source, path)
            if found["type"] == "extra_forbidden":
                errors.append(
                    error(f"unknown key '{name}'", span, suggest(name, _keys(model, path)))
                )
            elif found["type"] == "missing":
                errors.append(error(f"'{name}' is missing", span, f"add a line: {name} = ..."))
            else:
                errors.append(error(f"'{name}' has the wrong form", span, found["msg"].lower()))
        raise_together(errors)
        raise


def _keys(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    """The keys allowed beside the last of `path`."""
    for key in path[:-1]:
        if isinstance(key, str) and key in model.model_fields:
            annotation = model.model_fields[key].annotation
            for inner in (annotation, *getattr(annotation, "__args__", ())):
                if isinstance(inner, type) and issubclass(inner, BaseModel):
                    model = inner
    return list(model.model_fields)


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(toml_lines(value))} }}"
    if isinstance(value, list | tuple):
        if any(isinstance(item, Mapping) for item in value):
            return "[\n" + "".join(f"  {toml_value(item)},\n" for item in value) + "]"
        return f"[{', '.join(map(toml_value, value))}]"
    # JSON writes text, numbers and truth values as TOML does, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_lines(values: Mapping[str, object]) -> list[str]:
    keys = (key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key) for key in values)
    return [
        f"{key} = {toml_value(value)}" for key, value in zip(keys, values.values(), strict=True)
    ]
