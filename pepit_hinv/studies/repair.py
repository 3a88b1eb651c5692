"""Levenberg–Marquardt steps that make a factor feasible for a program.

Each step is one Cholesky factorisation on the violated rows alone. SciPy's `least_squares` takes
an SVD of all the rows, and docs/benchmarks.md has the measurement that rules it out.
"""

from collections import defaultdict

import numpy as np
from scipy import linalg

from pepit_hinv.sdp.program import Array, Program, row_norms

_STEPS = 400
#: A repair stops when so many steps have not halved the violations.
_PATIENCE = 40
#: The operations that may be spent on one dimension: a count, which no machine's speed changes.
_WORK = 2e10
#: The violation, in units of its gradient, that is taken for rounding.
_REPAIRED = 1e-13


def gradient_sizes(program: Program, factor: Array) -> Array:
    """Return about the norm of each slack's gradient at the factor. None of them is zero."""
    u, v = row_norms(program.U), row_norms(program.V)
    sizes = u * row_norms(program.V @ factor) + v * row_norms(program.U @ factor)
    return np.asarray(np.maximum(sizes, 1e-8 * u * v + 1e-300))


class Repair:
    """A search for factors whose slacks are zero in the `tight` rows, and nowhere negative.

    The program's rows are scaled by their gradients at `factor`.
    """

    def __init__(self, program: Program, factor: Array, tight: Array) -> None:
        sizes = gradient_sizes(program, factor)
        self._program = Program(program.U / sizes[:, None], program.V, program.b / sizes, program.C)
        self._tight = tight
        self._work: defaultdict[int, float] = defaultdict(float)  # by dimension

    def repaired(self, factor: Array) -> Array:
        """Return the factor after the steps, which may or may not have reached a feasible one."""
        violations = self._violations(factor)
        errors = [float(np.linalg.norm(violations))]
        damping = 1.0
        for _ in range(_STEPS):
            stalled = len(errors) > _PATIENCE and errors[-1] > errors[-_PATIENCE] / 2
            if stalled or self._work[factor.shape[1]] > _WORK or not errors[-1] > _REPAIRED:
                break
            trial = factor + self._step(factor, violations, damping * errors[-1])
            trial_violations = self._violations(trial)
            if np.linalg.norm(trial_violations) < errors[-1]:
                factor, violations = trial, trial_violations
                damping *= 1 / 3
            else:
                damping *= 4
            errors.append(float(np.linalg.norm(violations)))
        return factor

    def _violations(self, factor: Array) -> Array:
        slacks = self._program.slacks(factor)
        return np.where(self._tight, slacks, np.minimum(slacks, 0))

    def _can_afford(self, rows: int, factor: Array) -> bool:
        """Charge a step on so many rows, and say whether the budget still holds."""
        order = min(rows, factor.size)
        dimension = factor.shape[1]
        self._work[dimension] += order**2 * (order / 3 + max(rows, factor.size))
        self._work[dimension] += (30 + 4 * dimension) * self._program.U.size
        return self._work[dimension] <= _WORK

    def _step(self, factor: Array, violations: Array, damping: float) -> Array:
        """The damped Gauss–Newton step, or no step if it cannot be had."""
        rows = np.flatnonzero(self._tight | (violations < 0))
        if not self._can_afford(len(rows), factor):
            return np.zeros_like(factor)
        U, V = self._program.U[rows], self._program.V[rows]
        gradients = U[:, :, None] * (V @ factor)[:, None] + V[:, :, None] * (U @ factor)[:, None]
        J = gradients.reshape(len(rows), -1)

        def solved(normal: Array, right: Array) -> Array:
            damped = normal + max(damping, 1e-14) * np.eye(len(normal))
            return np.asarray(linalg.cho_solve(linalg.cho_factor(damped), right))

        try:
            # The two systems give the same step, so take the smaller.
            if len(rows) < factor.size:
                step = J.T @ solved(J @ J.T, -violations[rows])
            else:
                step = solved(J.T @ J, J.T @ -violations[rows])
        except (linalg.LinAlgError, ValueError):
            return np.zeros_like(factor)
        return np.asarray(step).reshape(factor.shape)
