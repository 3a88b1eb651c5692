"""What a user would write without this package."""

import warnings

import cvxpy
import numpy as np
from PEPit import PEP
from PEPit.operators import NonexpansiveOperator

from pepit_hinv.pep.solvers import attempts


def plain_pepit(H: np.ndarray) -> float:
    """Return the worst case on PEPit's own wrapper, with SCS at `verify`'s tolerances."""
    problem = PEP()
    T = problem.declare_function(NonexpansiveOperator)
    fixed, _, _ = T.fixed_point()
    y = problem.set_initial_point()
    problem.set_initial_condition((y - fixed) ** 2 <= 1)
    residuals = []
    for row in H.tolist():
        residuals.append(y - T.gradient(y))
        for h, residual in zip(row, residuals, strict=False):
            y = y - h * residual
    problem.set_performance_metric((y - T.gradient(y)) ** 2)
    options = attempts(len(H) + 1, "SCS", None, "cvxpy")[0].options
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the table shows its error
        return problem.solve(wrapper="cvxpy", solver="SCS", verbose=0, **options)


def pair_forms(H: np.ndarray, gamma: float = 1) -> np.ndarray:
    """Return the matrix of γ²‖Δy‖² − ‖ΔTy‖² for each pair of nodes, flattened into a row.

    The matrices act on the Gram matrix of y_0 and the residuals.
    """
    N = len(H) + 1
    basis = np.eye(N + 1)
    origin = np.zeros(N + 1)
    points = np.vstack([origin, basis[0], basis[0] - np.cumsum(H, axis=0) @ basis[1:N]])
    images = points - np.vstack([origin, basis[1:]])
    k, j = np.triu_indices(N + 1, 1)
    dx, dT = points[k] - points[j], images[k] - images[j]
    forms = gamma**2 * dx[:, :, None] * dx[:, None, :] - dT[:, :, None] * dT[:, None, :]
    return forms.reshape(len(k), -1)


def plain_clarabel(H: np.ndarray, gamma: float = 1, epsilon: float = 0) -> float:
    """Return the worst case by the same SDP in CVXPY, or NaN if Clarabel fails."""
    N = len(H) + 1
    G = cvxpy.Variable((N + 1, N + 1), PSD=True)
    constraints = [G[0, 0] <= 1, pair_forms(H, gamma) @ cvxpy.vec(G, order="C") >= -epsilon]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return cvxpy.Problem(cvxpy.Maximize(G[N, N]), constraints).solve(solver="CLARABEL")
        except cvxpy.SolverError:
            return np.nan


def plain_qics(H: np.ndarray) -> float:
    """Return the worst case by the same SDP in QICS, which must be installed.

    The unknowns are the slacks and then the Gram matrix, which is QICS's standard form.
    """
    import qics

    order = len(H) + 2
    radius = np.zeros(order**2)
    radius[0] = 1
    inequalities = np.vstack([radius, -pair_forms(H)])
    m = len(inequalities)
    b = np.zeros((m, 1))
    b[0] = 1
    c = np.zeros((m + order**2, 1))
    c[-1] = -1
    cones = [qics.cones.NonNegOrthant(m), qics.cones.PosSemidefinite(order)]
    model = qics.Model(c=c, A=np.hstack([np.eye(m), inequalities]), b=b, cones=cones)
    return -float(qics.Solver(model, verbose=0).solve()["p_obj"])
