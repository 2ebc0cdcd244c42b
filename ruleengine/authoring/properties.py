"""Tests what should hold of any procedure, on seeded variations of the worked examples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random

from ruleengine.authoring.trials import Trial, actions_of
from ruleengine.errors import InputError
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.inputs.examples import Example, read_examples
from ruleengine.language.types import NumberType
from ruleengine.limits import collector_paused
from ruleengine.rules.model import Scope
from ruleengine.rules.packs import Pack

_LEAST_CASES = 4
_ATTEMPTS = 6
# A case of more steps than this is varied one time in seven, and otherwise only overloaded.
_SLOW_STEPS, _SLOW_SHARE = 5_000, 7
_BISECTIONS = 4
_GROWTH = (1.1, 1.6, 4.0)
# In the unit of the input, and far beyond any structure.
_HUGE = 1e9
_SAME_UTILISATION = 1e-6


@dataclass(frozen=True)
class Violation:
    """`case` says how to get from the example to the first of the two results in `finding`."""

    rule: str
    actions: tuple[str, ...]
    case: str
    finding: str


@dataclass
class ProcedureRun:
    procedure: str
    actions: list[str]
    cases: int = 0
    violations: list[Violation] = field(default_factory=list)

    @property
    def lacks_example(self) -> bool:
        return bool(self.actions) and not self.cases


def run_properties(
    evaluator: Evaluator, packs: Sequence[Pack], rounds: int = 1
) -> list[ProcedureRun]:
    examples = [example for pack in packs for example, _ in read_examples(pack)]
    return [
        _Search(scope, list(_seeds(evaluator, scope, examples))).run(rounds)
        for scope in evaluator.program.procedures.values()
    ]


def _seeds(evaluator: Evaluator, scope: Scope, examples: Sequence[Example]) -> Iterator[Trial]:
    for example in examples:
        if example.procedure.strip().casefold() != scope.name.casefold():
            continue
        try:
            run = evaluator.start(scope.name, example.inputs, example.overrides)
        except InputError:
            # A lower pack's example may use an input that this layer has withdrawn.
            continue
        yield Trial(evaluator, scope, example.id, run.root.given, run.overrides)


class _Search:
    def __init__(self, scope: Scope, seeds: list[Trial]) -> None:
        self.scope, self.seeds = scope, seeds
        self.actions = actions_of(scope)

    def run(self, rounds: int) -> ProcedureRun:
        found = ProcedureRun(self.scope.name, self.actions)
        seeds = [(seed, base) for seed in self.seeds if (base := self._passing(seed))]
        if not seeds or not self.actions:
            return found
        violations: dict[tuple[str, tuple[str, ...]], Violation] = {}
        for number in range(rounds * max(_LEAST_CASES, len(self.actions))):
            random = Random(f"{self.scope.name} {number}")
            action = self.actions[number % len(self.actions)]
            seed, base = random.choice(_suited(seeds, action))
            is_brief = base.result[2] > _SLOW_STEPS and number % _SLOW_SHARE > 0
            found.cases += 1
            with collector_paused():
                trial = base if is_brief else self._varied(base, action, random)
                broken = [*self._overloaded(seed, trial, action)]
                broken += () if is_brief else self._near_the_limit(seed, trial)
            for each in broken:
                violations.setdefault((each.rule, each.actions), each)
        found.violations = list(violations.values())
        return found

    def _acting(self, trial: Trial) -> list[str]:
        return [name for name in self.actions if trial.values.get(name)]

    def _passing(self, trial: Trial | None) -> Trial | None:
        """The case with its actions lowered until it passes. Any other proves nothing."""
        if trial is None or not (acting := self._acting(trial)):
            return None
        lowered = (trial.scaled(acting, factor) for factor in (1, 0.3, 0.01))
        return next((each for each in lowered if each and each.verdict == "pass"), None)

    def _varied(self, base: Trial, action: str, random: Random) -> Trial:
        """Other sizes of the actions and of one more input, with `action` among them if it may."""
        numbers = [
            name
            for name in base.values
            if name not in self.actions
            and isinstance(kind := self.scope.definitions[name].type, NumberType)
            and not kind.whole
        ]
        for attempt in range(_ATTEMPTS):
            acting = self._acting(base)
            new = {name: base.times(base.values[name], random.uniform(0.3, 2)) for name in acting}
            if attempt < _ATTEMPTS // 2 and not base.is_list(action):
                new.setdefault(action, self._in_unit(action, 10 ** random.uniform(0, 2)))
            for name in (each for each in new if not base.is_list(each)):
                is_signed = all(b.admits(-new[name]) for b in self.scope.definitions[name].bounds)
                new[name] *= -1 if is_signed and random.random() < 0.3 else 1
            if numbers and attempt % 2 == 0:
                name = random.choice(numbers)
                new[name] = base.values[name] * random.uniform(0.7, 1.4)
            if found := self._passing(base.with_values(new)):
                return found
        return base

    def _in_unit(self, name: str, number: float) -> float:
        return number * float(self.scope.definitions[name].unit.factor)

    def _overloaded(self, seed: Trial, trial: Trial, action: str) -> Iterator[Violation]:
        for sign in (1, -1):
            if not trial.is_list(action):
                huge = trial.with_values({action: self._in_unit(action, sign * _HUGE)})
            else:
                huge = trial.scaled([action], sign * _HUGE) if action in trial.values else None
            if huge and huge.verdict == "pass" and not self._excused("unbounded", [action], huge):
                rule = "a large enough action does not pass"
                yield Violation(rule, (action,), _case(seed, huge), _result(huge))

    def _near_the_limit(self, seed: Trial, trial: Trial) -> Iterator[Violation]:
        yield from self._mirrored(seed, trial)
        if failing := self._just_failing(trial):
            yield from self._more_load(seed, failing)

    def _just_failing(self, trial: Trial) -> Trial | None:
        """Close above the limit, where the least relief would show."""
        acting, low, high, failing = self._acting(trial), 1.0, 0.0, None
        factor = min(max(1.03 / (trial.result[1] or 0.1), 1.03), 1e4)
        for _ in range(_BISECTIONS):
            tried = trial.scaled(acting, factor)
            if tried and tried.verdict == "pass":
                low = factor
            else:
                high = factor
            if tried and tried.verdict == "fail":
                failing = tried
                if 1 < (tried.result[1] or 0) < 1.05:
                    break
            factor = (low * high) ** 0.5 if high else 2 * factor
        return failing

    def _more_load(self, seed: Trial, failing: Trial) -> Iterator[Violation]:
        acting = self._acting(failing)
        for names in dict.fromkeys([tuple(acting), *((name,) for name in acting)]):
            for more in (failing.scaled(names, factor) for factor in _GROWTH):
                if more is None or more.verdict != "pass":
                    continue
                if not any(self._excused("relieving", names, each) for each in (failing, more)):
                    rule = "more load never turns a fail into a pass"
                    yield Violation(rule, names, _case(seed, failing), _both(failing, more))

    def _mirrored(self, seed: Trial, trial: Trial) -> Iterator[Violation]:
        for claim in self.scope.claims:
            given = tuple(each.name for each in claim.inputs if trial.values.get(each.name))
            groups: dict[str, list[tuple[str, ...]]] = {
                "mirrored": [(name,) for name in given],
                "reversed": [given],
            }
            if not (given and claim.kind in groups and trial.meets(claim)):
                continue
            for names in groups[claim.kind]:
                other = trial.scaled(names, -1)
                if other and not _agree(trial, other):
                    rule = f"the signs agree ({claim.name})"
                    yield Violation(rule, names, _case(seed, trial), _both(trial, other))

    def _excused(self, kind: str, names: Sequence[str], trial: Trial) -> bool:
        claims = (each for each in self.scope.claims if each.kind == kind and trial.meets(each))
        return set(names) <= {name.name for claim in claims for name in claim.inputs}


def _suited(seeds: list[tuple[Trial, Trial]], action: str) -> list[tuple[Trial, Trial]]:
    """A list cannot be made up, so it is varied in an example that has it."""
    having = [each for each in seeds if each[1].is_list(action) and action in each[1].values]
    return having or seeds


def _agree(first: Trial, second: Trial) -> bool:
    one, other = first.result[1] or 0.0, second.result[1] or 0.0
    is_close = one == other or abs(one - other) <= _SAME_UTILISATION * min(one, other)
    return is_close and first.verdict == second.verdict


def _case(seed: Trial, trial: Trial) -> str:
    changes = trial.shown(trial.differences(seed))
    return f"example '{seed.example}'" + (f" with {changes}" if changes else "")


def _result(trial: Trial) -> str:
    verdict, utilisation, _ = trial.result
    return verdict if utilisation is None else f"{verdict} at {utilisation:.4g}"


def _both(first: Trial, second: Trial) -> str:
    return f"{_result(first)}, but {_result(second)} with {second.shown(second.differences(first))}"
