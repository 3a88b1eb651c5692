"""The certificates λ* of any H, from a Lyapunov equation, and what they say of H.

With A = I/2 + J H̃ and E = e_N e_Nᵀ, the equation P A + Aᵀ P = N E has one solution. H is
invariant exactly when P·1 = e_N. Then P = −Λ(H), so that λ*_{k,j} = −P_{k,j}. That is for γ = 1;
`contractive` has the other classes.
"""

from collections.abc import Iterator

import numpy as np

from pepit_hinv import limits
from pepit_hinv.theory import classes, matrices, numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.contractive import contractive_certificates
from pepit_hinv.theory.linalg import divide
from pepit_hinv.theory.numbers import Array, Scalar


def solve_lyapunov(H: Array) -> Array:
    """P, for any H."""
    return np.array(list(_rows_from_last(H))[::-1])


def _rows_from_last(H: Array) -> Iterator[Array]:
    # With L = J H̃, row j of the equation is p_j (I + L) = N E_j − Σ_{k>j} L_{k,j} p_k.
    L = matrices.cumulative(H)
    N, exact = len(L), numbers.is_exact(H)
    P, support = numbers.zeros((N, N), exact), np.zeros((N, N), dtype=bool)
    for j in range(N - 1, -1, -1):
        right = -_row_times(L[j + 1 :, j], P[j + 1 :], support[j + 1 :])
        if j == N - 1:
            right[j] += N
        P[j] = divide(right, L)
        if exact:
            support[j] = P[j]
            bits = numbers.bit_length(P[j, support[j]])
            limits.require_exact_work(4 * N * int(support.sum()), bits)
        yield P[j]


def _row_times(row: Array, matrix: Array, support: Array) -> Array:
    """row · matrix. Rationals skip what is outside the matrix's support."""
    if not numbers.is_exact(matrix):
        return np.asarray(row @ matrix)
    product = numbers.zeros(matrix.shape[1], exact=True)
    rows, columns = np.nonzero(support)
    np.add.at(product, columns, row[rows] * matrix[rows, columns])
    return product


def certificates_of(H: Array, gamma: Scalar = 1) -> Certificates | None:
    """The nonzero λ*, or None if H is not invariant. Floats are judged to `limits.TOLERANCE`."""
    N, exact = len(H) + 1, numbers.is_exact(H)
    if gamma != 1 and N > 1:
        return contractive_certificates(H, numbers.converted(gamma, exact))
    rows, tolerance = [], 0.0
    with np.errstate(all="ignore"):
        for row in _rows_from_last(H):
            rows.append(row)
            if not exact:
                # No certificate of an optimal method has been seen near N², so the cap only
                # keeps a wild H from earning itself a loose tolerance.
                tolerance = max(tolerance, limits.TOLERANCE * min(np.abs(row).max(), N * N))
            if not abs(row.sum() - (len(rows) == 1)) <= tolerance:
                return None
    P = np.array(rows[::-1])
    return {
        (int(k) + 1, int(j) + 1): -P[k, j]
        for j, k in np.argwhere(np.triu(np.abs(P.T) > tolerance, 1))
    }


def negative_laplacian(N: int, certificates: Certificates, exact: bool) -> Array:
    """Λ: the certificates off the diagonal, and the diagonal that makes Λ·1 = −e_N."""
    Lambda = numbers.zeros((N, N), exact)
    Lambda[-1, -1] -= 1
    for (k, j), value in certificates.items():
        Lambda[k - 1, j - 1] = Lambda[j - 1, k - 1] = value
        Lambda[k - 1, k - 1] -= value
        Lambda[j - 1, j - 1] -= value
    return Lambda


def identity_holds(H: Array, certificates: Certificates, gamma: Scalar = 1) -> bool:
    """Whether an exact H and these multipliers satisfy the identity of the optimal proof.

    At γ = 1 that is the paper's N‖g_N‖² + ⟨g_N, x_N − y_0⟩ + Σ λ_{k,j} ⟨x_k − x_j, g_k − g_j⟩ = 0
    for all vectors g, which takes O(N) operations for each multiplier.
    """
    if gamma != 1:
        return _contractive_identity_holds(H, certificates, numbers.spelled(gamma))
    X = -2 * matrices.cumulative(H)  # row k: x_k − y_0 in terms of the g_j
    np.fill_diagonal(X, -1)
    form = _weighted(X, certificates)
    form[-1, -1] += len(X)
    return not (form + form.T).any()


def _contractive_identity_holds(H: Array, certificates: Certificates, gamma: Scalar) -> bool:
    """The identity of docs/contractions.md, expanded in y_0 and the residuals."""
    N = len(H) + 1
    limits.require_exact_work(2 * N**3, numbers.bit_length(H))
    Y = np.insert(-matrices.cumulative(H), 0, gamma**0, axis=1)
    Z = Y - np.eye(N, N + 1, 1, dtype=int).astype(object)
    form = gamma**2 * Y.T @ _weighted(Y, certificates) - Z.T @ _weighted(Z, certificates)
    form *= classes.anchor_weight(N, gamma)
    square = classes.optimal_square(N, gamma)
    vector = square.residual * (Y[-1] - Z[-1]) + square.last * Y[-1] + square.start * Y[0]
    form += square.weight * np.outer(vector, vector)
    form[0, 0] -= classes.optimal_rate(N, gamma)
    form[-1, -1] += 1
    return not form.any()


def _weighted(X: Array, certificates: Certificates) -> Array:
    """−Λ X."""
    product = numbers.zeros((len(X), X.shape[1]), exact=True)
    product[-1] = X[-1]
    for (k, j), value in certificates.items():
        term = value * (X[k - 1] - X[j - 1])
        product[k - 1] += term
        product[j - 1] -= term
    return product
