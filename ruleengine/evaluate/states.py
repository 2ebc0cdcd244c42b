"""The ways in which a definition can have no value. None of them ever becomes a number."""

from typing import Literal

State = Literal["not_applicable", "missing", "out_of_scope", "exhausted"]
_GRAVITY = ("not_applicable", "missing", "out_of_scope", "exhausted")

# The reasons that the engine itself gives, for both evaluators.
REASONS = {
    "uncovered": "no alternative of the clause covers this case",
    "inapplicable": "it rests on a value that does not apply to this case",
    "table": "the table does not cover this case",
    "range": "a value is outside its range",
    "unconfirmed": "a value is far outside its usual range; mend it, or confirm it",
    "item": "the list has no such item",
    "whole": "a range needs whole numbers",
    "undefined": "the formula has no finite value for these numbers",
    "exhausted": "no resistance is left",
}


class Unavailable(Exception):
    """Travels from where it arose to all that depends on it. `step` names that place.

    `exhausted` says that a resistance is used up, so any check that rests on it fails.
    """

    def __init__(
        self,
        state: State,
        reason: str = "",
        needs: tuple[str, ...] = (),
        details: str = "",
    ) -> None:
        self.state: State = state
        self.reason = reason
        self.needs = needs
        self.details = details
        self.step = ""
        self.citation = ""

    def merged(self, other: "Unavailable | None") -> "Unavailable":
        """The graver of the two; two missing values need the inputs of both."""
        if other is None:
            return self
        if self.state == other.state == "missing":
            both = Unavailable("missing", needs=tuple(dict.fromkeys(other.needs + self.needs)))
            both.step = other.step
            return both
        return max(other, self, key=lambda problem: _GRAVITY.index(problem.state))

    def __str__(self) -> str:
        if self.state == "missing":
            return f"needs {', '.join(self.needs)}"
        if self.state == "not_applicable":
            return "does not apply to this case"
        details = f": {self.details}" if self.details else ""
        return f"{self.reason}{details} ({self.citation})"


def out_of_scope(reason: str, details: str = "") -> Unavailable:
    return Unavailable("out_of_scope", reason, details=details)


def confirmation(name: str, confirmed_by: str) -> str:
    """The details of a value that waits to be confirmed."""
    return f"{name}; {confirmed_by} = true"


def undefined() -> Unavailable:
    return out_of_scope(REASONS["undefined"])
