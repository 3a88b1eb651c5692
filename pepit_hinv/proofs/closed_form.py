"""Bounds that need no solver."""

import gmpy2
import numpy as np
from gmpy2 import mpq

from pepit_hinv import limits
from pepit_hinv.proofs import decimals, squares
from pepit_hinv.proofs.bounds import Claim, LowerBound, UpperBound
from pepit_hinv.sdp.nodes import distinct_iterates, first_iterates
from pepit_hinv.theory import classes, matrices, numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array, Scalar


def signed_shift_bound(H: Array, claim: Claim) -> LowerBound:
    """The method on T(x_1…x_N) = γ(−x_N, x_1, …, x_{N−1}) from y_0 = (1, γ, …, γ^(N−1)).

    It gives at least the optimal rate for any H. With ε > 0, y_0 is scaled into the unit ball.
    """
    L, N, gamma = matrices.cumulative(H), claim.N, claim.gamma
    y0 = np.array([gamma**k for k in range(N)])
    if claim.epsilon:
        y0 /= decimals.outward(gmpy2.sqrt(y0 @ y0) * (1 + mpq(1, 10**15)), up=True)
    residuals = numbers.zeros((N, N), exact=True)
    for k in range(N):
        y = y0 - L[k, :k] @ residuals[:k]
        residuals[k] = y - gamma * np.r_[-y[-1], y[:-1]]
        limits.require_exact_work(N**3, numbers.bit_length(y))  # what checking it will cost
    value = residuals[-1] @ residuals[-1] / (1 if claim.epsilon else y0 @ y0)
    rate = classes.optimal_rate(N, gamma)
    short = max(decimals.outward(value, up=False), rate if rate <= value else 0)
    return LowerBound(short, y0.tolist(), residuals.tolist())


def _weighted(N: int, certificates: Certificates, w: Scalar) -> list[tuple[int, int, Scalar]]:
    return [*((k, j, w * value) for (k, j), value in certificates.items()), (N, 0, w)]


def optimal_bound(H: Array, claim: Claim, certificates: Certificates) -> UpperBound:
    """The optimal proof: the weights wλ*, and w at y⋆, leave one square. With ε it is linear."""
    N, gamma = claim.N, claim.gamma
    multipliers = _weighted(N, certificates, classes.anchor_weight(N, gamma))
    parts = classes.optimal_square(N, gamma)
    square = parts.last * np.r_[mpq(1), -matrices.cumulative(H)[-1]]
    square[0] += parts.start
    square[-1] += parts.residual
    value = classes.optimal_rate(N, gamma) + claim.epsilon * sum(w for _, _, w in multipliers)
    return UpperBound(value, multipliers, [(parts.weight, (-square).tolist())])


def sharp_bound(claim: Claim, certificates: Certificates, digits: int) -> UpperBound:
    """At γ = 1 any w > 1/N leaves (Nw − 1)‖r − w y_0/(Nw − 1)‖², and the best w is irrational.

    The bound is flat there, so half of its digits are enough for w.
    """
    N, total = claim.N, 1 + sum(certificates.values())
    excess = decimals.outward(gmpy2.rec_sqrt(1 + N * claim.epsilon * total), True, digits // 2 + 2)
    w = (1 + excess) / N
    value = decimals.outward(w * w / excess + claim.epsilon * w * total, True, digits)
    square = [w / excess, *[mpq(0)] * (N - 1), mpq(-1)]
    return UpperBound(value, _weighted(N, certificates, w), [(excess, square)])


def crude_bound(H: Array, claim: Claim) -> UpperBound | None:
    """A bound for any H, from ‖T y_k‖ ≤ ‖y_k‖ alone. It is 4 where the steps are averages.

    Write each vector as Σ c_i v_i in v = (y_0, T y_0, T y_1, …). If ‖v_i‖ ≤ m_i, then
    ‖Σ c_i v_i‖² ≤ (Σ |c_i| m_i) Σ |c_i| ‖v_i‖²/m_i. That moves all weight back to y_0.
    """
    nodes, coefficients = distinct_iterates(H, mpq(1))
    n, firsts = len(coefficients), first_iterates(nodes)
    identity = np.eye(n, dtype=int).astype(object) * mpq(1)
    points, residuals, sizes = 0 * identity, 0 * identity, identity[0].copy()
    for k in range(1, n):
        points[k, :k] = identity[0, :k] + coefficients[k, 1:k] @ residuals[1:k, :k]
        residuals[k] = points[k] - identity[k]
        sizes[k] = decimals.outward(np.abs(points[k]) @ sizes, up=True)
        limits.require_exact_work(n**3, numbers.bit_length(points[k]))

    def spread(vector: Array) -> Array:
        return np.asarray((np.abs(vector) @ sizes) * np.abs(vector) / sizes)

    load, multipliers = spread(residuals[nodes[-1]]), []
    spare = (load @ sizes**2) / 10**9  # so that the form is definite, and can be rounded
    for k in range(n - 1, 0, -1):
        weight = decimals.outward(load[k] + spare / sizes[k] ** 2, up=True)
        multipliers.append((firsts[k], 0, weight))
        load = load + weight * spread(points[k])
    value = load[0] + spare + claim.epsilon * sum(w for _, _, w in multipliers)
    return squares.completed(claim, decimals.outward(value, up=True), multipliers)
