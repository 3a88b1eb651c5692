"""What is known of a solver, and one way to use it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

Options: TypeAlias = dict[str, Any]


class Profile(NamedTuple):
    """A solver's options, and how far its answers are trusted with them.

    The tolerances are relative to the value, and to the largest λ*.
    The SDP is degenerate at a vertex, so a general interior-point solver's duals have only half
    the digits of its value.
    """

    options: Options
    value_tolerance: float = 1e-4
    multiplier_tolerance: float = 1e-2


@dataclass(frozen=True)
class Solver:
    """What is known of a solver. The defaults serve for any of CVXPY's that has no file here."""

    name: str
    #: What `verify` tries, in order.
    profiles: Sequence[Profile] = (Profile({}),)
    #: The options that stop it after so many iterations.
    limited: Callable[[int], Options] | None = None
    #: What it needs on any PEP. A caller's own options win.
    defaults: Options = field(default_factory=dict)
    #: The absolute accuracy that these options ask for.
    accuracy: Callable[[Options], float] = lambda options: 1e-8
    #: About the most bytes for a method's m inequalities of order n.
    memory: Callable[[int, int], int] = lambda m, n: 100 * m * m
    #: Why it cannot be used although it is installed, as a sentence; or None.
    fault: Callable[[], str | None] = lambda: None
