"""For each solver, the options that it gets and how far its answers are trusted."""

from dataclasses import dataclass
from typing import Any

from pepit_hinv.errors import InputError
from pepit_hinv.pep.conic import checked_solver
from pepit_hinv.pep.wrapper import WRAPPER_NAME
from pepit_hinv.theory.numbers import whole_number

#: Past this N, Clarabel's dense factorisation takes many minutes.
MAX_FALLBACK_N = 48


@dataclass(frozen=True)
class Attempt:
    """One way to solve an SDP.

    The tolerances are relative: to the value, and to the largest λ*. The SDP is degenerate at a
    vertex, so an interior-point solver's duals have only half the digits of its value.
    """

    solver: str
    wrapper: str
    options: dict[str, Any]
    value_tolerance: float
    multiplier_tolerance: float


def _clarabel(accuracy: float) -> dict[str, Any]:
    return dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), accuracy)


_Profile = tuple[dict[str, Any], float, float]
_PROFILES: dict[str, list[_Profile]] = {
    "SCS": [({"eps_abs": 1e-10, "eps_rel": 1e-10, "max_iters": 20_000}, 1e-7, 1e-6)],
    # Clarabel often stalls just short of 1e-8 on these problems.
    "CLARABEL": [(_clarabel(1e-8), 1e-5, 2e-3), (_clarabel(1e-6), 1e-4, 1e-2)],
}
_ANY_OTHER: list[_Profile] = [({}, 1e-4, 1e-2)]
_ITERATION_OPTIONS = {"SCS": "max_iters", "CLARABEL": "max_iter", "CVXOPT": "max_iters"}
_FIRST_SCS_ITERATIONS = 3000


def attempts(N: int, solver: str | None, max_iters: int | None, wrapper: str) -> list[Attempt]:
    """What to try, in order, until one converges.

    A solver that is named is the only one used. With none named, Clarabel follows where SCS does
    not converge, which is common for methods that are not optimal.
    """
    if wrapper not in (WRAPPER_NAME, "cvxpy"):
        raise InputError(f"The wrapper must be {WRAPPER_NAME!r} or 'cvxpy', not {wrapper!r}.")
    if solver is None and max_iters is None and N <= MAX_FALLBACK_N:
        first = attempts(N, "SCS", _FIRST_SCS_ITERATIONS, wrapper)
        return first + _attempts("CLARABEL", wrapper, {})
    name = checked_solver("SCS" if solver is None else solver)
    if max_iters is None:
        return _attempts(name, wrapper, {})
    limit = min(whole_number(max_iters, "max_iters"), 2**31 - 1)
    if name == "MOSEK":
        return _attempts(name, wrapper, {"mosek_params": {"MSK_IPAR_INTPNT_MAX_ITERATIONS": limit}})
    if name not in _ITERATION_OPTIONS:
        raise InputError(f"An iteration limit cannot be set for {name}. Leave it out.")
    return _attempts(name, wrapper, {_ITERATION_OPTIONS[name]: limit})


def _attempts(solver: str, wrapper: str, extra: dict[str, Any]) -> list[Attempt]:
    return [
        Attempt(solver, wrapper, options | extra, value, multiplier)
        for options, value, multiplier in _PROFILES.get(solver, _ANY_OTHER)
    ]
