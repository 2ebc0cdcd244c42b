"""How the forces of a case were added up from its actions, and what it took from other members."""

from pydantic import BaseModel, ConfigDict


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Factor(_Part):
    """One that the user stated has no `citation`. `unconfirmed` lists such clauses behind it."""

    action: str
    factor: float
    formula: str = ""
    citation: str = ""
    unconfirmed: list[str] = []

    def reversed(self) -> "Factor":
        return self.model_copy(update={"factor": -self.factor})


class Addend(_Part):
    action: str
    factor: float
    value: float


class Sum(_Part):
    """The input `name`."""

    name: str
    unit: str
    value: float
    addends: list[Addend]

    @property
    def written(self) -> str:
        """As a case would give it. A fourth decimal shows that the point does not group thousands."""
        text = repr(self.value)
        return f"{text}{'0' * (text[-4:-3] == '.' and 'e' not in text)} {self.unit}".rstrip()


class Worked(_Part):
    name: str
    situation: str
    factors: list[Factor]
    sums: list[Sum]


class Borrowed(_Part):
    """The input `name` is the `value` of another member."""

    name: str
    value: str
    member: str
    combination: str
