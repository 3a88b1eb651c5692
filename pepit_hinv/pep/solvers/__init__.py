"""The solvers, one a file, and which of them `verify` tries."""

from dataclasses import dataclass
from importlib import import_module

from cvxpy.reductions.solvers.defines import INSTALLED_SOLVERS, SOLVER_MAP_CONIC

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
#: Up to these N, at γ = 1 and at γ < 1, SCS is about as quick on an optimal method as our own.
_MOST_SCS_N = 36
_MOST_CONTRACTIVE_SCS_N = 12
#: SCS seldom needs more iterations there, so after these the next solver takes over.
_FIRST_SCS_ITERATIONS = 3000
#: Past these N, SCS and Clarabel take many minutes, and are not tried as a last resort.
_MOST_LAST_SCS_N = 64
_MOST_CLARABEL_N = 48
#: The solvers count their iterations in 32 bits.
_MOST_ITERATIONS = 2**31 - 1


@dataclass(frozen=True)
class Attempt:
    """One way to solve an SDP: a solver's `Profile`, through a wrapper."""

    solver: str
    wrapper: str
    options: Options
    value_tolerance: float
    multiplier_tolerance: float


def named(solver: object) -> Solver:
    """Return the solver with this name, or raise `InputError` if it cannot solve an SDP here."""
    name = str(solver).strip().upper()
    if name in ("SCS", STRUCTURED):  # these are always there
        return _KNOWN[name]
    # Asking CVXPY anew would import JAX, whose hook in the garbage collector can swallow a Ctrl-C.
    installed = INSTALLED_SOLVERS
    usable = [other for other in installed if _takes_sdp(other)]
    if name not in usable:
        fault = "cannot solve an SDP" if name in installed else "is not installed"
        names = ", ".join([*usable, STRUCTURED.lower()])
        raise InputError(f"The solver {name} {fault}. The SDP solvers installed are {names}.")
    found = _KNOWN.get(name, Solver(name))
    obstacle = found.fault()
    if obstacle:
        raise InputError(f"The solver {name} cannot be used: {obstacle} Name another, or none.")
    return found


def _takes_sdp(name: str) -> bool:
    cones = getattr(SOLVER_MAP_CONIC.get(name), "SUPPORTED_CONSTRAINTS", ())
    return any("PSD" in cone.__name__ for cone in cones)


def attempts(
    N: int,
    solver: str | None,
    max_iters: int | None,
    wrapper: str,
    optimal: bool = True,
    gamma: float = 1,
) -> list[Attempt]:
    """Return what to try, in order, on the SDP of a method with N evaluations.

    `optimal` and `gamma` say only which solver is likely to be quick. A solver that is named is
    the only one used, and `max_iters` leaves only the first.
    """
    if wrapper not in (WRAPPER_NAME, "cvxpy"):
        raise InputError(f"The wrapper must be {WRAPPER_NAME!r} or 'cvxpy', not {wrapper!r}.")
    if solver is not None:
        return _attempts(named(solver), wrapper, max_iters)
    first, *others = _default_order(N, wrapper, optimal, gamma)
    if max_iters is not None:
        return _attempts(_KNOWN[first], wrapper, max_iters, DEFAULT_TOLERANCE)
    limit = _FIRST_SCS_ITERATIONS if first == "SCS" and others else None
    plan = _attempts(_KNOWN[first], wrapper, limit, DEFAULT_TOLERANCE)
    for name in others:
        plan += _attempts(_KNOWN[name], wrapper, None, DEFAULT_TOLERANCE)
    return plan


def _default_order(N: int, wrapper: str, optimal: bool, gamma: float) -> list[str]:
    if wrapper == "cvxpy":
        return ["SCS", "CLARABEL"] if N <= _MOST_CLARABEL_N else ["SCS"]
    most_scs = _MOST_SCS_N if gamma == 1 else _MOST_CONTRACTIVE_SCS_N
    if optimal and most_scs >= N:
        return ["SCS", STRUCTURED]
    if optimal and N <= _MOST_LAST_SCS_N:
        return [STRUCTURED, "SCS"]
    return [STRUCTURED]


def _attempts(
    solver: Solver, wrapper: str, max_iters: int | None, loosest: float = 1.0
) -> list[Attempt]:
    """Return an attempt for each profile, with no value tolerance above `loosest`."""
    if solver.name == STRUCTURED and wrapper != WRAPPER_NAME:
        raise InputError(f"The structured solver needs our wrapper, {WRAPPER_NAME!r}.")
    extra = dict(solver.defaults)
    if max_iters is not None:
        count = min(whole_number(max_iters, "max_iters"), _MOST_ITERATIONS)
        if solver.limited is None:
            raise InputError(f"An iteration limit cannot be set for {solver.name}. Leave it out.")
        extra |= solver.limited(count)
    return [
        Attempt(
            solver.name,
            wrapper,
            options=profile.options | extra,
            value_tolerance=min(profile.value_tolerance, loosest),
            multiplier_tolerance=profile.multiplier_tolerance,
        )
        for profile in solver.profiles
    ]
