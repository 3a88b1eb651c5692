"""What the H-dual does to certificates. docs/gluing.md proves these formulas for every γ."""

from collections.abc import Mapping

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.certificates import negative_laplacian
from pepit_hinv.theory.construction import Certificates, count_nodes, pairs_below_diagonal
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.linalg import solve
from pepit_hinv.theory.numbers import Array, Number


def lambda_matrix(certificates: Mapping[tuple[int, int], Number]) -> Array:
    """Arrange a method's certificates as the paper's symmetric matrix Λ(H).

    Parameters
    ----------
    certificates : dict
        The nonzero certificates by their pairs (k, j), as ``method.certificates`` gives them.

    Returns
    -------
    numpy.ndarray
        The N×N matrix with the certificates off its diagonal, whose last row sums to −1 and whose
        other rows sum to 0. It holds ``Fraction`` if the certificates do, and otherwise floats.

    Raises
    ------
    InputError
        If ``certificates`` is not a mapping. It is None for a method that is not invariant.
    TooLargeError
        If N is above 8192.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.lambda_matrix(ph.dual_ohm(3).certificates).astype(float)
    array([[-0.5,  0. ,  0.5],
           [ 0. , -1.5,  1.5],
           [ 0.5,  1.5, -3. ]])
    """
    N = count_nodes(certificates)
    limits.require_size(N, limits.MAX_DENSE_N, "forming Λ")
    exact = all(map(numbers.is_rational, certificates.values()))
    return numbers.public_array(negative_laplacian(N, dict(certificates), exact))


def dual_lambda_matrix(Lambda: Array) -> Array:
    """Find the matrix Λ of a method's H-dual from the method's own, at any γ.

    Parameters
    ----------
    Lambda : numpy.ndarray
        The matrix Λ of an invariant method, as ``lambda_matrix`` gives it.

    Returns
    -------
    numpy.ndarray
        ΔΛ⁻¹Δ, where Δ takes the differences of a vector's entries and reverses their order. It
        holds ``Fraction`` if ``Lambda`` does, and otherwise floats.

    Raises
    ------
    InputError
        If ``Lambda`` is not a square, invertible matrix.
    TooLargeError
        If the exact inverse would take too long.

    Examples
    --------
    The H-dual of OHM is Dual-OHM.

    >>> import pepit_hinv as ph
    >>> Lambda = ph.theory.lambda_matrix(ph.ohm(3).certificates)
    >>> ph.theory.dual_lambda_matrix(Lambda).astype(float)
    array([[-0.5,  0. ,  0.5],
           [ 0. , -1.5,  1.5],
           [ 0.5,  1.5, -3. ]])
    """
    Lambda = np.asarray(Lambda)
    if Lambda.ndim != 2:
        raise InputError("Λ must be a matrix, as lambda_matrix(method.certificates) gives it.")
    Delta = _reversed_differences(np.eye(len(Lambda), dtype=int))
    if numbers.is_exact(Lambda):
        Lambda = matrices.spelled(Lambda)
        Delta = Delta.astype(object)
    try:
        quotient = solve(Lambda, Delta)
    except np.linalg.LinAlgError:
        raise InputError("Λ must be square and invertible, as an optimal method's is.") from None
    return numbers.public_array(_reversed_differences(quotient))


def _reversed_differences(array: Array) -> Array:
    """Multiply a vector or a matrix by Δ."""
    return np.diff(array, axis=0, prepend=0)[::-1]


def dual_vertex_certificates(diagram: Diagram, certificates: Certificates) -> Certificates:
    """Return the nonzero λ* of a vertex's H-dual, from the vertex's diagram and certificates.

    The arcs may cross, and no inverse is taken. The arc from v adds −δδᵀ/λ*_{k(v),v} to the dual's
    Λ, where δ is Δ times the indicator of v's descendants.
    """
    N = diagram.N
    limits.require_size(N, limits.MAX_DENSE_N, "the certificates of an H-dual")
    exact = all(map(numbers.is_rational, certificates.values()))
    descendants = np.eye(N, dtype=np.int8)  # row v − 1 is complete when the loop reaches v
    Lambda = numbers.zeros((N, N), exact)
    for v, k in enumerate(diagram.arcs, 1):
        descendants[k - 1] |= descendants[v - 1]
        delta = _reversed_differences(descendants[v - 1])
        support = np.flatnonzero(delta)
        signs = np.outer(delta[support], delta[support]).astype(Lambda.dtype)
        Lambda[np.ix_(support, support)] -= signs / certificates[k, v]
    return {(k, j): Lambda[k - 1, j - 1] for k, j in pairs_below_diagonal(Lambda.astype(bool))}
