"""One SDP, tried with one solver after another until an answer stands.

No solver's status is taken for evidence. A value stands only if it is near a feasible point of
each side: the structured solver's, or the closed form's where that gives the true value.
"""

import dataclasses
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pepit_hinv.methods.method import Method
from pepit_hinv.pep import solvers
from pepit_hinv.pep.problem import Solution, solve_worst_case
from pepit_hinv.pep.solvers import STRUCTURED, WRAPPER_NAME, Attempt
from pepit_hinv.sdp.solver import Watcher

_OBSTACLES = {
    "out_of_range": "is too large or too small for a solver",
    "ill_conditioned": "is lost in floating point, because large terms of the steps cancel, as "
    "they do when γ^N is tiny; `prove` works from the exact steps",
    "inconsistent": "was not sought, because the method's iterates differ from those of its H",
}


class Outcome(NamedTuple):
    """A solution, and why it does not stand if it does not."""

    solution: Solution
    doubt: str | None


class Question(NamedTuple):
    """An SDP. `where` names it in messages. The solver is told only the method and ε."""

    method: Method
    epsilon: float
    where: str = ""
    #: The true value, if the closed form gives it.
    known: float | None = None
    #: What else is amiss with a solution that has a value.
    fault: Callable[[Solution], str | None] = lambda solution: None


def settle(question: Question, plan: Sequence[Attempt], watcher: Watcher | None) -> Outcome:
    """The first answer that stands, or else the last."""
    method, epsilon = question.method, question.epsilon
    bounds = None
    for attempt in plan:
        found = solve_worst_case(method, epsilon, attempt, watcher)
        if found.value is not None and found.bounds is None and question.known is None:
            (referee,) = solvers.attempts(method.N, STRUCTURED, None, WRAPPER_NAME)
            bounds = bounds or solve_worst_case(method, epsilon, referee, watcher).bounds
            found = dataclasses.replace(found, bounds=bounds)
        outcome = _judged(question, found)
        if outcome.doubt is None:
            break
    return outcome


def _judged(question: Question, found: Solution) -> Outcome:
    where, known, value = question.where, question.known, found.value
    solver, tolerance = found.attempt.solver, found.attempt.value_tolerance
    lower, upper = found.bounds or (0.0, float("inf"))
    reached = f"the worst case is between {max(lower, 0):.10g} and {upper:.10g}"
    if found.status in _OBSTACLES:
        return Outcome(found, f"the worst case{where} {_OBSTACLES[found.status]}")
    if value is None:
        failure = f"{solver} did not converge{where} (status {found.status})"
        failure += f": {reached}" if found.bounds else ""
        return Outcome(found, f"{failure}; try more iterations, another solver, or `prove`")
    if known is not None and not abs(excess := value / known - 1) <= tolerance:
        doubt = (
            f"the SDP's value{where}, {value:.10g}, disagrees with the closed form's "
            f"{known:.10g} by {excess:+.1e}"
        )
    elif known is None and not upper * (1 - tolerance) <= value <= lower * (1 + tolerance):
        doubt = f"{solver} gave {value:.10g}{where}, which is not borne out to {tolerance:g}: "
        doubt += reached
    else:
        return Outcome(found, question.fault(found))
    return Outcome(dataclasses.replace(found, value=None, status="optimal_inaccurate"), doubt)
