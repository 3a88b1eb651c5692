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

from pepit_hinv.pep.interrupts import interruptibly
from pepit_hinv.pep.isolation import muted
from pepit_hinv.theory.numbers import Array

_SCS_STATUS = {
    1: "optimal",
    2: "optimal_inaccurate",
    -1: "unbounded",
    -6: "unbounded_inaccurate",
    -2: "infeasible",
    -7: "infeasible_inaccurate",
}
_SCS_INTERRUPTED = -5
#: CVXPY's defaults for SCS, so that changing the wrapper does not change the accuracy.
_SCS_DEFAULTS = {"verbose": False, "eps_abs": 1e-5, "eps_rel": 1e-5}
#: With any other option SCS is reached through CVXPY, which takes, translates or refuses it.
_SCS_OPTIONS = {*_SCS_DEFAULTS, "eps", "max_iters", "alpha", "scale", "normalize"}


@dataclass(frozen=True)
class ConicProblem:
    """Minimise cᵀx with b − Ax in a product of cones, in the order of these fields.

    A semidefinite block holds `pack` of its matrix.
    """

    A: Any
    b: Array
    c: Array
    zero: int
    nonnegative: int
    semidefinite: list[int]


@dataclass(frozen=True)
class SolverOutput:
    """The status is in CVXPY's words. x and its dual y are None where there is no solution."""

    status: str
    x: Array | None = None
    y: Array | None = None


def packed_size(n: int) -> int:
    return n * (n + 1) // 2


@functools.lru_cache(maxsize=16)
def packing(n: int) -> tuple[Array, Array]:
    """For each entry of a flattened n×n matrix, its place in the packed vector and its factor."""
    rows, columns = np.triu_indices(n)
    places = np.empty((n, n), dtype=int)
    places[rows, columns] = places[columns, rows] = np.arange(len(rows))
    return places.ravel(), np.where(np.eye(n), 1, math.sqrt(0.5)).ravel()


def _packing_map(n: int) -> Any:
    places, scales = packing(n)
    return sparse.csr_array((scales, (np.arange(n * n), places)), shape=(n * n, packed_size(n)))


def pack(matrix: Array) -> Array:
    """The triangle of a matrix's symmetric part, scaled to keep inner products, as SCS wants it."""
    n = matrix.shape[-1]
    return np.asarray(matrix.reshape(*matrix.shape[:-2], n * n) @ _packing_map(n))


def unpack(vector: Array, n: int) -> Array:
    places, scales = packing(n)
    return np.asarray(vector[places] * scales).reshape(n, n)


def warn_inaccurate(detail: str) -> None:
    """The words are CVXPY's, so that a filter for its warning holds for ours."""
    warnings.warn(f"Solution may be inaccurate. {detail}", UserWarning, stacklevel=2)


def solve_conic(problem: ConicProblem, solver: str, options: dict[str, Any]) -> SolverOutput:
    """As in CVXPY, a failure raises `cvxpy.SolverError`, and an inaccurate answer warns."""
    if solver == "SCS" and _SCS_OPTIONS.issuperset(options):
        return _solve_with_scs(problem, options)
    return interruptibly(lambda: _solve_with_cvxpy(problem, solver, options))


def _solve_with_scs(problem: ConicProblem, options: dict[str, Any]) -> SolverOutput:
    settings: dict[str, Any] = _SCS_DEFAULTS | options
    if "eps" in settings:
        settings["eps_abs"] = settings["eps_rel"] = settings.pop("eps")
    data = {"A": sparse.csc_matrix(problem.A), "b": problem.b, "c": problem.c}
    cones = {"z": problem.zero, "l": problem.nonnegative, "s": problem.semidefinite}

    with contextlib.nullcontext() if settings["verbose"] else muted():
        result = interruptibly(lambda: scs.SCS(data, cones, **settings).solve())
    if result["info"]["status_val"] == _SCS_INTERRUPTED:
        raise KeyboardInterrupt  # where `interruptibly` cannot take the signal, SCS does
    if (status := _SCS_STATUS.get(result["info"]["status_val"])) is None:
        raise cvxpy.SolverError("Solver 'SCS' failed. Try another, or solve with verbose=2.")
    if status.endswith("inaccurate"):
        warn_inaccurate(f"SCS ended with the status {status}. Try more iterations.")
    if not status.startswith("optimal"):
        return SolverOutput(status)
    return SolverOutput(status, result["x"], result["y"])


def _solve_with_cvxpy(problem: ConicProblem, solver: str, options: dict[str, Any]) -> SolverOutput:
    x = cvxpy.Variable(len(problem.c))
    A = sparse.csr_array(problem.A)
    sizes = [problem.zero, problem.nonnegative, *map(packed_size, problem.semidefinite)]
    constraints = []
    for i, (end, size) in enumerate(zip(np.cumsum(sizes), sizes, strict=True)):
        if not size:
            continue
        image, bound = A[end - size : end] @ x, problem.b[end - size : end]
        if i < 2:
            constraints.append(image <= bound if i else image == bound)
        else:
            n = problem.semidefinite[i - 2]
            matrix = cvxpy.reshape(_packing_map(n) @ (bound - image), (n, n), order="C")
            constraints.append(matrix >> 0)
    program = cvxpy.Problem(cvxpy.Minimize(problem.c @ x), constraints)
    program.solve(solver=solver, **options)
    duals = [constraint.dual_value for constraint in constraints]
    if x.value is None or any(dual is None for dual in duals):
        return SolverOutput(program.status)
    y = np.concatenate([pack(dual) if np.ndim(dual) == 2 else np.ravel(dual) for dual in duals])
    return SolverOutput(program.status, x.value, y)
