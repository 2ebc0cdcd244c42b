"""The inputs that names imply, as columns. They are worked out once for each distinct name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ruleengine.errors import InputError
from ruleengine.evaluate.arrays.columns import Read, encoded, faults_by_cell
from ruleengine.evaluate.arrays.compiler import ArrayCompiler
from ruleengine.evaluate.arrays.job import Job
from ruleengine.evaluate.values import ValueReader
from ruleengine.language.names import Named


@dataclass
class Reads:
    """Columns with an element for each set of options, or for each row; `sets` numbers each row's set."""

    of_sets: dict[str, Read]
    of_rows: dict[str, Read]
    sets: Any
    count: int


def implied_mark(name: str) -> str:
    """The column that is true where a name implies this input."""
    return f"{name} implied"


def add_implied(compiler: ArrayCompiler, job: Job, reads: Reads) -> list[tuple[Any, str]]:
    """Fills `reads` in, and returns the rows whose names do not suit their other inputs."""
    faults: list[tuple[Any, str]] = []
    for by, (names, numbers), is_of_sets in list(_names(job, reads)):
        implied, complaints = _implied(compiler, job, by, names)
        found = faults_by_cell(job.scope.definitions[by], complaints, numbers)
        faults += [(mask[reads.sets] if is_of_sets else mask, why) for mask, why in found]
        for name in dict.fromkeys(name for own in implied for name in own):
            filler = next(own[name] for own in implied if name in own)
            data = np.array([encoded(compiler, own.get(name, filler)) for own in implied])
            read = Read(data[numbers], np.array([name in own for own in implied])[numbers])
            clash = _merge(compiler, job, reads, name, read, is_of_sets)
            faults.append((clash, f"{name} is not what the name under {by} says; remove one"))
    return faults


def _names(job: Job, reads: Reads) -> Iterator[tuple[str, tuple[list[Any], Any], bool]]:
    for name, value in job.inputs.items():
        if isinstance(value, Named) and value.implied:
            yield name, ([value], np.zeros(reads.count, np.intp)), True
    for level in (reads.of_sets, reads.of_rows):
        for name, read in level.items():
            if read.names:
                yield name, read.names, level is reads.of_sets


def _implied(
    compiler: ArrayCompiler, job: Job, by: str, names: list[Any]
) -> tuple[list[Mapping[str, Any]], dict[int, str]]:
    reader, implied, complaints = ValueReader(compiler.program), list[Mapping[str, Any]](), {}
    for at, name in enumerate(names):
        try:
            implied.append(reader.implied(job.scope, by, name))
        except InputError as error:
            implied.append({})
            complaints[at] = f"{error.message}; {error.mend}"
    return implied, complaints


def _merge(
    compiler: ArrayCompiler, job: Job, reads: Reads, name: str, implied: Read, is_of_sets: bool
) -> Any:
    """Returns the rows that give another value."""
    if is_of_sets and name in reads.of_rows:
        implied, is_of_sets = implied.taken(reads.sets), False
    level = reads.of_sets if is_of_sets else reads.of_rows
    if not is_of_sets and name in reads.of_sets:
        level[name] = reads.of_sets.pop(name).taken(reads.sets)
    own, data, given = level.get(name), implied.data, implied.given
    if name in job.inputs:
        own = Read(np.full(len(data), encoded(compiler, job.inputs[name])))
    clash = np.zeros(len(data), bool)
    if own is not None:
        has_own = np.ones(len(data), bool) if own.given is None else own.given
        clash = given & has_own & (own.part() != data)
        data, given = np.where(has_own, own.part(), data), given | has_own
    if name not in job.inputs:
        level[name] = Read(data, None if given.all() else given)
    if data.dtype.kind == "f":
        level[implied_mark(name)] = Read(implied.given)
    return clash[reads.sets] if is_of_sets else clash
