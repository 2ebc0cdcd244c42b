"""A section by itself."""

from typing import Any

from ruleengine.api.result import Result
from ruleengine.api.rule_set import RuleSet, default_code, load
from ruleengine.api.shown import Shown
from ruleengine.errors import InputError
from ruleengine.inputs.case import Case
from ruleengine.report.document import Document
from ruleengine.report.section import section_document

# A pack offers its sections through a scope of this name, and this input takes a section's name.
_SCOPE, _NAME = "section_properties", "section"


class Section(Shown):
    """`section["A"]` or `section.A` gives a property."""

    def __init__(self, result: Result) -> None:
        self._result = result

    def __getitem__(self, name: str) -> Any:
        return self._result[name]

    def __contains__(self, name: object) -> bool:
        return name in self._result

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self:
            raise AttributeError(f"the section has no '{name}'")
        return self[name]

    def document(self, language: str = "en") -> Document:
        return section_document(self._result.record, language)

    def to_json(self) -> str:
        return (
            self._result.record.model_dump_json(include={"title", "inputs", "values"}, indent=1)
            + "\n"
        )

    def __repr__(self) -> str:
        return f"<Section {self._result.case.title}>"


def section(name: str | None = None, code: str | RuleSet | None = None, **inputs: Any) -> Section:
    """The properties of a section, by its name or by its shape and dimensions."""
    rules = code if isinstance(code, RuleSet) else load(code or default_code())
    named = {_NAME: name} if name else {}
    title = name or ", ".join(f"{key} = {value}" for key, value in inputs.items())
    result = rules.check_case(Case(_SCOPE, named | inputs, title=title, code=rules.code))
    if problem := next(
        (step.problem for step in result.steps if step.problem and not result.record.values), None
    ):
        needs = f"needs {', '.join(problem.needs)}" if problem.needs else problem.reason
        raise InputError(f"the section cannot be worked out: {needs}")
    return Section(result)
