"""Why an SDP gives no value that can be trusted, and what the caller can do about it."""

import enum
from dataclasses import dataclass


class Advice(enum.Enum):
    """A way to get the value after all."""

    MORE_ITERATIONS = "more iterations"
    ANOTHER_SOLVER = "another solver"
    PROVE = "`prove`"


@dataclass(frozen=True)
class Doubt:
    """The cause is a clause with no full stop. `str` gives it with the advice after it."""

    cause: str
    advice: tuple[Advice, ...] = ()

    def without(self, tried: Advice) -> "Doubt":
        """Return this doubt without a piece of advice that the caller has followed already."""
        return Doubt(self.cause, tuple(advice for advice in self.advice if advice is not tried))

    def __str__(self) -> str:
        if not self.advice:
            return self.cause
        if self.advice == (Advice.PROVE,):
            return f"{self.cause}; `prove` works from the exact steps"
        ways = [advice.value for advice in self.advice]
        if len(ways) <= 2:
            return f"{self.cause}; try {' or '.join(ways)}"
        return f"{self.cause}; try {', '.join(ways[:-1])}, or {ways[-1]}"
