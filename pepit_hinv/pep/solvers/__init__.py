"""The solvers, one a file, and which of them `verify` tries."""

from dataclasses import dataclass
from importlib import import_module

import cvxpy
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

from pepit_hinv.errors import InputError
from pepit_hinv.pep.solvers.base import Options, Solver
from pepit_hinv.theory.numbers import whole_number

_FILES = (
    "clarabel",
    "cvxopt",
    "mosek",
    "scs",
    "structured",
)
_KNOWN: dict[str, Solver] = {
    file.upper(): import_module(f"{__name__}.{file}").SOLVER for file in _FILES
}
STRUCTURED = "STRUCTURED"
#: PEPit takes a wrapper only under the name of a module that can be imported.
WRAPPER_NAME = "pepit_hinv"

#: Whatever solver gave it, a value by default is this accurate or is not reported.
DEFAULT_TOLERANCE = 1e-6
#: To these N, SCS is the quicker on an optimal method. It seldom needs these iterations there.
_MOST_SCS_N, _MOST_CONTRACTIVE_SCS_N, _FIRST_SCS_ITERATIONS = 36, 12, 3000
#: Past these N, the two take many minutes.
_MOST_LAST_SCS_N, _MOST_CLARABEL_N = 64, 48


@dataclass(frozen=True)
class Attempt:
    """One way to solve an SDP: a solver's `Profile`, through a wrapper."""

    solver: str
    wrapper: str
    options: Options
    value_tolerance: float
    multiplier_tolerance: float


def named(solver: object) -> Solver:
    """The solver with this name, if it can be used here for semidefinite constraints."""
    name = str(solver).strip().upper()
    if name in ("SCS", STRUCTURED):
        return _KNOWN[name]

    def takes_sdp(name: str) -> bool:
        cones = getattr(SOLVER_MAP_CONIC.get(name), "SUPPORTED_CONSTRAINTS", ())
        return any("PSD" in cone.__name__ for cone in cones)

    installed = cvxpy.installed_solvers()
    if name not in installed or not takes_sdp(name):
        fault = "cannot solve an SDP" if name in installed else "is not installed"
        usable = ", ".join([*filter(takes_sdp, installed), STRUCTURED.lower()])
        raise InputError(f"The solver {name} {fault}. The SDP solvers installed are {usable}.")
    found = _KNOWN.get(name) or Solver(name)
    if obstacle := found.fault():
        raise InputError(f"The solver {name} cannot be used: {obstacle} Name another, or none.")
    return found


def attempts(
    N: int,
    solver: str | None,
    max_iters: int | None,
    wrapper: str,
    optimal: bool = True,
    gamma: float = 1,
) -> list[Attempt]:
    """What to try, in order, until an answer stands.

    `optimal` and `gamma` say only which is likely to be quickest. A solver that is named is the
    only one used, and `max_iters` leaves only the first.
    """
    if wrapper not in (WRAPPER_NAME, "cvxpy"):
        raise InputError(f"The wrapper must be {WRAPPER_NAME!r} or 'cvxpy', not {wrapper!r}.")
    if solver is not None:
        return _attempts(named(solver), wrapper, max_iters)
    scs, structured, clarabel = (_KNOWN[name] for name in ("SCS", STRUCTURED, "CLARABEL"))
    most_scs = _MOST_SCS_N if gamma == 1 else _MOST_CONTRACTIVE_SCS_N
    if wrapper == "cvxpy":
        order = [scs] + [clarabel] * (N <= _MOST_CLARABEL_N)
    elif optimal and most_scs >= N:
        order = [scs, structured]
    else:
        order = [structured] + [scs] * (optimal and N <= _MOST_LAST_SCS_N)
    plan = []
    for chosen in order if max_iters is None else order[:1]:
        followed = chosen is scs and chosen is not order[-1] and max_iters is None
        limit = _FIRST_SCS_ITERATIONS if followed else max_iters
        plan += _attempts(chosen, wrapper, limit, DEFAULT_TOLERANCE)
    return plan


def _attempts(
    solver: Solver, wrapper: str, max_iters: int | None, loosest: float = 1.0
) -> list[Attempt]:
    if solver.name == STRUCTURED and wrapper != WRAPPER_NAME:
        raise InputError(f"The structured solver needs our wrapper, {WRAPPER_NAME!r}.")
    extra = dict(solver.defaults)
    if max_iters is not None:
        count = min(whole_number(max_iters, "max_iters"), 2**31 - 1)
        if solver.limited is None:
            raise InputError(f"An iteration limit cannot be set for {solver.name}. Leave it out.")
        extra |= solver.limited(count)
    return [
        Attempt(solver.name, wrapper, options | extra, min(value, loosest), multiplier)
        for options, value, multiplier in solver.profiles
    ]
