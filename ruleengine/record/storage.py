"""Reads stored records."""

import json
from pathlib import Path

from pydantic import ValidationError

from ruleengine import limits
from ruleengine.errors import InputError
from ruleengine.files import read_source
from ruleengine.language.functions import OPERATIONS
from ruleengine.record.model import FORMAT, VERSION, Record
from ruleengine.record.terms import LEAVES, Term

_WRITE_ONE = "a record is written by: ruleengine check CASE -o record.json"
_OPERANDS = dict.fromkeys(("neg", "not", "remaining", "abs", "sqrt"), 1)
_OPERANDS |= dict.fromkeys(
    ("+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "~", "worst"), 2
)
_OTHER_OPS = ("pi", "call", "list", "rest", "and", "or", "~")


def read_json(path: str | Path) -> object:
    source = read_source(Path(path), most_bytes=limits.RECORD_BYTES)
    try:
        return json.loads(source.text, parse_constant=int)
    except json.JSONDecodeError as cause:
        is_cut = source.text.lstrip().startswith("{") and not source.text.endswith(("\n}\n", "\n}"))
        problem = "is cut short" if is_cut else "is not valid JSON"
        raise InputError(f"{path} {problem}", source.line_span(cause.lineno), _WRITE_ONE) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} is nested too deeply or holds no plain number") from None


def read_record(path: str | Path) -> Record:
    return record_of(read_json(path), path)


def record_of(data: object, path: str | Path) -> Record:
    """`path` only names the data in messages."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f"{path} is not a record of ruleengine", mend=_WRITE_ONE)
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        message = f"{path} is a record of version {data['version']}, newer than this release reads"
        raise InputError(message, mend="upgrade ruleengine")
    try:
        record = Record.model_validate(data)
    except ValidationError as cause:
        first = cause.errors()[0]
        raise _damaged(path, ".".join(map(str, first["loc"][:6])), first["msg"].lower()) from None
    for step in record.steps:
        for term in filter(None, [step.term, *step.conditions, *step.side_conditions]):
            if not all(map(_is_well_formed, term.walk())):
                raise _damaged(path, f"step {step.name}", "its formula is malformed")
    return record


def _damaged(path: str | Path, place: str, cause: str) -> InputError:
    return InputError(f"{path} is damaged at {place}: {cause}", mend=_WRITE_ONE)


def _is_well_formed(term: Term) -> bool:
    is_known = term.op in OPERATIONS or term.op in LEAVES or term.op in _OTHER_OPS
    has_operands = bool(term.args) or term.op not in ("in", "and", "or")
    return is_known and has_operands and len(term.args) == _OPERANDS.get(term.op, len(term.args))
