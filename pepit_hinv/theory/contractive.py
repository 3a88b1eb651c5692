"""The certificates of any H for γ < 1, from its factor F.

docs/contractions.md defines F, and docs/algorithms.md derives the way to it that is taken here.
Row k is divided by u_k, so that the rows sum to 1 exactly when H is invariant. An entry d places
below the diagonal is then about γ^2d, and floats find each to its own size, because no step sums
the columns of H. At γ = 1 the Lyapunov equation is faster, because its rows are sparse.
"""

from typing import NamedTuple

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates, pairs_below_diagonal
from pepit_hinv.theory.linalg import divide
from pepit_hinv.theory.numbers import Array, Scalar

#: What rounding, or printing to 15 decimals, may have done to an entry of a float H.
_NOISE = 1e-14
#: Below this γ, a float near 1 on H's diagonal has too few digits of its distance γ² from 1.
_LEAST_GAMMA = 1e-3


class _ScaledFactor(NamedTuple):
    """The factor F, with row k divided by u_k."""

    rows: Array
    #: The multiple of y_0 by which each equation of the method misses. It is zero in rationals.
    defects: Array


def contractive_certificates(H: Array, gamma: Scalar) -> Certificates | None:
    """Return the nonzero λ*, or None if H is not invariant. γ must be in H's arithmetic.

    Raises `TooLargeError` where rounding alone might explain why a float H is not optimal.
    """
    N = len(H) + 1
    with np.errstate(all="ignore"):
        factor = _scaled_factor(H, gamma)
        if factor is None:
            return None
        classes.require_float_range(2 * N, gamma)
        u = np.array([gamma**-k for k in range(N)])
        gram = _lower_gram(factor.rows * u[:, None])
        scaled_V = classes.geometric_sum(N, gamma**2)  # V/u_N²
        if numbers.is_exact(H):
            nonzero: Array | None = gram.astype(bool)
        else:
            nonzero = _nonzero_in_floats(gram / u**2, factor.defects * u, u, scaled_V)
    if nonzero is None:
        return None
    scale = gamma ** (N - 2) / scaled_V  # 1/(γ^N V)
    return {(k, j): -scale * gram[k - 1, j - 1] for k, j in pairs_below_diagonal(nonzero)}


def _scaled_factor(H: Array, gamma: Scalar) -> _ScaledFactor | None:
    """Find the factor from its last row upwards, or return None if H is not invariant.

    The iterates Y and images Z satisfy (I + M) Y = e_1 y_0 + H̃ Z, and so Y = b y_0 + B Z with
    B = (I + M)⁻¹ H̃. Invariance gives the last row, and each other row is the next one times B.
    """
    N = len(H) + 1
    exact = numbers.is_exact(H)
    classes.require_powers(N, gamma, N**2)
    M = numbers.zeros((N, N), exact)
    M[1:, :-1] = H
    M[range(1, N), range(N - 1)] -= 1

    F = numbers.zeros((N, N), exact)
    F[-1, -1] += 1
    last_row_of_B = divide(F[-1].copy(), M)[1:] @ H
    F[-1, :-1] -= gamma**2 * last_row_of_B
    F[-1] *= classes.geometric_sum(N, gamma**2)

    defects = numbers.zeros(N, exact)
    for k in range(N - 1, -1, -1):
        row = F[k, : k + 1]
        tolerance = 0 if exact else limits.TOLERANCE * min(float(abs(row).max()), N)
        if not abs(row.sum() - 1) <= tolerance:  # a NaN fails too
            return None
        if exact:
            limits.require_exact_work(N**3, numbers.bit_length(row))
        quotient = divide(row.copy(), M[: k + 1, : k + 1])
        defects[k] = quotient[0]
        if k > 0:
            F[k - 1, :k] = quotient[1:] @ H[:k, :k]
    defects[0] -= 1  # F b should be e_1
    return _ScaledFactor(F, defects)


def _lower_gram(F: Array) -> Array:
    """Return the lower triangle of FᵀF."""
    gram = 0 * F
    for k in range(len(F)):
        gram[k, : k + 1] = F[k:, k] @ F[k:, : k + 1]
    return gram


def _nonzero_in_floats(gram: Array, defects: Array, u: Array, scaled_V: float) -> Array | None:
    """Mark the entries of FᵀF that are not zero, or return None if H is clearly not invariant.

    Column j of `gram` comes divided by u_j², so that one tolerance fits all the columns.
    """
    N = len(gram)
    tolerance = limits.TOLERANCE * min(np.diag(gram).max(), scaled_V**3)
    # H is optimal if none of these is positive: minus each certificate, and last the defects.
    faults = np.column_stack([np.tril(gram, -1), abs(defects)])
    noise = _NOISE * N * np.column_stack([np.outer(u, 1 / u) ** 2, u])
    beyond_noise = faults > tolerance + noise
    if beyond_noise[:, -1].any():
        return None
    decided = beyond_noise.any() or (faults <= tolerance).all()
    if u[1] > 1 / _LEAST_GAMMA or not decided:
        raise TooLargeError(
            f"Floats cannot tell whether this H is optimal at gamma={1 / u[1]:g} and N={N}: its "
            "proof rests on entries below their rounding. Give H and gamma as fractions."
        )
    return np.asarray(abs(gram) > tolerance)
