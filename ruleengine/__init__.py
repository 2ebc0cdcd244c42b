"""Structural checks from clause files, with a clause-by-clause trace."""

from ruleengine.api.batch import batch
from ruleengine.api.browsing import clause, clauses, example_cases, form, rule_sets
from ruleengine.api.comparing import compare, diff
from ruleengine.api.design import design
from ruleengine.api.job import job
from ruleengine.api.pages import drawings, html_fragment, html_style
from ruleengine.api.records import verify
from ruleengine.api.result import Explanation, Result
from ruleengine.api.rule_set import RuleSet, check_file, default_code, load
from ruleengine.api.sections import section
from ruleengine.api.tables import read_members, read_table
from ruleengine.errors import InputError, NoValueError, PackError, RuleEngineError
from ruleengine.evaluate.values import Quantity
from ruleengine.former_paths import keep_former_paths
from ruleengine.inputs.case import Case, case_from_bytes, read_case
from ruleengine.version import __version__

keep_former_paths()

__all__ = [
    "Case",
    "Explanation",
    "InputError",
    "NoValueError",
    "PackError",
    "Quantity",
    "Result",
    "RuleEngineError",
    "RuleSet",
    "__version__",
    "batch",
    "case_from_bytes",
    "check_file",
    "clause",
    "clauses",
    "compare",
    "default_code",
    "design",
    "diff",
    "drawings",
    "example_cases",
    "form",
    "html_fragment",
    "html_style",
    "job",
    "load",
    "read_case",
    "read_members",
    "read_table",
    "rule_sets",
    "section",
    "verify",
]
