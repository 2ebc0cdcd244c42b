"""Keeps the import paths of modules that have moved. Nothing in the package uses them."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each former module, and those that now hold its names. A former package holds none.
HOMES: dict[str, list[str]] = {
    "analysis": [],
    "analysis.batch": ["model.read.headings", "model.summarise", "model.batch"],
    "analysis.rows": ["model.read.headings", "model.check"],
    "analysis.algebra": ["language.algebra"],
    "analysis.arithmetic": ["verifying.arithmetic"],
    "analysis.causes": ["comparing.causes"],
    "analysis.comparison": ["comparing.comparison"],
    "analysis.difference": ["comparing.difference"],
    "analysis.equivalence": ["comparing.equivalence"],
    "analysis.examples": ["authoring.examples"],
    "analysis.inversion": ["sizing.inversion"],
    "analysis.lint": ["authoring.lint"],
    "analysis.load_cases": ["inputs.load_cases"],
    "analysis.properties": ["authoring.properties"],
    "analysis.replay": ["verifying.replay"],
    "analysis.search": ["sizing.search"],
    "analysis.sizing": ["sizing.design"],
    "analysis.sweep": ["sizing.sweep"],
    "analysis.trials": ["authoring.trials"],
    "inputs.tables": [],
    "inputs.tables.decimals": ["model.read.decimals"],
    "inputs.tables.headings": ["model.read.headings"],
    "inputs.tables.layout": ["model.read.headings", "model.read.layout"],
    "inputs.tables.mapping": ["model.read.mapping"],
    "inputs.tables.members": ["model.read.headings", "model.join"],
    "inputs.tables.reader": [
        "model.read.headings",
        "model.read.sheets",
        "model.read.blocks",
        "model.read.reader",
    ],
    "inputs.tables.sheets": ["model.read.sheets"],
}
_PREFIX = "ruleengine."


class _FormerPaths(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        homes = HOMES.get(name.removeprefix(_PREFIX)) if name.startswith(_PREFIX) else None
        return None if homes is None else ModuleSpec(name, self, is_package=not homes)

    def exec_module(self, module: ModuleType) -> None:
        for home in HOMES[module.__name__.removeprefix(_PREFIX)]:
            names = vars(importlib.import_module(_PREFIX + home))
            vars(module).update({name: each for name, each in names.items() if name[0] != "_"})


def keep_former_paths() -> None:
    # First, so that compiled files left in a former folder cannot stand in for it.
    sys.meta_path.insert(0, _FormerPaths())
