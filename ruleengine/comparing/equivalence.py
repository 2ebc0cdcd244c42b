"""Whether two formulas that are written differently are equal.

Numbers that tell them apart settle it quickly. Only if none are found is sympy asked for a proof.
"""

import math
import pickle
import random
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ruleengine import limits
from ruleengine.language import tree
from ruleengine.language.functions import OPERATIONS, UNRESERVED_FUNCTIONS
from ruleengine.language.signature import signature
from ruleengine.language.types import BOOLEAN, ChoiceType, NumberType
from ruleengine.rules.model import Definition

Finding = Literal["equal", "different", "unproven"]
_SAMPLES = 300


@dataclass(frozen=True)
class Pair:
    """`names` holds the definitions that the two formulas can see."""

    first: Definition
    second: Definition
    names: Mapping[str, Definition]

    @property
    def formulas(self) -> list[tuple[tree.Node | None, tree.Node | None]]:
        return [(self.first.condition, self.second.condition), (self.first.body, self.second.body)]


def judge(pairs: Sequence[Pair], seconds: float = limits.PROOF_SECONDS) -> list[Finding]:
    findings: list[Finding] = ["different" if _can_differ(pair) else "unproven" for pair in pairs]
    # The shortest go first, so that one hard proof does not use up the time of the easy ones.
    doubtful = sorted(
        (at for at, finding in enumerate(findings) if finding == "unproven"),
        key=lambda at: len(pairs[at].first.signature + pairs[at].second.signature),
    )
    for at, is_proved in zip(
        doubtful, _proofs([pairs[at] for at in doubtful], seconds), strict=False
    ):
        findings[at] = "equal" if is_proved else "unproven"
    return findings


def _proofs(pairs: Sequence[Pair], seconds: float) -> list[bool]:
    if not pairs:
        return []
    work = [
        (pair.formulas, {name for name, d in pair.names.items() if is_positive(d)})
        for pair in pairs
    ]
    command = [sys.executable, "-P", "-m", "ruleengine.language.algebra"]
    try:
        said = subprocess.run(
            command, input=pickle.dumps(work), capture_output=True, timeout=seconds
        ).stdout
    except subprocess.TimeoutExpired as stopped:
        said = stopped.stdout or b""
    return [line == b"1" for line in said.split()]


def is_positive(definition: Definition) -> bool:
    return not all(bound.admits(0) or bound.operator.startswith("<") for bound in definition.bounds)


def _can_differ(pair: Pair) -> bool:
    generator = random.Random(0)
    for _ in range(_SAMPLES):
        sample = _Sample(pair.names, generator)
        try:
            if not all(_agree(sample.value(a), sample.value(b)) for a, b in pair.formulas):
                return True
        except (ArithmeticError, ValueError, TypeError, LookupError):
            continue
    return False


def _agree(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-9)
    return bool(first == second)


class _Sample:
    """Random values, drawn once for each name within its range."""

    def __init__(self, names: Mapping[str, Definition], generator: random.Random) -> None:
        self.names, self.generator = names, generator
        self.drawn: dict[str, Any] = {}

    def value(self, node: tree.Node | None) -> Any:
        match node:
            case None:
                return True
            case tree.Number() | tree.Constant():
                return node.value
            case tree.Pi():
                return math.pi
            case tree.Name() if node.name in self.names:
                return self.drawn.setdefault(node.name, self._draw(self.names[node.name]))
            case tree.Given():
                return self.drawn.setdefault(signature(node), self.generator.random() < 0.5)
            case tree.Refuse() | tree.NotApplicable():
                return None
            case tree.InUnit():
                return self.value(node.operand) / node.unit.value
            case tree.Logic():
                return (any if node.operator == "or" else all)(map(self.value, node.operands))
            case tree.Operation() if node.operator not in UNRESERVED_FUNCTIONS:
                return OPERATIONS[node.operator](*map(self.value, node.operands))
            case tree.Alternatives():
                taken = (each.value for each in node.branches if self.value(each.condition))
                return self.value(next(taken, tree.NotApplicable(node.span)))
            case tree.By():
                option = self.value(node.subject)
                taken = (arm.value for arm in node.arms if option in (arm.options or [option]))
                return self.value(next(taken, tree.NotApplicable(node.span)))
            case tree.Field():
                return self.drawn.setdefault(signature(node), self.generator.uniform(0.1, 2))
        # Tables, lists and calls cannot be sampled, so this pair is left to the proof.
        raise LookupError

    def _draw(self, definition: Definition) -> Any:
        found = definition.type
        if isinstance(found, ChoiceType) or found == BOOLEAN:
            return self.generator.choice(
                found.options if isinstance(found, ChoiceType) else (True, False)
            )
        if not isinstance(found, NumberType):
            raise LookupError
        for _ in range(200):
            size = definition.unit.to_base(
                self.generator.choice((0, 1, 1, 1, 1, -1)) * 10 ** self.generator.uniform(-1.5, 2)
            )
            size = float(round(size)) if found.whole else size
            if all(bound.admits(size) for bound in definition.bounds):
                return size
        raise LookupError
