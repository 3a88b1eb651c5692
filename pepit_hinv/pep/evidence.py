"""One SDP, tried with one solver after another until its value passes the checks.

No solver's status is taken for evidence. A value passes only if it is near a primal and a dual
feasible point: the structured solver's, or the closed form's where that gives the true value.
"""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pepit_hinv import limits
from pepit_hinv.methods.method import Method
from pepit_hinv.pep import solvers
from pepit_hinv.pep.doubt import Advice, Doubt
from pepit_hinv.pep.estimate import Estimate
from pepit_hinv.pep.problem import solve_worst_case
from pepit_hinv.pep.solvers import STRUCTURED, WRAPPER_NAME, Attempt
from pepit_hinv.question import Question
from pepit_hinv.sdp.solver import Watcher

#: For each status of an SDP that was not started: what is wrong with the worst case, and advice.
_OBSTACLES: dict[str, tuple[str, tuple[Advice, ...]]] = {
    "out_of_range": ("is too large or too small for a solver", ()),
    "ill_conditioned": (
        "is lost in floating point, because large terms of the steps cancel, as they do when γ^N "
        "is tiny",
        (Advice.PROVE,),
    ),
    "inconsistent": (
        "was not sought, because the method's iterates differ from those of its H",
        (),
    ),
}
#: The bytes for each pair of inequalities that PEPit's own wrapper takes, besides the solver's.
_CVXPY_WRAPPER_BYTES = 280


@dataclass(frozen=True)
class Expectation:
    """What an SDP's value is held against. The solver is told none of it.

    Attributes
    ----------
    where
        Words that tell this SDP from the method's others in a message, such as " at ε=0.01".
    known
        The true value, if the closed form gives it.
    further
        Given an estimate whose value has passed, this says what else is wrong with it, if anything.
    """

    where: str = ""
    known: float | None = None
    further: Callable[[Estimate], Doubt | None] | None = None


def check_sdp_size(N: int) -> None:
    """Raise `TooLargeError` if a method with N evaluations is too long for an SDP."""
    limits.require_size(N, limits.MAX_SDP_N, "an SDP", "`show` gives the closed form without one.")


def check_memory(N: int, attempt: Attempt) -> None:
    """Raise `TooLargeError` if the attempt on a method with N evaluations cannot fit in memory."""
    inequalities = N * (N + 1) // 2 + 1
    needed = solvers.named(attempt.solver).memory(inequalities, N + 1)
    if attempt.wrapper != WRAPPER_NAME:
        needed += _CVXPY_WRAPPER_BYTES * inequalities**2
    limits.require_memory(needed, f"At N={N}, {attempt.solver} through {attempt.wrapper}")


def checked_worst_case(
    method: Method,
    question: Question,
    solver: str | None = None,
    max_iters: int | None = None,
    *,
    where: str = "",
) -> Estimate:
    """Return the SDP's answer to the question, which has either a `value` or a `doubt`.

    The class is the question's, whatever the method's own is. `solver` and `max_iters` are as in
    `verify`, and `where` as in `Expectation`.
    """
    check_sdp_size(method.N)
    plan = solvers.attempts(method.N, solver, max_iters, WRAPPER_NAME, optimal=False)
    check_memory(method.N, plan[0])
    return checked_estimate(method, question, Expectation(where), plan)


def checked_estimate(
    method: Method,
    question: Question,
    expected: Expectation,
    plan: Sequence[Attempt],
    watcher: Watcher | None = None,
) -> Estimate:
    """Return the first estimate of the plan that passes the check, or the last with its doubt."""
    bounds = None
    for attempt in plan:
        found = solve_worst_case(method, question, attempt, watcher)
        if found.value is not None and found.bounds is None and expected.known is None:
            if bounds is None:
                bounds = _structured_bounds(method, question, watcher)
            found = dataclasses.replace(found, bounds=bounds)
        found = _checked(found, expected)
        if found.doubt is None:
            break
    return found


def _structured_bounds(
    method: Method, question: Question, watcher: Watcher | None
) -> tuple[float, float] | None:
    (attempt,) = solvers.attempts(method.N, STRUCTURED, None, WRAPPER_NAME)
    return solve_worst_case(method, question, attempt, watcher).bounds


def _checked(found: Estimate, expected: Expectation) -> Estimate:
    if found.value is None:
        return dataclasses.replace(found, doubt=_why_no_value(found, expected.where))
    doubt = _why_wrong(found.value, found, expected)
    if doubt is not None:
        return dataclasses.replace(found, value=None, status="optimal_inaccurate", doubt=doubt)
    if expected.further is not None:
        return dataclasses.replace(found, doubt=expected.further(found))
    return found


def _why_no_value(found: Estimate, where: str) -> Doubt:
    if found.status in _OBSTACLES:
        obstacle, advice = _OBSTACLES[found.status]
        return Doubt(f"the worst case{where} {obstacle}", advice)
    cause = f"{found.attempt.solver} did not converge{where} (status {found.status})"
    if found.bounds is not None:
        cause += f": {_between(*found.bounds)}"
    return Doubt(cause, (Advice.MORE_ITERATIONS, Advice.ANOTHER_SOLVER, Advice.PROVE))


def _why_wrong(value: float, found: Estimate, expected: Expectation) -> Doubt | None:
    tolerance = found.attempt.value_tolerance
    if expected.known is not None:
        excess = value / expected.known - 1
        if abs(excess) <= tolerance:
            return None
        return Doubt(
            f"the SDP's value{expected.where}, {value:.10g}, disagrees with the closed form's "
            f"{expected.known:.10g} by {excess:+.1e}"
        )
    lower, upper = found.bounds or (0.0, math.inf)
    if upper * (1 - tolerance) <= value <= lower * (1 + tolerance):
        return None
    return Doubt(
        f"{found.attempt.solver} gave {value:.10g}{expected.where}, which is not borne out to "
        f"{tolerance:g}: {_between(lower, upper)}"
    )


def _between(lower: float, upper: float) -> str:
    return f"the worst case is between {max(lower, 0):.10g} and {upper:.10g}"
