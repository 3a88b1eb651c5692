"""The least worst case of any fixed-step method under perturbation, and a method that attains it.

This goes beyond the paper. docs/best-method.md proves that the best method belongs to a family with
two parameters, and that each member's worst case is at most a formula in them. The symbols here are
that page's, with n = N − 1. No power of 1/γ is formed, so nothing overflows at any N.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from pepit_hinv import limits
from pepit_hinv.theory import classes, numbers, robustness
from pepit_hinv.theory.numbers import Array, Number

#: The search for x reaches this factor beyond the range in which the minimum has been seen.
_MARGIN = 10.0
#: Brent's method adds a relative tolerance of 1e-8, and the value's error is about its square.
_TOLERANCE = 1e-14


class Shape(NamedTuple):
    """A member of the family: tan²θ_k = x γ^(2k) for k < N, and tan²θ_N = η² x γ^(2N)."""

    x: float
    eta: float  #: from 0 to 1. Dual-OHM has η = 1 and x = γ^−N.


class Coefficients(NamedTuple):
    """The numbers in the best method's recurrence. Each array has one entry for each step.

    The method keeps two vectors, E and A, which start at zero. With r = y − Ty, a step is

        d = memory · E − step · r,    y += d,    E += share · (r − E),    A += lag · d − share · A.

    The last step also subtracts `pull` · A from d.
    """

    step: Array
    memory: Array
    share: Array
    lag: Array
    pull: float


def least_worst_case(N: int, gamma: Number | str = 1, epsilon: Number | str = 0) -> float:
    """Return the least worst case that any fixed-step method has in a class of operators.

    The class is the T with a fixed point y⋆ and ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε for all x and y. The
    worst case is the largest ‖y − Ty‖² at the last iterate, if ‖y₀ − y⋆‖ ≤ 1. ``robust`` is a
    method that attains the value. For ε > 0 it is the minimum of a formula in two variables, which
    is found numerically in a few milliseconds at any N. That this search finds the global minimum
    is only observed.

    Give ``epsilon`` by name: it comes after ``gamma`` here, as in `prove`, but first in ``robust``.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    gamma : float, Fraction or str, optional
        The factor γ, above 0 and at most 1.
    epsilon : float, Fraction or str, optional
        The perturbation ε, at least 0.

    Returns
    -------
    float
        The least worst case. At ε = 0 it is the optimal rate, which is 4/N² at γ = 1.

    Raises
    ------
    InputError
        If an argument is outside its range.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.least_worst_case(10)
    0.04
    >>> round(ph.theory.least_worst_case(10, epsilon=0.01), 8)
    0.05506373
    """
    N = numbers.whole_number(N, "N")
    limits.require_size(N, limits.MAX_N, "the least worst case")
    factor = float(classes.checked_gamma(gamma))
    perturbation = robustness.checked_epsilon(epsilon)
    if perturbation == 0:
        return float(classes.optimal_rate(N, factor))
    if N == 1:
        reach = 1 + math.sqrt(factor**2 + perturbation)
        return reach * reach
    return guarantee(N, factor, perturbation, best_shape(N, factor, perturbation))


def guarantee(N: int, gamma: float, epsilon: float, shape: Shape) -> float:
    """Return the proved bound on the worst case of the member with this shape, for N ≥ 2."""
    delta = gamma ** (2 * N - 2)
    return epsilon + delta * _excess(delta, _sum_of_squares(N - 1, gamma), gamma, epsilon, shape)


@functools.lru_cache(maxsize=4096)
def best_shape(N: int, gamma: float, epsilon: float) -> Shape:
    """Return the shape with the least `guarantee`, for N ≥ 2 and ε > 0."""
    delta = gamma ** (2 * N - 2)
    G = _sum_of_squares(N - 1, gamma)

    def excess(shape: Shape) -> float:
        return _excess(delta, G, gamma, epsilon, shape)

    def with_best_eta(log_x: float) -> Shape:
        x = math.exp(log_x)
        inside = Shape(x, _minimiser(lambda eta: math.log(excess(Shape(x, eta))), 0, 1))
        return min(inside, Shape(x, 1.0), key=excess)  # Brent's method never tries an end

    # The best x is about 1/√(γ^2N + εG), and up to √G times less where ε is large.
    typical = 1 / math.hypot(gamma**N, math.sqrt(epsilon) * math.sqrt(G))
    low, high = math.log(typical / (_MARGIN * math.sqrt(G))), math.log(typical * _MARGIN)
    return with_best_eta(_minimiser(lambda t: math.log(excess(with_best_eta(t))), low, high))


def coefficients(N: int, gamma: float, shape: Shape) -> Coefficients:
    """Return the numbers with which the member of this shape runs, for N ≥ 2."""
    n = N - 1
    powers = gamma ** (2.0 * np.arange(N))  # γ^2k for k = 0…n
    cosines = 1 / (1 + shape.x * powers)  # cos²θ_k, with a θ_0 that continues the pattern
    last_cosine = 1 / (1 + shape.eta**2 * shape.x * powers[n] * gamma**2)

    # The tail C_k = Σ_{i>k} c_i² is a constant times γ^2k · tails[k].
    tails = _sums_of_squares(N, gamma)[::-1] * cosines + powers[::-1] * last_cosine
    tail_ratio = tails[1:] / tails[:-1]
    kept = gamma**2 * tail_ratio  # C_k/C_{k−1}
    share = (cosines[:-1] / tails[:-1]) * (cosines[1:] / cosines[n])  # 1 − kept, with no cancelling
    remaining = powers[1:] * tails[1:] / tails[0]  # C_k/C_0

    eta = np.ones(n)
    eta[-1] = shape.eta
    scale = 1 - (1 - eta) * remaining
    boost = (1 - gamma**2 * eta) * cosines[:-1] * tail_ratio
    return Coefficients(
        step=(eta * kept + boost) / scale,
        memory=kept * (eta - boost / share) / scale,
        share=share,
        lag=1 - remaining,
        pull=float((1 - shape.eta) * kept[-1] / scale[-1]),
    )


def _excess(delta: float, G: float, gamma: float, epsilon: float, shape: Shape) -> float:
    """(guarantee − ε)/δ, as a sum of positive terms.

    So floats resolve its minimum even where the guarantee itself rounds to ε.
    """
    x, eta = shape
    u_squared = delta * x * eta**2
    spread = (1 + x) / (G * (1 + gamma**2 * u_squared))
    weight = (1 + u_squared) * spread / (1 + eta * delta * spread) ** 2
    return epsilon * x * eta**2 + weight * ((1 / x + delta) / G + epsilon * (1 - eta))


def _minimiser(function: Callable[[float], float], low: float, high: float) -> float:
    options = {"xatol": _TOLERANCE}
    return float(minimize_scalar(function, bounds=(low, high), method="bounded", options=options).x)


def _sum_of_squares(n: int, gamma: float) -> float:
    """G_n = 1 + γ² + … + γ^(2n−2)."""
    if gamma == 1:
        return float(n)
    return math.expm1(2 * n * math.log(gamma)) / math.expm1(2 * math.log(gamma))


def _sums_of_squares(count: int, gamma: float) -> Array:
    """G_0, …, G_{count−1}."""
    return np.concatenate([[0.0], np.cumsum(gamma ** (2.0 * np.arange(count - 1)))])
