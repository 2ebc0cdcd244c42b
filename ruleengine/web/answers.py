"""What each route answers."""

import contextlib
import json
import math
import re
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field
from starlette.responses import Response

import ruleengine
from ruleengine import Case, InputError, RuleEngineError, RuleSet, limits
from ruleengine.web.comments import with_comments
from ruleengine.web.shelf import Shelf

Data = dict[str, Any]
MEDIA = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "html": "text/html",
    "md": "text/markdown",
    "text": "text/plain",
    "json": "application/json",
}


class CaseData(BaseModel):
    model_config = ConfigDict(extra="forbid")

    title: str = ""
    code: str = ""
    procedure: str = ""
    project: dict[str, str] = {}
    inputs: Data = {}
    inputs_for: dict[str, Data] = {}
    overrides: Data = {}
    load_cases: list[tuple[str, Data]] = Field(default=[], max_length=limits.LOAD_CASES)
    actions: dict[str, Data] = {}
    combinations: list[Data] = Field(default=[], max_length=limits.COMBINATIONS)
    situations: list[str] = []


class Question(BaseModel):
    """Each route reads the keys that it needs."""

    model_config = ConfigDict(extra="forbid")

    case: CaseData = CaseData()
    language: Literal["en", "it"] = "en"
    detail: Literal["summary", "governing", "short", "full"] = "summary"
    format: Literal["pdf", "docx", "html", "md", "text", "json"] = "pdf"
    other: str = ""
    families: list[str] = []
    id: int = 0
    task: str = ""
    source: str = ""


def case_of(shelf: Shelf, data: CaseData) -> Case:
    # The shelf must know each name under inputs_for, or the engine would look for it as a path.
    inputs_for = {shelf.name_of(code): own for code, own in data.inputs_for.items()}
    fields = data.model_dump(exclude={"inputs_for", "load_cases"})
    return Case(**fields, inputs_for=inputs_for, load_cases=dict(data.load_cases))


def _typed_case(shelf: Shelf, question: Question) -> Case:
    case = case_of(shelf, question.case)
    if question.language == "it":
        case.refuse_grouping_points()
    return case


def _refuse_wrong_signs(rules: RuleSet, case: Case, question: Question) -> None:
    """With the other sign, the case would pass as something that the user did not mean."""
    tasks = ruleengine.form(rules, case.procedure, question.language)["tasks"]
    for name, rule in tasks.get(question.task, {}).get("signs", {}).items():
        typed = re.match(r"\s*([-−–]?)[+\s(0.,]*[1-9]", str(case.inputs.get(name, "")))
        if typed and bool(typed[1]) != (rule["sign"] < 0):
            raise InputError(rule["text"]).about("inputs", name)


def _runnable(shelf: Shelf, question: Question, *others: RuleSet) -> tuple[RuleSet, Case]:
    rules, case = shelf[question.case.code], _typed_case(shelf, question)
    if question.task:
        _refuse_wrong_signs(rules, case, question)
    names = {name for each in (rules, *others) for name in (each.name, each.name.partition("+")[0])}
    return rules, replace(
        case, inputs_for={n: own for n, own in case.inputs_for.items() if n in names}
    )


def data_of(shelf: Shelf, case: Case) -> Data:
    found = {name: getattr(case, name) for name in CaseData.model_fields}
    found |= {
        "code": case.code and shelf.name_of(case.code),
        "load_cases": [*case.load_cases.items()],
    }
    try:
        json.dumps(found, allow_nan=False)
    except (TypeError, ValueError, RecursionError):
        raise InputError(
            "an input is a date, or a number that is not finite", mend="check the values"
        ) from None
    return found


def errors_of(error: RuleEngineError, language: str) -> list[Data]:
    return [
        {
            "message": each.message,
            "mend": each.mend,
            "input": each.key[1] if each.key[:1] == ("inputs",) else None,
            "line": each.places[0][0].line if each.places else None,
        }
        for each in (found.translated(language) for found in error.diagnostics)
    ]


