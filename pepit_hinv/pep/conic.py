"""One sparse conic problem, and its solution by SCS directly or by any solver through CVXPY."""

import contextlib
import functools
import math
import warnings
from dataclasses import dataclass
from typing import Any

import cvxpy
import numpy as np
import scs
from scipy import sparse

from pepit_hinv.pep.interrupts import call_cvxpy, call_scs
from pepit_hinv.pep.isolation import muted
from pepit_hinv.theory.numbers import Array

#: SCS's codes, in CVXPY's words.
_SCS_STATUS = {
    1: "optimal",
    2: "optimal_inaccurate",
    -1: "unbounded",
    -6: "unbounded_inaccurate",
    -2: "infeasible",
    -7: "infeasible_inaccurate",
}
#: CVXPY's defaults for SCS, so that changing the wrapper does not change the accuracy.
_SCS_DEFAULTS = {"verbose": False, "eps_abs": 1e-5, "eps_rel": 1e-5}
#: With any other option SCS is reached through CVXPY, which takes, translates or refuses it.
_SCS_OPTIONS = {*_SCS_DEFAULTS, "eps", "max_iters", "alpha", "scale", "normalize"}
#: Up to this size, SCS is quicker with its own factorisation than with MKL's, which it prefers.
_MOST_QDLDL_UNKNOWNS = 70


@dataclass(frozen=True)
class ConicProblem:
    """Minimise cᵀx subject to b − Ax lying in a product of cones.

    The first `zero` entries of b − Ax are zero, and the next `nonnegative` are nonnegative. Then,
    for each order in `semidefinite`, comes the `pack` of a semidefinite matrix.
    """

    A: Any
    b: Array
    c: Array
    zero: int
    nonnegative: int
    semidefinite: list[int]


@dataclass(frozen=True)
class SolverOutput:
    """A solver's status in CVXPY's words, with x and its dual y if it found them."""

    status: str
    x: Array | None = None
    y: Array | None = None


def packed_size(n: int) -> int:
    """Return the number of entries in the triangle of an n×n matrix."""
    return n * (n + 1) // 2


@functools.lru_cache(maxsize=16)
def packing(n: int) -> tuple[Array, Array]:
    """Return each entry's place in the packed vector, and its factor, for a flat n×n matrix."""
    rows, columns = np.triu_indices(n)
    places = np.empty((n, n), dtype=int)
    places[rows, columns] = np.arange(len(rows))
    places[columns, rows] = np.arange(len(rows))
    factors = np.full((n, n), math.sqrt(0.5))
    np.fill_diagonal(factors, 1)
    return places.ravel(), factors.ravel()


def _unpacking_matrix(n: int) -> Any:
    places, factors = packing(n)
    return sparse.csr_array((factors, (np.arange(n * n), places)), shape=(n * n, packed_size(n)))


def pack(matrix: Array) -> Array:
    """Return the triangle of a matrix's symmetric part, scaled so as to keep inner products."""
    return np.asarray(matrix.ravel() @ _unpacking_matrix(len(matrix)))


def unpack(vector: Array, n: int) -> Array:
    """Return the symmetric n×n matrix whose `pack` is this vector."""
    places, factors = packing(n)
    return np.asarray(vector[places] * factors).reshape(n, n)


def warn_inaccurate(detail: str) -> None:
    """Warn in CVXPY's words, so that a filter for its warning holds for ours."""
    warnings.warn(f"Solution may be inaccurate. {detail}", UserWarning, stacklevel=2)


def solve_conic(problem: ConicProblem, solver: str, options: dict[str, Any]) -> SolverOutput:
    """Solve the problem. As in CVXPY, a failure raises `SolverError` and a doubtful end warns."""
    if solver == "SCS" and _SCS_OPTIONS.issuperset(options):
        return _solve_with_scs(problem, options)
    return _solve_with_cvxpy(problem, solver, options)


def _solve_with_scs(problem: ConicProblem, options: dict[str, Any]) -> SolverOutput:
    settings: dict[str, Any] = _SCS_DEFAULTS | options
    if "eps" in settings:
        settings["eps_abs"] = settings["eps_rel"] = settings.pop("eps")
    if len(problem.c) <= _MOST_QDLDL_UNKNOWNS:
        settings["linear_solver"] = "qdldl"
    data = {"A": problem.A, "b": problem.b, "c": problem.c}
    cones = {"z": problem.zero, "l": problem.nonnegative, "s": problem.semidefinite}

    with contextlib.nullcontext() if settings["verbose"] else muted():
        output = call_scs(lambda: scs.SCS(data, cones, **settings).solve())
    status = _SCS_STATUS.get(output["info"]["status_val"])
    if status is None:
        raise cvxpy.SolverError("Solver 'SCS' failed. Try another, or solve with verbose=2.")
    if status.endswith("inaccurate"):
        warn_inaccurate(f"SCS ended with the status {status}. Try more iterations.")
    if not status.startswith("optimal"):
        return SolverOutput(status)
    return SolverOutput(status, output["x"], output["y"])


def _solve_with_cvxpy(problem: ConicProblem, solver: str, options: dict[str, Any]) -> SolverOutput:
    x = cvxpy.Variable(len(problem.c))
    constraints = _cvxpy_constraints(problem, x)
    program = cvxpy.Problem(cvxpy.Minimize(problem.c @ x), constraints)
    call_cvxpy(program.solve, solver, **options)
    duals = [constraint.dual_value for constraint in constraints]
    if x.value is None or any(dual is None for dual in duals):
        return SolverOutput(program.status)
    y = np.concatenate([pack(dual) if np.ndim(dual) == 2 else np.ravel(dual) for dual in duals])
    return SolverOutput(program.status, x.value, y)


def _cvxpy_constraints(problem: ConicProblem, x: Any) -> list[Any]:
    """Return one constraint for each cone that is not empty, in order."""
    A, b = sparse.csr_array(problem.A), problem.b
    constraints = []
    if problem.zero:
        rows = slice(0, problem.zero)
        constraints.append(A[rows] @ x == b[rows])
    start = problem.zero + problem.nonnegative
    if problem.nonnegative:
        rows = slice(problem.zero, start)
        constraints.append(A[rows] @ x <= b[rows])
    for n in problem.semidefinite:
        rows = slice(start, start + packed_size(n))
        entries = _unpacking_matrix(n) @ (b[rows] - A[rows] @ x)
        constraints.append(cvxpy.reshape(entries, (n, n), order="C") >> 0)
        start = rows.stop
    return constraints
