"""Bounds that need no solver."""

import numpy as np
from gmpy2 import mpq

from pepit_hinv import limits
from pepit_hinv.proofs.inequalities import Inequalities, rounded
from pepit_hinv.proofs.proof import LowerBound, UpperBound
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array


def signed_shift_bound(H: Array) -> LowerBound:
    """The method on T(x_1…x_N) = (−x_N, x_1, …, x_{N−1}) from y_0 = (1, …, 1).

    The last residual's entries always sum to 2, so this gives at least 4/N² for any H.
    """
    L = matrices.cumulative(H)
    N = len(L)
    residuals = numbers.zeros((N, N), exact=True)
    for k in range(N):
        y = numbers.zeros(N, exact=True) + 1
        y[:k] -= L[k, :k] @ residuals[:k, :k]
        residuals[k] = y - np.r_[-y[-1], y[:-1]]
        limits.require_exact_work(N**3, numbers.bit_length(y))  # what checking it will cost
    value = residuals[-1] @ residuals[-1] / N
    value = max(mpq(4, N * N), rounded(value, up=False))
    return LowerBound(value, [mpq(1)] * N, residuals.tolist())


def optimal_bound(N: int, certificates: Certificates) -> UpperBound:
    """The paper's proof: the weights 2λ*/N, and 2/N at y⋆, leave ‖2y_0/N − r_{N−1}‖²."""
    multipliers = [(k, j, 2 * value / N) for (k, j), value in certificates.items()]
    square = [mpq(2, N), *[mpq(0)] * (N - 1), mpq(-1)]
    return UpperBound(mpq(4, N * N), [*multipliers, (N, 0, mpq(2, N))], [square])


def crude_bound(system: Inequalities) -> UpperBound | None:
    """A bound for any H, from ‖T y_k‖ ≤ ‖y_k‖ alone. It is 4 where the steps are averages.

    Write each vector as Σ c_i v_i in v = (y_0, T y_0, T y_1, …). If ‖v_i‖ ≤ m_i, then
    ‖Σ c_i v_i‖² ≤ (Σ |c_i| m_i) Σ |c_i| ‖v_i‖²/m_i. That moves all weight back to y_0.
    """
    n = system.size
    identity = np.eye(n, dtype=int).astype(object) * mpq(1)
    points, residuals, sizes = 0 * identity, 0 * identity, identity[0].copy()
    for k in range(1, n):
        points[k, :k] = identity[0, :k] + system.points[k, 1:k] @ residuals[1:k, :k]
        residuals[k] = points[k] - identity[k]
        sizes[k] = rounded(np.abs(points[k]) @ sizes, up=True)

    def spread(vector: Array) -> Array:
        return np.asarray((np.abs(vector) @ sizes) * np.abs(vector) / sizes)

    load, weights = spread(residuals[system.last]), {}
    spare = (load @ sizes**2) / 10**9  # so that the form is definite, and can be rounded
    for k in range(n - 1, 0, -1):
        weights[k, 0] = rounded(load[k] + spare / sizes[k] ** 2, up=True)
        load = load + weights[k, 0] * spread(points[k])
    return system.upper_bound(load[0] + spare, weights)