def start(shelf: Shelf, question: Question) -> Data:
    examples = {
        name: data_of(shelf, case)
        for name, case in ruleengine.example_cases(question.language).items()
    }
    return {
        "version": ruleengine.__version__,
        "rule_sets": shelf.listed(question.language),
        "examples": examples,
        "upload_bytes": limits.UPLOAD_BYTES,
        "default_code": ruleengine.default_code(question.language),
    }


def form(shelf: Shelf, question: Question) -> Data:
    rules, wanted = shelf[question.case.code], question.case.procedure
    if not rules.procedures:
        raise InputError(f"{rules.name} has no procedure")
    return ruleengine.form(
        rules, wanted if wanted in rules.procedures else rules.procedures[0], question.language
    )


def _drawings(rules: RuleSet, result: ruleengine.Result, language: str) -> Data:
    """Until the case can be drawn, the pack's sample values stand in for those that it lacks."""
    own, case = ruleengine.drawings(result, language), result.case
    if result.needs or not result.checks:
        sketch = ruleengine.form(rules, case.procedure)["sketch"]
        for inputs in ({**sketch, **case.inputs}, sketch) if sketch else ():
            with contextlib.suppress(InputError):
                sample = rules.check_case(Case(case.procedure, inputs))
                drawn = ruleengine.drawings(sample, language)
                if len(drawn) > len(own):
                    return {"drawings": drawn, "is_sketch": True}
                break
    return {"drawings": own, "is_sketch": False}


def check(shelf: Shelf, question: Question) -> Data:
    rules, case = _runnable(shelf, question)
    result = rules.check_case(case)
    used, steps = result.utilisation, result.steps
    asked = [s.name for s in steps if s.kind == "input" and s.how in ("given", "default", "absent")]
    if not result.checks:
        # Nothing tells yet which check is wanted, so all that could start one is offered.
        groups = ruleengine.form(rules, case.procedure)["groups"]
        asked += [f["name"] for g in groups for f in g["fields"] if f["left_out"] != "derived"]
    return {
        "verdict": result.verdict,
        "utilisation": used if used is None or math.isfinite(used) else "inf",
        "governing": result.governing,
        "notes": [note.model_dump() for note in result.notes],
        "needs": result.needs,
        "asked": asked,
        "has_checks": bool(result.checks),
        **_drawings(rules, result, question.language),
        "unused": result.record.unused,
        "html": ruleengine.html_fragment(result, question.language, question.detail),
        "sources": {s.name: (s.file, s.line) for s in steps if question.detail != "summary"},
    }


def compare(shelf: Shelf, question: Question) -> Data:
    other = shelf[question.other]
    rules, case = _runnable(shelf, question, other)
    found = ruleengine.compare(case, [rules, other])
    return {
        **json.loads(found.to_json()),
        "html": ruleengine.html_fragment(found, question.language),
    }


def design(shelf: Shelf, question: Question) -> Data:
    rules, case = _runnable(shelf, question)
    found = ruleengine.design(case, rules, families=question.families)
    html = ruleengine.html_fragment(found, question.language, "summary")
    return {"verdict": found.verdict, "values": found.values, "html": html}


def report(shelf: Shelf, question: Question) -> Response:
    rules, case = _runnable(shelf, question)
    data = rules.check_case(case).report(question.format, question.language, question.detail)
    return Response(
        data, media_type=MEDIA[question.format], headers={"Content-Disposition": "attachment"}
    )


def save(shelf: Shelf, question: Question) -> Data:
    case = replace(_typed_case(shelf, question), code=shelf.spelling(question.case.code))
    return {"text": with_comments(question.source, case.to_toml())}


def opened(shelf: Shelf, contents: bytes) -> Data:
    case = ruleengine.case_from_bytes(contents)
    return {"case": data_of(shelf, case), "source": case.source.text if case.source else ""}


def clauses(shelf: Shelf, question: Question) -> Data:
    return {"clauses": ruleengine.clauses(shelf[question.case.code], question.language)}


def clause(shelf: Shelf, question: Question) -> Data:
    return ruleengine.clause(shelf[question.case.code], question.id, question.language)
