"""Case files."""

import contextlib
import datetime
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from ruleengine import limits
from ruleengine.errors import Diagnostic, InputError, RuleEngineError, Source, raise_together
from ruleengine.evaluate.values import texts_in
from ruleengine.files import read_source, source_of
from ruleengine.language.numbers import grouping_doubt
from ruleengine.toml import key_span, parse_toml, toml_lines, toml_value, validate


class CaseFile(BaseModel):
    """One member or connection, and the rule set to check it against."""

    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True, title="Case file")

    title: str = ""
    code: str = Field(default="", description="A rule set; a path is relative to this file")
    procedure: str
    project: dict[str, str | int | float | datetime.date] = Field(
        default={}, description="Details for the first page of a report"
    )
    inputs: dict[str, Any] = {}
    inputs_for: dict[str, dict[str, Any]] = Field(
        default={}, description="Inputs that hold under one code only, by its name"
    )
    load_cases: list[dict[str, Any]] = Field(
        default=[],
        max_length=limits.LOAD_CASES,
        description="Each has a name, and inputs that join those above",
    )
    overrides: dict[str, Any] = Field(default={}, description="Values that replace the clauses'")
    actions: dict[str, dict[str, Any]] = Field(
        default={}, description="Each has a kind, and perhaps its own forces"
    )
    combinations: list[dict[str, Any]] = Field(
        default=[],
        max_length=limits.COMBINATIONS,
        description="In place of the generated ones; each has a name and factors by action",
    )
    situations: list[str] = Field(default=[], description="The design situations that are checked")


@dataclass(frozen=True)
class Case:
    """`folder` is where relative paths in `code` start."""

    procedure: str
    inputs: Mapping[str, Any] = field(default_factory=dict)
    overrides: Mapping[str, Any] = field(default_factory=dict)
    title: str = ""
    code: str = ""
    project: Mapping[str, str] = field(default_factory=dict)
    inputs_for: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    folder: Path = Path()
    source: Source | None = None
    # Names whose values were given elsewhere than in the file.
    changed: frozenset[str] = frozenset()
    load_cases: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # Of a case that stands for one load case: its name, its position and the inputs that it gave.
    load_case: tuple[str, int, Container[str]] = ("", 0, ())
    actions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    combinations: Sequence[Mapping[str, Any]] = ()
    situations: Sequence[str] = ()
    # For the record: how each load case was added up, and the inputs that other members gave.
    worked: Mapping[str, Any] = field(default_factory=dict)
    borrowed: Sequence[Any] = ()

    def to_toml(self) -> str:
        """The text of a case file that reads back as this case."""
        heading: dict[str, Any] = {
            "title": self.title,
            "code": self.code,
            "procedure": self.procedure,
        }
        heading |= {"situations": self.situations} if self.situations else {}
        tables: list[tuple[str, Mapping[str, Any]]] = [
            ("[project]", self.project),
            ("[inputs]", self.inputs),
            *((f"[inputs_for.{toml_value(code)}]", own) for code, own in self.inputs_for.items()),
            ("[overrides]", self.overrides),
            ("[actions]", self.actions),
            *(("[[combinations]]", own) for own in self.combinations),
            *(("[[load_cases]]", {"name": name, **own}) for name, own in self.load_cases.items()),
        ]
        parts = [
            toml_lines(heading),
            *([name, *toml_lines(table)] for name, table in tables if table),
        ]
        return "\n\n".join(map("\n".join, parts)) + "\n"

    def separated(self) -> list["Case"]:
        """One case for each load case."""
        cases = []
        for position, (name, values) in enumerate(self.load_cases.items()):
            own = {key: value for key, value in values.items() if key not in self.changed}
            cases.append(
                replace(
                    self,
                    inputs={**self.inputs, **own},
                    load_cases={},
                    load_case=(name, position, own),
                )
            )
        return cases or [self]

    def under(self, *names: str) -> "Case":
        """The case with the inputs that it gives for a rule set of these names."""
        if not self.inputs_for:
            return self
        wanted = [name.casefold() for name in names]
        own = (
            values
            for name in wanted
            for key, values in self.inputs_for.items()
            if key.casefold() == name
        )
        more = {
            name: value
            for values in own
            for name, value in values.items()
            if name not in self.changed
        }
        for name in (
            name for values in self.load_cases.values() for name in values if name in more
        ):
            raise InputError(
                f"{name} is given both for a code and in a load case",
                mend="use one file for each code",
            )
        return replace(self, inputs={**self.inputs, **more}, inputs_for={})

    def with_values(self, values: Mapping[str, Any], input_names: Container[str]) -> "Case":
        """A name that is no input becomes an override."""
        inputs = {name: value for name, value in values.items() if name in input_names}
        kept = {name: value for name, value in self.overrides.items() if name not in values}
        return replace(
            self,
            inputs={**self.inputs, **inputs},
            overrides=kept | {name: v for name, v in values.items() if name not in inputs},
            changed=self.changed.union(values),
        )

    def refuse_grouping_points(self) -> None:
        """For a writer of decimal commas, in whose "1.250" the point may well group thousands."""
        every = [
            self.inputs,
            *self.inputs_for.values(),
            *self.load_cases.values(),
            self.overrides,
            self.actions,
        ]
        errors = [
            InputError(f"{name}: {error.message}", mend=error.mend).about("inputs", name)
            for values in every
            for name, value in values.items()
            for error in filter(None, map(grouping_doubt, texts_in(value)))
        ]
        raise_together(errors)

    @contextlib.contextmanager
    def locating_errors(self, *key: str) -> Iterator[None]:
        """Point each error at the line of the file that gives the value at fault, or `key`."""
        try:
            yield
        except RuleEngineError as error:
            error.diagnostics = [self._located(each, each.key or key) for each in error.diagnostics]
            raise

    def _located(self, found: Diagnostic, key: tuple[str, ...]) -> Diagnostic:
        if not self.source or not key or found.places or key[-1] in self.changed:
            return found
        _, position, own = self.load_case
        if self.worked and key[-1] in own:
            return replace(
                found, message=f"in the combination {self.load_case[0]}, {found.message}"
            )
        path: Sequence[str | int] = ("load_cases", position, key[-1]) if key[-1] in own else key
        return replace(found, places=((key_span(self.source, path), ""),))


