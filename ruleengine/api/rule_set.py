"""Loads a rule set and runs cases on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ruleengine.api.result import Explanation, Result
from ruleengine.combining.cases import actions_of, combined
from ruleengine.combining.enumeration import Combination, combinations_of
from ruleengine.errors import InputError
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.inputs.case import Case, read_case
from ruleengine.inputs.load_cases import governing_run, run_load_cases, start_run
from ruleengine.rules.cache import load_program
from ruleengine.rules.finding import installed_rule_sets
from ruleengine.rules.stack import resolve_stack

if TYPE_CHECKING:
    from ruleengine.api.many import ResultTable
    from ruleengine.evaluate.arrays.compiler import ArrayCompiler


class RuleSet:
    """A code with its annexes, such as `ec3+it`."""

    def __init__(self, code: str, folder: Path) -> None:
        self.code = code
        self.packs = resolve_stack(code, folder)
        self.program = load_program(self.packs)
        self.evaluator = Evaluator(self.program)

    @property
    def name(self) -> str:
        return self.program.name

    @property
    def title(self) -> str:
        return self.program.title

    @property
    def procedures(self) -> list[str]:
        return list(self.program.procedures)

    def check(
        self, procedure: str, /, *, overrides: Mapping[str, Any] | None = None, **inputs: Any
    ) -> Result:
        """Run every check of a procedure. A quantity is text with a unit, such as "3.5 m"."""
        return self.check_case(Case(procedure, inputs, overrides or {}, code=self.code))

    def explain(
        self,
        procedure: str,
        names: str | Iterable[str],
        /,
        *,
        overrides: Mapping[str, Any] | None = None,
        **inputs: Any,
    ) -> Explanation:
        """Compute only the named values, from only the inputs that they need."""
        case = Case(procedure, inputs, overrides or {}, code=self.code)
        return self.explain_case(case, [names] if isinstance(names, str) else names)

    def check_many(
        self,
        procedure: str,
        table: Any,
        /,
        *,
        overrides: Mapping[str, Any] | None = None,
        results: Sequence[str] = (),
        **inputs: Any,
    ) -> "ResultTable":
        """Check every row of a dict of arrays, or of a pandas or polars frame.

        A key gives the unit of its column, as in "x [m]". A single value holds for every row,
        and so do further `inputs`.
        """
        from ruleengine.api.many import check_many

        return check_many(
            self, Case(procedure, inputs, overrides or {}, code=self.code), table, results
        )

    @cached_property
    def array_compiler(self) -> "ArrayCompiler":
        from ruleengine.evaluate.arrays.compiler import ArrayCompiler

        return ArrayCompiler(self.program)

    def check_case(self, case: Case) -> Result:
        """Of several load cases, the result is that of the governing one."""
        case = self.adopt(case)
        if case.actions:
            mend = 'give each action its forces, as in G = { kind = "permanent", X = "…" }, or a table to batch'
            with case.locating_errors("actions"):
                raise InputError(
                    "the case declares actions, but gives no force by action", mend=mend
                )
        runs = run_load_cases(self.evaluator, case)
        return Result(*governing_run(runs), runs if case.load_cases else ())

    def explain_case(self, case: Case, names: Iterable[str]) -> Explanation:
        case = self.adopt(case)
        case = self.check_case(case).case if case.load_cases else case
        return Explanation(case, self.evaluator.explain(start_run(self.evaluator, case), names))

    def combinations(self, case: Case, situations: Sequence[str] = ()) -> list[Combination]:
        """Of the actions that the case declares; by default in every design situation."""
        actions = actions_of(self.evaluator, self.packs, case)
        return combinations_of(actions, case, situations or list(actions.combining.situations))

    def adopt(self, case: Case) -> Case:
        """The case as it stands under this rule set."""
        known = [self.program.code.name, self.name]
        with case.locating_errors("inputs_for"):
            for name in (name for name in case.inputs_for if name not in known):
                # A misspelt name would drop its inputs without a word.
                resolve_stack(name, case.folder)
        case = case.under(*known)
        if case.actions:
            case = combined(self.evaluator, self.packs, case)
        return case if case.code == self.code else replace(case, code=self.code)

    def __repr__(self) -> str:
        return f"RuleSet({self.name!r})"


def load(code: str | Path, folder: str | Path = ".") -> RuleSet:
    """Load a rule set. Paths in its name, as in `ec3+./office`, start at `folder`."""
    return RuleSet(str(code.absolute()) if isinstance(code, Path) else code, Path(folder))


def default_code(language: str = "en") -> str:
    """The code in force for those who write this language."""
    codes = {
        n: pack.manifest
        for n, pack in installed_rule_sets().items()
        if pack.manifest.kind == "code"
    }
    found = (
        name for key in (language, "*") for name, each in codes.items() if key in each.default_for
    )
    return next(found, next(iter(codes)))


def rules_for(case: Case, code: str | None = None) -> RuleSet:
    """The rule set that is asked for, or else the case's own."""
    if code is not None:
        return load(code)
    if not case.code:
        where = case.source.path if case.source else "the case"
        raise InputError(f"{where} names no code", mend='add a line code = "...", or give --code')
    with case.locating_errors("code"):
        return load(case.code, case.folder)


def check_file(path: str | Path, code: str | None = None) -> Result:
    """Check a case file, under its own rule set or another."""
    case = read_case(path)
    return rules_for(case, code).check_case(case)
