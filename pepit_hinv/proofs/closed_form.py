"""Bounds that need no solver."""

import gmpy2
import numpy as np
from gmpy2 import mpq

from pepit_hinv import limits
from pepit_hinv.proofs import decimals, squares
from pepit_hinv.proofs.bounds import LowerBound, Multipliers, UpperBound
from pepit_hinv.proofs.goal import Goal
from pepit_hinv.sdp.nodes import distinct_iterates, first_iterates
from pepit_hinv.theory import classes, matrices, numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array, Scalar


def signed_shift_bound(goal: Goal) -> LowerBound:
    """Return the run on T(x_1…x_N) = γ(−x_N, x_1, …, x_{N−1}) from y_0 = (1, γ, …, γ^(N−1)).

    Every residual of every H is at least the optimal rate on it. With ε > 0, y_0 is scaled into
    the unit ball.
    """
    N, gamma = goal.N, goal.claim.gamma
    cumulative = matrices.cumulative(goal.H)
    y0 = np.array([gamma**k for k in range(N)])
    if goal.question.epsilon:
        y0 /= decimals.rounded_up(gmpy2.sqrt(y0 @ y0) * (1 + mpq(1, 10**15)))
    points = numbers.zeros((N, N), exact=True)
    residuals = numbers.zeros((N, N), exact=True)
    for k in range(N):
        y = points[k] = y0 - cumulative[k, :k] @ residuals[:k]
        residuals[k] = y - gamma * np.r_[-y[-1], y[:-1]]
        limits.require_exact_work(N**3, numbers.bit_length(y))  # what checking it will cost
    reached = goal.reached(points, residuals)
    value = decimals.rounded_down(reached)
    if value < goal.optimal_rate <= reached:
        value = goal.optimal_rate
    return LowerBound(value, y0.tolist(), residuals.tolist())


def _multipliers(N: int, certificates: Certificates, w: Scalar) -> Multipliers:
    """wλ* between the iterates, and w between the last one and y⋆."""
    between_iterates = [(k, j, w * value) for (k, j), value in certificates.items()]
    return [*between_iterates, (N, 0, w)]


def optimal_bound(goal: Goal, certificates: Certificates) -> UpperBound:
    """Return the paper's bound on an optimal method's last residual, which leaves one square.

    It is the optimal rate at ε = 0, and the linear bound otherwise.
    """
    N, gamma = goal.N, goal.claim.gamma
    multipliers = _multipliers(N, certificates, classes.anchor_weight(N, gamma))
    parts = classes.optimal_square(N, gamma)
    square = parts.last * np.r_[mpq(1), -matrices.cumulative(goal.H)[-1]]
    square[0] += parts.start
    square[-1] += parts.residual
    total = sum(w for _, _, w in multipliers)
    value = classes.optimal_rate(N, gamma) + goal.claim.epsilon * total
    return UpperBound(value, multipliers, [(parts.weight, (-square).tolist())])


def sharp_bound(goal: Goal, certificates: Certificates, digits: int) -> UpperBound:
    """Return the sharp bound on an optimal method's last residual at γ = 1, to so many digits.

    Any w > 1/N leaves the square (Nw − 1)‖r − w y_0/(Nw − 1)‖², and the best w is irrational.
    The bound is flat there, so half of its digits are enough for w.
    """
    N, epsilon = goal.N, goal.claim.epsilon
    total = 1 + sum(certificates.values())
    excess = decimals.rounded_up(gmpy2.rec_sqrt(1 + N * epsilon * total), digits // 2 + 2)
    w = (1 + excess) / N
    value = decimals.rounded_up(w * w / excess + epsilon * w * total, digits)
    square = [w / excess, *[mpq(0)] * (N - 1), mpq(-1)]
    return UpperBound(value, _multipliers(N, certificates, w), [(excess, square)])


def crude_bound(goal: Goal) -> UpperBound | None:
    """Return a bound for any H, from ‖T y_k‖ ≤ ‖y_k‖ alone; or None if it cannot be rounded.

    Write each vector as Σ c_i v_i in v = (y_0, T y_0, T y_1, …). If ‖v_i‖ ≤ m_i, then
    ‖Σ c_i v_i‖² ≤ (Σ |c_i| m_i) Σ |c_i| ‖v_i‖²/m_i. Applied from the last vector of the measure
    backwards, that moves all the weight to y_0. A residual gets 4 where the steps are averages.
    """
    nodes, coefficients = distinct_iterates(goal.H, mpq(1))
    n = len(coefficients)
    identity = np.eye(n, dtype=int).astype(object) * mpq(1)
    points = 0 * identity
    residuals = 0 * identity
    sizes = identity[0].copy()  # the m_i
    for k in range(1, n):
        points[k, :k] = identity[0, :k] + coefficients[k, 1:k] @ residuals[1:k, :k]
        residuals[k] = points[k] - identity[k]
        sizes[k] = decimals.rounded_up(np.abs(points[k]) @ sizes)
        limits.require_exact_work(n**3, numbers.bit_length(points[k]))

    def spread(vector: Array) -> Array:
        """The weights on the ‖v_i‖² that bound the vector's squared norm."""
        return np.asarray((np.abs(vector) @ sizes) * np.abs(vector) / sizes)

    measured = goal.question.measure.vectors(points[nodes], residuals[nodes])
    measure_weights = [mpq(0)] * (len(measured) - 1) + [mpq(1)]
    load = spread(measured[-1])
    spare = (load @ sizes**2) / 10**9  # so that the form is definite, and can be rounded
    firsts = first_iterates(nodes)
    multipliers = []
    for k in range(n - 1, 0, -1):
        weight = decimals.rounded_up(load[k] + spare / sizes[k] ** 2)
        multipliers.append((firsts[k], 0, weight))
        load = load + weight * spread(points[k])
    value = load[0] + spare + goal.claim.epsilon * sum(w for _, _, w in multipliers)
    bound = UpperBound(decimals.rounded_up(value), multipliers, [], measure_weights)
    return squares.completed(goal.claim, bound)
