"""Lower bounds from instances in floats, rounded to decimals that the checker accepts."""

import math
from collections.abc import Callable, Iterable

import gmpy2
import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs import decimals
from pepit_hinv.proofs.bounds import LowerBound
from pepit_hinv.proofs.goal import Goal
from pepit_hinv.sdp.bracket import joined
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.theory.numbers import Array, Scalar

_long_floats = np.frompyfunc(gmpy2.mpfr, 1, 1)
_nearest = np.frompyfunc(decimals.nearest, 2, 1)
#: The bits in which an instance is formed before it is rounded to at most 60 digits.
_PRECISION = 512


def from_rotation(
    goal: Goal,
    formulation: Formulation,
    shrink: float,
    digits: Iterable[int],
    target: Scalar = 0,
) -> LowerBound | None:
    """Return the run on the formulation's worst rotation of the plane, or None if it fails.

    The rotation is multiplied by 1 − `shrink`, which pays for rounding its residuals. They get the
    first of the lengths `digits` for which the bound is at least `target`.
    """
    cos = mpq(math.cos(formulation.worst_angle))
    sin = mpq(math.sin(formulation.worst_angle))
    if sin <= 1e-9:  # on the line, the instance needs only one dimension
        cos, sin = mpq(round(cos)), mpq(0)
    # (1 + x²)/2 ≥ x, so this is at most 1/√(cos² + sin²), without the root.
    normaliser = 2 / (1 + cos * cos + sin * sin)
    modulus = goal.claim.gamma * (1 - mpq(shrink)) * normaliser
    to_residual = np.eye(2, dtype=int) - modulus * np.array([[cos, -sin], [sin, cos]])

    def rounded(step: Scalar) -> tuple[Array, Array]:
        return _run(
            goal.H, np.array([mpq(1), mpq(0)]), lambda _, y: _nearest(to_residual @ y, step)
        )

    return _first_accepted(goal, rounded, formulation.residual_sizes.min(), digits, target)


def from_factor(
    goal: Goal,
    formulation: Formulation,
    factor: Array,
    digits: Iterable[int],
    target: Scalar = 0,
) -> LowerBound | None:
    """Return the run on a strictly feasible factor of the formulation's program, or None.

    `digits` and `target` are as for `from_rotation`.
    """
    n = len(formulation.sizes)  # the leaves that the run is made of
    triangle = joined(factor[:n])
    points, images = (X[:, :n] for X in formulation.vectors)
    with gmpy2.context(precision=_PRECISION):
        leaves = _long_floats(triangle * np.copysign(1, triangle.diagonal()))
        by_node = [_combination(row, leaves) for row in points - images]
    residuals = [by_node[node] for node in formulation.nodes]

    def rounded(step: Scalar) -> tuple[Array, Array]:
        return _run(goal.H, _nearest(leaves[0], step), lambda k, _: _nearest(residuals[k], step))

    return _first_accepted(goal, rounded, min(formulation.sizes.min(), 1), digits, target)


def _combination(weights: Array, vectors: Array) -> Array:
    """weights @ vectors, without the work of the weights that are zero."""
    used = np.flatnonzero(weights)
    return np.asarray(weights[used] @ vectors[used])


def _run(H: Array, y0: Array, residual: Callable[[int, Array], Array]) -> tuple[Array, Array]:
    """The iterates, and the residuals that `residual(k, y_k)` gives for them."""
    points = np.empty((len(H) + 1, len(y0)), dtype=object)
    residuals = np.empty_like(points)
    points[0] = y0
    residuals[0] = residual(0, y0)
    for k, row in enumerate(H, 1):
        points[k] = points[k - 1] - _combination(row, residuals)
        residuals[k] = residual(k, points[k])
    return points, residuals


def _first_accepted(
    goal: Goal,
    rounded: Callable[[Scalar], tuple[Array, Array]],
    size: float,
    digits: Iterable[int],
    target: Scalar,
) -> LowerBound | None:
    """The first run that reaches `target` and passes the checker.

    `rounded(step)` gives a run in multiples of `step`, and `size` is that of its least vector.
    """
    for count in digits:
        points, residuals = rounded(decimals.unit(size, count))
        y0 = points[0]
        if not y0.any():
            continue
        reached = goal.reached(points, residuals)
        if reached == 0 or decimals.rounded_down(reached) < target:
            continue
        used = np.flatnonzero(np.vstack([y0, residuals]).astype(bool).any(axis=0))
        value = decimals.rounded_down(reached)
        bound = LowerBound(value, y0[used].tolist(), residuals[:, used].tolist())
        if bound.fault(goal.claim) is None:
            return bound
    return None
