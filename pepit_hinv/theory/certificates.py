"""The certificates λ* of any H, and a check of the proof that they make.

At γ = 1 they come from a Lyapunov equation. With A = I/2 + L and E = e_N e_Nᵀ, the equation
P A + Aᵀ P = N E has one solution. H is invariant exactly when P·1 = e_N, and then
λ*_{k,j} = −P_{k,j}. docs/algorithms.md has the proof, and `contractive` handles γ < 1.
"""

from collections.abc import Iterator

import numpy as np

from pepit_hinv import limits
from pepit_hinv.theory import classes, matrices, numbers
from pepit_hinv.theory.construction import Certificates, pairs_below_diagonal
from pepit_hinv.theory.contractive import contractive_certificates
from pepit_hinv.theory.linalg import divide
from pepit_hinv.theory.numbers import Array, Scalar


def solve_lyapunov(H: Array) -> Array:
    """Return the solution P of the Lyapunov equation of any H, in H's arithmetic."""
    rows = list(_rows_from_last(H))
    return np.array(rows[::-1])


def _rows_from_last(H: Array) -> Iterator[Array]:
    """Yield the rows of P from the last to the first, so that a caller can stop early.

    Row j of the equation reads p_j (I + L) = N E_j − Σ_{k>j} L_{k,j} p_k.
    """
    L = matrices.cumulative(H)
    N = len(L)
    exact = numbers.is_exact(H)
    P = numbers.zeros((N, N), exact)
    nonzero = np.zeros((N, N), dtype=bool)
    for j in range(N - 1, -1, -1):
        right_side = -_row_times(L[j + 1 :, j], P[j + 1 :], nonzero[j + 1 :])
        if j == N - 1:
            right_side[j] += N
        P[j] = divide(right_side, L)
        if exact:
            nonzero[j] = P[j]
            bits = numbers.bit_length(P[j, nonzero[j]])
            limits.require_exact_work(4 * N * int(nonzero.sum()), bits)
        yield P[j]


def _row_times(row: Array, matrix: Array, nonzero: Array) -> Array:
    """Return row · matrix. In rationals, only the entries marked as nonzero are visited."""
    if not numbers.is_exact(matrix):
        return np.asarray(row @ matrix)
    product = numbers.zeros(matrix.shape[1], exact=True)
    rows, columns = np.nonzero(nonzero)
    np.add.at(product, columns, row[rows] * matrix[rows, columns])
    return product


def certificates_of(H: Array, gamma: Scalar = 1) -> Certificates | None:
    """Return the nonzero λ* of H in the class γ, or None if H is not invariant there.

    An exact H is judged exactly, and a float H to `limits.TOLERANCE`.
    """
    N = len(H) + 1
    exact = numbers.is_exact(H)
    if gamma != 1 and N > 1:
        return contractive_certificates(H, numbers.converted(gamma, exact))

    rows: list[Array] = []
    tolerance = 0.0
    with np.errstate(all="ignore"):
        for row in _rows_from_last(H):
            if not exact:
                # No certificate of an optimal method has been seen near N², so the cap only
                # keeps a wild H from earning itself a loose tolerance.
                largest = min(np.abs(row).max(), N * N)
                tolerance = max(tolerance, limits.TOLERANCE * largest)
            required_sum = 0 if rows else 1  # P·1 = e_N, and the last row comes first
            if not abs(row.sum() - required_sum) <= tolerance:  # a NaN fails too
                return None
            rows.append(row)
    P = np.array(rows[::-1])
    pairs = pairs_below_diagonal(np.abs(P) > tolerance)
    return {(k, j): -P[k - 1, j - 1] for k, j in pairs}


def negative_laplacian(N: int, certificates: Certificates, exact: bool) -> Array:
    """Return the N×N matrix Λ: the certificates off its diagonal, and Λ·1 = −e_N."""
    Lambda = numbers.zeros((N, N), exact)
    Lambda[-1, -1] -= 1
    for (k, j), value in certificates.items():
        Lambda[k - 1, j - 1] = value
        Lambda[j - 1, k - 1] = value
        Lambda[k - 1, k - 1] -= value
        Lambda[j - 1, j - 1] -= value
    return Lambda


def identity_holds(H: Array, certificates: Certificates, gamma: Scalar = 1) -> bool:
    """Return whether an exact H and these certificates satisfy the optimal proof's identity."""
    if gamma == 1:
        return _nonexpansive_identity_holds(H, certificates)
    return _contractive_identity_holds(H, certificates, numbers.spelled(gamma))


def _nonexpansive_identity_holds(H: Array, certificates: Certificates) -> bool:
    """Check the paper's identity, in O(N) operations for each certificate.

    With g_k half the residual at node k, and x_k the midpoint of that node and its image, it is
    N‖g_N‖² + ⟨g_N, x_N − y_0⟩ + Σ λ_{k,j} ⟨x_k − x_j, g_k − g_j⟩ = 0 for all vectors g.
    """
    midpoints = -2 * matrices.cumulative(H)  # row k is x_k − y_0, in terms of the g_j
    np.fill_diagonal(midpoints, -1)
    form = _laplacian_times(certificates, midpoints)
    form[-1, -1] += len(midpoints)
    return not (form + form.T).any()


def _contractive_identity_holds(H: Array, certificates: Certificates, gamma: Scalar) -> bool:
    """Check the identity of docs/contractions.md, as a quadratic form in y_0 and the residuals."""
    N = len(H) + 1
    limits.require_exact_work(2 * N**3, numbers.bit_length(H))
    one = numbers.ratio(1, 1, exact=True)
    iterates = np.insert(-matrices.cumulative(H), 0, one, axis=1)
    residuals = np.eye(N, N + 1, 1, dtype=int).astype(object)
    images = iterates - residuals

    form = gamma**2 * iterates.T @ _laplacian_times(certificates, iterates)
    form -= images.T @ _laplacian_times(certificates, images)
    form *= classes.anchor_weight(N, gamma)

    square = classes.optimal_square(N, gamma)
    vector = (
        square.residual * residuals[-1] + square.last * iterates[-1] + square.start * iterates[0]
    )
    form += square.weight * np.outer(vector, vector)

    # Take away the other side, τ‖y_0‖² − ‖r‖².
    form[0, 0] -= classes.optimal_rate(N, gamma)
    form[-1, -1] += 1
    return not form.any()


def _laplacian_times(certificates: Certificates, X: Array) -> Array:
    """Return −Λ X for an exact X, without forming Λ."""
    product = numbers.zeros((len(X), X.shape[1]), exact=True)
    product[-1] = X[-1]
    for (k, j), value in certificates.items():
        term = value * (X[k - 1] - X[j - 1])
        product[k - 1] += term
        product[j - 1] -= term
    return product