def read_case(path: str | Path) -> Case:
    return parse_case(read_source(Path(path)), Path(path).parent)


def case_from_bytes(data: bytes, name: str = "case.toml") -> Case:
    """The contents of a case file, in any of the usual encodings."""
    return parse_case(source_of(data, Path(name)), Path())


def parse_case(source: Source, folder: Path) -> Case:
    data = parse_toml(source)
    if "part" in data and "procedure" not in data:
        raise InputError(f"{source.path} is a job, not a case", mend="run it with: ruleengine job")
    # Actions can be combined without any procedure.
    file = validate(CaseFile, {"procedure": ""} | data if "actions" in data else data, source)
    if file.combinations and not file.actions:
        span = key_span(source, ("combinations", 0))
        raise InputError("combinations need their actions", span, "declare them under [actions]")
    return Case(
        procedure=file.procedure,
        inputs=file.inputs,
        overrides=dotted(file.overrides),
        title=file.title,
        code=file.code,
        project={name: str(value) for name, value in file.project.items()},
        inputs_for=file.inputs_for,
        folder=folder,
        source=source,
        load_cases=_load_cases(file.load_cases, source),
        actions=file.actions,
        combinations=tuple(file.combinations),
        situations=tuple(file.situations),
    )


def _load_cases(tables: Sequence[Mapping[str, Any]], source: Source) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for position, table in enumerate(tables):
        values = dict(table)
        name = str(values.pop("name", None) or values.pop("title", None) or position + 1)
        if name in found:
            span = key_span(source, ("load_cases", position, "name"))
            raise InputError(f"two load cases are named '{name}'", span, "rename one")
        inner = values.pop("inputs") if isinstance(values.get("inputs"), dict) else {}
        found[name] = values | inner
    return found


def dotted(values: Mapping[str, Any]) -> dict[str, Any]:
    """TOML reads `call.x = 1` as nested tables; here it is one name."""
    flat, pending = {}, list(values.items())[::-1]
    while pending:
        name, value = pending.pop()
        if isinstance(value, dict) and value:
            pending += [(f"{name}.{inner}", item) for inner, item in value.items()][::-1]
        else:
            flat[name] = value
    return flat
