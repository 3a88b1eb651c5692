"""A LASSO by Douglas–Rachford splitting, with exact and with inexact inner solves."""

from collections.abc import Callable

import cvxpy as cp
import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse.linalg import cg

import pepit_hinv as ph

N = 256
METHODS = [ph.ohm(N), ph.rdo(N, period=15), ph.fsdm(N), ph.dual_ohm(N), ph.km(N)]
RESTARTED = ph.ohm(N).renamed("restarted ohm")
Operator = Callable[[np.ndarray], np.ndarray]


class Lasso:
    """Minimise ½‖Ax − b‖² + weight ‖x‖₁, for 60 noisy measurements of a sparse x in R^150."""

    def __init__(self) -> None:
        generator = np.random.default_rng(0)
        self.A = generator.normal(size=(60, 150)) / np.sqrt(60)
        values = generator.normal(size=150)
        sparse = np.where(generator.random(150) < 0.1, values, 0)
        self.b = self.A @ sparse + 0.01 * generator.normal(size=60)
        self.weight = 0.02

    def objective(self, x: np.ndarray) -> float:
        """Return the value of the objective at x."""
        return float(np.sum((self.A @ x - self.b) ** 2) / 2 + self.weight * np.abs(x).sum())

    def solve_with_cvxpy(self) -> np.ndarray:
        """Return the minimiser, as an independent solver finds it."""
        x = cp.Variable(self.A.shape[1])
        cost = cp.sum_squares(self.A @ x - self.b) / 2 + self.weight * cp.norm1(x)
        cp.Problem(cp.Minimize(cost)).solve("CLARABEL", tol_gap_abs=1e-11, tol_gap_rel=1e-11)
        return x.value

    def shrink(self, y: np.ndarray, step: float) -> np.ndarray:
        """The proximal map of the ℓ₁ term. At a fixed point y it gives the solution."""
        return np.sign(y) * np.maximum(np.abs(y) - step * self.weight, 0)

    def operator(self, step: float, inner_tolerance: float | None) -> Operator:
        """The product of the two reflections. Averaging it with I, as KM does, is plain DR."""
        matrix = np.eye(self.A.shape[1]) + step * self.A.T @ self.A
        factor = cho_factor(matrix)

        def T(y: np.ndarray) -> np.ndarray:
            z = 2 * self.shrink(y, step) - y
            right = z + step * self.A.T @ self.b
            if inner_tolerance is None:
                return 2 * cho_solve(factor, right) - z
            solution, _ = cg(matrix, right, x0=z, rtol=0, atol=inner_tolerance)
            return 2 * solution - z

        return T


def outcomes(step: float, inner_tolerance: float | None) -> dict[str, tuple[float, float]]:
    """For each method, the exact operator's squared residual and the objective's relative gap."""
    lasso = Lasso()
    best = lasso.objective(lasso.solve_with_cvxpy())
    exact = lasso.operator(step, None)
    T = lasso.operator(step, inner_tolerance)
    found = {}
    for method in [*METHODS, RESTARTED]:
        y = ph.run(method, T, np.zeros(lasso.A.shape[1]), restart=method is RESTARTED).y
        gap = lasso.objective(lasso.shrink(y, step)) / best - 1
        found[method.name] = float(np.sum((y - exact(y)) ** 2)), gap
    return found


def evaluations(T: Operator, y0: np.ndarray) -> tuple[int, int]:
    """The calls of T that restarted OHM and the plain iteration take to a residual of 1e-8."""
    restarted = ph.run(ph.ohm(10**6), T, y0, tol=1e-16, restart=True)
    plain = ph.run(ph.km(10**6), T, y0, tol=1e-16)
    return len(restarted.residuals), len(plain.residuals)


if __name__ == "__main__":
    names = (f"{method.name:>18}" for method in [*METHODS, RESTARTED])
    print(f"{'squared residual, gap':24}", *names)
    for step in (1.0, 20.0):
        for tolerance in (None, 0.3):
            inner_solve = "exact" if tolerance is None else f"CG to {tolerance:g}"
            title = f"step {step:g}, {inner_solve}"
            found = outcomes(step, tolerance).values()
            cells = (f"{residual:10.1e} {gap:7.0e}" for residual, gap in found)
            print(f"{title:24}", *cells)
    print("\nEvaluations to a squared residual of 1e-16")
    for step in (1.0, 20.0):
        restarted, plain = evaluations(Lasso().operator(step, None), np.zeros(150))
        print(f"step {step:g}, exact: {restarted} by restarted OHM, {plain} by the plain iteration")
