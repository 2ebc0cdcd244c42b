"""The parts of a step's name, such as `row[2].stub.F`."""

import re

# Between a table and its column, in the name of a cell that has a line of its own.
CELL = ":"
_INDEX = re.compile(r"\[(\d+)\]")


def depth(name: str) -> int:
    """How many calls lie above it."""
    return name.count(".")


def own_name(name: str) -> str:
    return bare(name.rpartition(".")[2])


def bare(part: str) -> str:
    return re.split(r"[\[#]", part)[0]


def indices(name: str) -> list[str]:
    return _INDEX.findall(name)


def list_of(name: str) -> str:
    """The outermost list that it belongs to, if any."""
    return name.partition("[")[0] if "[" in name else ""


def field_of(name: str) -> str:
    """The same for every item of that list."""
    return _INDEX.sub("[]", name, count=1)


def without_indices(text: str) -> str:
    return _INDEX.sub("[]", text)
