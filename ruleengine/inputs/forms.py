"""What the packs say of forms: the tasks to start from, and the inputs to ask for first."""

from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from ruleengine.errors import PackError
from ruleengine.rules.packs import Pack
from ruleengine.toml import parse_toml, validate


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


class Start(_Strict):
    """`sketch` stands in for the inputs that a drawing still lacks."""

    required: list[str] = []
    usual: list[str] = []
    sketch: dict[str, Any] = {}


class Sign(_Strict):
    sign: Literal[1, -1]
    text: str


class Task(Start):
    """Without inputs of its own, it starts as its procedure does."""

    title: str
    procedure: str
    signs: dict[str, Sign] = {}


class Table(_Strict):
    """The procedure for a table of forces, and the inputs that its members usually need."""

    procedure: str = ""
    columns: list[str] = []


class Forms(_Strict):
    shared: list[str] = []
    table: Table = Table()
    tasks: dict[str, Task] = {}
    procedures: dict[str, Start] = {}


def forms_of(packs: Sequence[Pack]) -> Forms:
    """A later pack adds tasks and procedures, or replaces those of the same name."""
    found = Forms()
    for source in (source for pack in packs for source in pack.files_in("forms")):
        own = validate(Forms, parse_toml(source, PackError), source, PackError)
        found = Forms(
            shared=found.shared + own.shared,
            table=own.table if own.table.procedure else found.table,
            tasks=found.tasks | own.tasks,
            procedures=found.procedures | own.procedures,
        )
    return found
