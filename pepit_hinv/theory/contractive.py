"""The certificates of any H for γ < 1, from the factor F of its proof.

docs/contractions.md defines F. Here row k is divided by u_k, so that the rows sum to 1 exactly
when H is invariant. An entry d places below the diagonal is then about γ^2d, and each is found
to its own size, as no step sums H's columns. For γ = 1 the Lyapunov equation is faster, because
its rows are sparse.
"""

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.linalg import divide
from pepit_hinv.theory.numbers import Array, Scalar

#: What rounding, or printing to 15 decimals, may have done to an entry of a float H.
_NOISE = 1e-14
#: Below this γ, a float near 1 on H's diagonal has too few digits of its distance γ² from 1.
_LEAST_GAMMA = 1e-3


def contractive_certificates(H: Array, gamma: Scalar) -> Certificates | None:
    """The nonzero λ*, or None if H is not invariant. γ is in H's arithmetic.

    Raises `TooLargeError` where rounding alone might explain why a float H is not optimal.
    """
    N, exact = len(H) + 1, numbers.is_exact(H)
    with np.errstate(all="ignore"):
        if (found := _factor(H, gamma)) is None:
            return None
        classes.require_float_range(2 * N, gamma)
        u = np.array([gamma**-k for k in range(N)])
        F, leak = found[0] * u[:, None], found[1] * u
        P = _lower_gram(F)
        size = classes.geometric_sum(N, gamma**2)
        nonzero = P.astype(bool) if exact else _nonzero(P / u**2, leak, u, size)
    if nonzero is None:
        return None
    scale = gamma ** (N - 2) / size
    pairs = np.argwhere(np.triu(nonzero.T, 1))
    return {(int(k) + 1, int(j) + 1): -scale * P[k, j] for j, k in pairs}


def _factor(H: Array, gamma: Scalar) -> tuple[Array, Array] | None:
    """F, and the multiple of y_0 that each of its equations misses by; None if not invariant.

    The iterates are M Y = e_1 y_0 + H̃ Z, and so Y = b y_0 + B Z. Each row is the next times B.
    """
    N, exact = len(H) + 1, numbers.is_exact(H)
    classes.require_powers(N, gamma, N**2)
    M = numbers.zeros((N, N), exact)
    M[1:, :-1] = H
    M[range(1, N), range(N - 1)] -= 1
    F, leak = numbers.zeros((N, N), exact), numbers.zeros(N, exact)
    F[-1, -1] += 1
    F[-1, :-1] -= gamma**2 * (divide(F[-1].copy(), M)[1:] @ H)
    F[-1] *= classes.geometric_sum(N, gamma**2)
    for k in range(N - 1, -1, -1):
        row = F[k, : k + 1]
        tolerance = 0 if exact else limits.TOLERANCE * min(float(abs(row).max()), N)
        if not abs(row.sum() - 1) <= tolerance:
            return None
        if exact:
            limits.require_exact_work(N**3, numbers.bit_length(row))
        quotient = divide(row.copy(), M[: k + 1, : k + 1])
        leak[k] = quotient[0] - (k == 0)
        F[k - 1, :k] = quotient[1:] @ H[:k, :k]
    return F, leak


def _lower_gram(F: Array) -> Array:
    """The lower triangle of FᵀF."""
    P = 0 * F
    for k in range(len(F)):
        P[k, : k + 1] = F[k:, k] @ F[k:, : k + 1]
    return P


def _nonzero(P: Array, leak: Array, u: Array, size: float) -> Array | None:
    """Where a float P, with each column over its own size, is not zero; None if H leaks."""
    N = len(P)
    tolerance = limits.TOLERANCE * min(np.diag(P).max(), size**3)
    faults = np.column_stack([np.tril(P, -1), abs(leak)])
    noise = _NOISE * N * np.column_stack([np.outer(u, 1 / u) ** 2, u])
    clear = faults > tolerance + noise
    if clear[:, -1].any():
        return None
    if u[1] > 1 / _LEAST_GAMMA or not (clear.any() or (faults <= tolerance).all()):
        raise TooLargeError(
            f"Floats cannot tell whether this H is optimal at gamma={1 / u[1]:g} and N={N}: its "
            "proof rests on entries below their rounding. Give H and gamma as fractions."
        )
    return np.asarray(abs(P) > tolerance)
