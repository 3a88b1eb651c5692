"""Lower bounds from instances in floats, rounded to decimals that the checker accepts."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs import decimals
from pepit_hinv.proofs.bounds import Claim, LowerBound
from pepit_hinv.sdp.bracket import joined
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.theory.numbers import Array, Scalar

_exact = np.frompyfunc(mpq, 1, 1)
_nearest = np.frompyfunc(decimals.nearest, 2, 1)


def _checked(claim: Claim, y0: Array, residuals: Array) -> LowerBound | None:
    reached = residuals[-1] @ residuals[-1]
    if not (reached and y0.any()):
        return None
    value = decimals.outward(reached if claim.epsilon else reached / (y0 @ y0), up=False)
    used = np.flatnonzero(np.vstack([y0, residuals]).astype(bool).any(axis=0))
    bound = LowerBound(value, y0[used].tolist(), residuals[:, used].tolist())
    return None if bound.fault(claim) else bound


def _first(
    attempt: Callable[[Scalar], LowerBound | None],
    size: float,
    digits: Iterable[int],
    least: Scalar,
) -> LowerBound | None:
    bounds = (attempt(decimals.unit(size, count)) for count in digits)
    return next((bound for bound in bounds if bound and bound.value >= least), None)


def from_rotation(
    claim: Claim, formulation: Formulation, shrink: float, digits: Iterable[int], least: Scalar = 0
) -> LowerBound | None:
    """The worst rotation of the plane, times 1 − `shrink`, which pays for rounding its residuals.

    They get the first of these lengths that gives at least `least`.
    """
    cos, sin = map(mpq, (math.cos(formulation.worst_angle), math.sin(formulation.worst_angle)))
    cos, sin = (cos, sin) if sin > 1e-9 else (mpq(round(cos)), mpq(0))
    modulus = claim.gamma * (1 - mpq(shrink)) * 2 / (1 + cos * cos + sin * sin)
    displacement = np.eye(2, dtype=int) - modulus * np.array([[cos, -sin], [sin, cos]])

    def attempt(step: Scalar) -> LowerBound | None:
        y = y0 = np.array([mpq(1), mpq(0)])
        residuals = np.empty((claim.N, 2), dtype=object)
        for k, row in enumerate([*claim.H, []]):
            residuals[k] = _nearest(displacement @ y, step)
            y = y - np.array(row, dtype=object) @ residuals[: len(row)]
        return _checked(claim, y0, residuals)

    return _first(attempt, formulation.residual_sizes.min(), digits, least)


def from_factor(
    claim: Claim, formulation: Formulation, factor: Array, digits: Iterable[int], least: Scalar = 0
) -> LowerBound | None:
    """A strictly feasible factor of the formulation's program, as `from_rotation` takes its own."""
    points, images = formulation.vectors
    leaves = joined(factor)
    leaves = _exact(leaves * np.copysign(1, leaves.diagonal()))
    residuals = np.array([row[: i + 1] @ leaves[: i + 1] for i, row in enumerate(points - images)])[
        formulation.nodes
    ]

    def attempt(step: Scalar) -> LowerBound | None:
        return _checked(claim, _nearest(leaves[0], step), _nearest(residuals, step))

    return _first(attempt, min(formulation.sizes.min(), 1), digits, least)
