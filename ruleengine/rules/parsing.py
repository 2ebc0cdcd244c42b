"""Parses the clause files of a pack. Their trees are cached, so an edit reads one file again."""

from ruleengine.errors import PackError, RuleEngineError, Source, raise_together
from ruleengine.language.parser import parse
from ruleengine.language.statements import Block
from ruleengine.rules import entries
from ruleengine.rules.packs import Pack

_SUFFIX = ".tree"
_KEPT_FILES = 1_000
# A shorter file is parsed in the time that it takes to write its entry.
_LEAST_CHARACTERS = 500


def parse_pack(pack: Pack) -> dict[str, list[Block]]:
    errors: list[RuleEngineError] = []
    files = {}
    for name, source in pack.files.items():
        try:
            if name.casefold().endswith(".clause"):
                files[name] = _parsed(source)
        except PackError as error:
            errors.append(error)
    entries.make_room(_SUFFIX, _KEPT_FILES)
    raise_together(errors)
    return files


def _parsed(source: Source) -> list[Block]:
    if len(source.text) < _LEAST_CHARACTERS:
        return parse(source)
    name = entries.entry_name([source.text], _SUFFIX)
    blocks: list[Block] | None = entries.recall(name, [source])
    if blocks is None:
        blocks = parse(source)
        entries.keep(name, blocks, [source])
    return blocks
