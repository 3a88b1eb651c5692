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
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC
from scipy import sparse

from pepit_hinv.errors import InputError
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
_SCS_DEFAULTS = {"eps_abs": 1e-5, "eps_rel": 1e-5}
#: Options that CVXPY takes or translates, and that SCS itself would refuse.
_CVXPY_ONLY = {
    "warm_start",
    "solver_verbose",
    "canon_backend",
    "ignore_dpp",
    "enforce_dpp",
    "use_quad_obj",
    "use_indirect",
}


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
class ConicSolution:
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


def checked_solver(solver: object) -> str:
    """The solver's name in capitals, if it is installed and takes semidefinite constraints."""
    name = str(solver).strip().upper()
    if name == "SCS":
        return name

    def takes_sdp(name: str) -> bool:
        cones = getattr(SOLVER_MAP_CONIC.get(name), "SUPPORTED_CONSTRAINTS", ())
        return any("PSD" in cone.__name__ for cone in cones)

    installed = cvxpy.installed_solvers()
    if name not in installed or not takes_sdp(name):
        fault = "cannot solve an SDP" if name in installed else "is not installed"
        usable = ", ".join(filter(takes_sdp, installed))
        raise InputError(f"The solver {name} {fault}. The SDP solvers installed are {usable}.")
    return name


def solve_conic(problem: ConicProblem, solver: str, options: dict[str, Any]) -> ConicSolution:
    if solver == "SCS" and _CVXPY_ONLY.isdisjoint(options):
        return _solve_with_scs(problem, options)
    return _solve_with_cvxpy(problem, solver, options)


def _solve_with_scs(problem: ConicProblem, options: dict[str, Any]) -> ConicSolution:
    settings: dict[str, Any] = {"verbose": False, **_SCS_DEFAULTS}
    if "eps" in options:
        settings |= dict.fromkeys(_SCS_DEFAULTS, options["eps"])
    settings |= {key: options[key] for key in options.keys() - {"eps"}}
    data = {"A": sparse.csc_matrix(problem.A), "b": problem.b, "c": problem.c}
    cones = {"z": problem.zero, "l": problem.nonnegative, "s": problem.semidefinite}
    with contextlib.nullcontext() if settings["verbose"] else muted():
        result = scs.SCS(data, cones, **settings).solve()
    if result["info"]["status_val"] == _SCS_INTERRUPTED:
        raise KeyboardInterrupt  # SCS catches Ctrl-C itself
    status = _SCS_STATUS.get(result["info"]["status_val"], "solver_error")
    if not status.startswith("optimal"):
        return ConicSolution(status)
    return ConicSolution(status, result["x"], result["y"])


def _solve_with_cvxpy(problem: ConicProblem, solver: str, options: dict[str, Any]) -> ConicSolution:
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
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the status says so
            program.solve(solver=solver, **options)
    except cvxpy.SolverError:
        return ConicSolution("solver_error")
    duals = [constraint.dual_value for constraint in constraints]
    if x.value is None or any(dual is None for dual in duals):
        return ConicSolution(program.status)
    y = np.concatenate([pack(dual) if np.ndim(dual) == 2 else np.ravel(dual) for dual in duals])
    return ConicSolution(program.status, x.value, y)
