"""Finds packs: those that ship, those that installed packages provide, and those named by path."""

import os
from collections.abc import Iterator
from pathlib import Path

from ruleengine.errors import PackError, suggest
from ruleengine.rules.packs import MANIFEST, Pack, open_pack, open_rows

ENTRY_POINTS = "ruleengine.packs"


def _shipped_root() -> Path:
    """The wheel carries the packs inside the package; a checkout has them beside it."""
    package = Path(__file__).parent.parent
    return package / "packs" if (package / "packs").is_dir() else package.parent


def shipped_cases() -> list[Path]:
    return sorted((_shipped_root() / "examples").glob("*.toml"))


def _packs_in(folder: Path) -> list[Path]:
    return sorted(path.parent for path in folder.glob(f"*/{MANIFEST}"))


def _provided() -> Iterator[Pack]:
    """An entry point names a package, or a path, that is a pack or holds packs."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        try:
            target = entry.load()
            folder = Path(next(iter(target.__path__)) if hasattr(target, "__path__") else target)
        except Exception as cause:
            message = f"the installed packs '{entry.name}' cannot be loaded: {cause}"
            raise PackError(message, mend=f"repair or uninstall {entry.module}") from None
        yield from map(open_pack, [folder] if (folder / MANIFEST).is_file() else _packs_in(folder))


def _shipped_codes() -> list[Path]:
    return [_shipped_root() / "clauses", *_packs_in(_shipped_root() / "codes")]


def shipped_rule_sets() -> Iterator[str]:
    for code in _shipped_codes():
        yield code.name
        yield from (f"{code.name}+{annex.name}" for annex in _packs_in(code / "annexes"))


def _named(code: Pack | None) -> Iterator[tuple[str, Path]]:
    """The annexes of `code`, or without it the codes. Those that ship come first, and so prevail."""
    shipped = _packs_in(code.folder / "annexes") if code else _shipped_codes()
    yield from ((folder.name, folder) for folder in shipped)
    for pack in _provided():
        is_annex = pack.manifest.kind == "annex"
        if (is_annex and code.manifest.name in pack.manifest.extends) if code else not is_annex:
            yield pack.manifest.name, pack.folder


def installed_rule_sets() -> dict[str, Pack]:
    """Each pack that can be named without a path, by the name of the rule set that it tops."""
    found: dict[str, Pack] = {}
    for name, folder in _named(None):
        code = found.setdefault(name, open_pack(folder))
        for annex, its_folder in _named(code):
            found.setdefault(f"{name}+{annex}", open_pack(its_folder))
    return found


def is_path(part: str) -> bool:
    return part.startswith((".", "~")) or "/" in part or "\\" in part


def locate(part: str, base: Path, annex_of: Pack | None = None) -> Pack:
    path = base / os.path.expanduser(part.replace("\\", "/"))  # noqa: PTH111
    if part.casefold().endswith(".csv") and not os.path.isdir(path):  # noqa: PTH112
        return open_rows(path, annex_of)
    if is_path(part):
        return open_pack(path)
    known = []
    for name, folder in _named(annex_of):
        if name.casefold() == part.casefold():
            return open_pack(folder)
        known.append(name)
    what = f"annex of {annex_of.manifest.name}:" if annex_of else "code"
    as_path = f"a pack of your own is named by its path, such as ./{part or 'folder'}"
    raise PackError(
        f"unknown {what} '{part}'", mend="; ".join(filter(None, [suggest(part, known), as_path]))
    )
