"""Multipliers to full precision, where the dual matrix is a single square.

There an inequality may be tight and have a zero multiplier too, so that an interior-point method
finds the multipliers to only half its digits. But it shows which are zero, and the others then
follow from Gauss–Newton steps on "the dual matrix has rank one".
"""

import numpy as np

from pepit_hinv.sdp.newton import twice_inner
from pepit_hinv.sdp.program import Array, Program, row_norms

_GAUSS_NEWTON_STEPS = 3
#: With more nonzero multipliers than this, polishing would outlast the solve.
_MOST_ROWS = 1000
#: How near to rank one the dual matrix must be, relatively, before and after polishing.
_NEAR_BEFORE = 1e-4
_NEAR_AFTER = 1e-8
#: The relative distance at which the curve of rank one is probed for its slope.
_PROBE = 1e-5
#: A share this small beside the largest is as good as zero.
_NEGLIGIBLE = 1e-9


def single_square(matrix: Array, tolerance: float) -> Array | None:
    """Return the s for which the matrix is s sᵀ, to this relative tolerance, or None."""
    values, vectors = np.linalg.eigh(matrix)
    if not np.abs(values[:-1]).max(initial=0) <= tolerance * values[-1]:
        return None
    return np.asarray(vectors[:, -1] * np.sqrt(values[-1]))


def polished(program: Program, multipliers: Array) -> Array | None:
    """Return nearby multipliers, most of them zero, whose dual matrix is one square, or None."""
    rows = np.flatnonzero(multipliers)
    part = program.part(rows)
    if single_square(part.dual_matrix(multipliers[rows]), _NEAR_BEFORE) is None:
        return None
    shares = multipliers[rows] * row_norms(part.U) * row_norms(part.V)
    rows = rows[_support(shares)]
    if len(rows) > _MOST_ROWS:
        return None
    part = program.part(rows)
    try:
        # Those of rank one lie on a curve, and the least bound is where its slope is zero.
        weights, tangent = _projected(part, multipliers[rows])
        other, ahead = _projected(part, weights + _PROBE * tangent)
        share = (part.b @ tangent) / (part.b @ (tangent - ahead))
        weights, _ = _projected(part, weights + share * (other - weights))
    except np.linalg.LinAlgError:
        return None
    if not weights.min() >= 0 or single_square(part.dual_matrix(weights), _NEAR_AFTER) is None:
        return None
    return program.padded(weights, rows)


def _support(shares: Array) -> Array:
    """The places of the shares above the widest gap between them."""
    order = np.argsort(-shares)
    ranked = np.maximum(np.r_[shares[order], 0], _NEGLIGIBLE * shares.max())
    last_above = np.argmax(ranked[:-1] / ranked[1:])
    return order[: last_above + 1]


def _projected(part: Program, weights: Array) -> tuple[Array, Array]:
    """The nearest weights with rank one, and the direction, as long as they, that keeps it."""
    for _ in range(_GAUSS_NEWTON_STEPS):
        values, vectors = np.linalg.eigh(part.dual_matrix(weights))
        # Every eigenvalue but the largest should vanish, so work across its eigenvector.
        across = part.rebased(vectors[:, :-1])
        normal = twice_inner(across.U, across.V, across.U, across.V) / 2
        scale = 1 / np.sqrt(normal.diagonal())
        # The normal equations have one null vector, the first axis, which runs along the curve.
        levels, axes = np.linalg.eigh(normal * np.outer(scale, scale))
        misses = axes.T @ (scale * across.products(np.diag(values[:-1])))
        weights = weights + scale * (axes[:, 1:] @ (misses[1:] / levels[1:]))
    tangent = scale * axes[:, 0]
    return weights, tangent * (weights @ weights) / (tangent @ weights)
