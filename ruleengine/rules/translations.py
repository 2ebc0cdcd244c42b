"""Translations live apart from the formulas: translations/LANGUAGE.toml maps English text.

Its tables hold labels, which say how a report prints a name. English needs those too.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePosixPath
from typing import Literal, get_args

from ruleengine.errors import PackError, Source, suggest
from ruleengine.rules.packs import Pack
from ruleengine.toml import key_span, parse_toml

LabelKind = Literal["symbols", "subscripts", "options", "parts", "marks", "ranges", "columns"]
_OF_NAMES: tuple[LabelKind, ...] = ("symbols", "parts", "marks", "ranges", "columns")


def label_key(kind: LabelKind, name: str) -> str:
    return f"[{kind}] {name}"


def label_keys(names: Iterable[str], options: Iterable[str]) -> Iterator[str]:
    """All that may concern these names and options."""
    for name in names:
        yield from (label_key(kind, name) for kind in _OF_NAMES)
        yield from (label_key("subscripts", word) for word in name.split("_")[1:])
    yield from (label_key("options", option) for option in options)


def read_translations(stack: Sequence[Pack]) -> dict[str, dict[str, str]]:
    """A language may be split over files, as `it.toml` and `it.bolts.toml`."""
    found: dict[str, dict[str, str]] = {}
    for pack in stack:
        for source in pack.files_in("translations"):
            language = PurePosixPath(source.name).name.partition(".")[0].casefold()
            for key, text in _entries(source):
                found.setdefault(language, {})[key] = text
    return found


def _entries(source: Source) -> Iterator[tuple[str, str]]:
    for key, entry in parse_toml(source, PackError).items():
        if isinstance(entry, str):
            yield key, entry
        elif isinstance(entry, dict) and key in get_args(LabelKind):
            for name, label in entry.items():
                if not isinstance(label, str):
                    mend = 'write: name = "text", with quotes round a name that has a point'
                    raise PackError("this is no label", key_span(source, [key, name]), mend)
                yield label_key(key, name), label  # type: ignore[arg-type]
        else:
            mend = 'write: "English text" = "translated text"'
            if isinstance(entry, dict):
                mend += f"; for a table of labels, {suggest(key, get_args(LabelKind))}"
            raise PackError("this is no translation", key_span(source, [key]), mend)
