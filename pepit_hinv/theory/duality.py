"""What the H-dual does to certificates."""

from collections.abc import Mapping

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.certificates import negative_laplacian
from pepit_hinv.theory.construction import Certificates, count_nodes
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.linalg import solve
from pepit_hinv.theory.numbers import Array, Number


def lambda_matrix(certificates: Mapping[tuple[int, int], Number]) -> Array:
    """Λ(H) = −E_{N,N} − (the Laplacian of the graph weighted by λ*), from `method.certificates`.

    The array holds `Fraction` if the certificates do, and else floats.
    """
    N = count_nodes(certificates)
    limits.require_size(N, limits.MAX_DENSE_N, "forming Λ")
    exact = all(map(numbers.is_rational, certificates.values()))
    return numbers.public_array(negative_laplacian(N, dict(certificates), exact))


def dual_lambda_matrix(Lambda: Array) -> Array:
    """Λ of the H-dual: ΔΛ⁻¹Δ, where Δ takes differences in reverse order."""
    Lambda = np.asarray(Lambda)
    if Lambda.ndim != 2:
        raise InputError("Λ must be a matrix, as lambda_matrix(method.certificates) gives it.")
    N, exact = len(Lambda), numbers.is_exact(Lambda)
    Delta = (np.eye(N, dtype=int) - np.eye(N, k=-1, dtype=int))[::-1]
    if exact:
        Lambda, Delta = matrices.spelled(Lambda), Delta.astype(object)
    try:
        return numbers.public_array(np.diff(solve(Lambda, Delta), axis=0, prepend=0)[::-1])
    except np.linalg.LinAlgError:
        raise InputError("Λ must be square and invertible, as an optimal method's is.") from None


def dual_vertex_certificates(diagram: Diagram, certificates: Certificates) -> Certificates:
    """The nonzero λ* of a vertex's H-dual, crossing or not, with no inverse taken.

    The arc at v adds −δ_i δ_j / λ*_{k(v),v} to the pair (N+1−j, N+1−i), where δ is the difference
    of the indicator of v's descendants. For a basic vertex those are an interval, so one pair
    gets the reciprocal weight.
    """
    N = diagram.N
    limits.require_size(N, limits.MAX_DENSE_N, "the certificates of an H-dual")
    exact = all(map(numbers.is_rational, certificates.values()))
    below = np.eye(N, dtype=np.int8)
    total = numbers.zeros((N, N), exact)
    for v, k in enumerate(diagram.arcs, 1):
        below[k - 1] |= below[v - 1]
        delta = np.diff(below[v - 1], prepend=0)[::-1]
        ends = np.flatnonzero(delta)
        signs = np.outer(delta[ends], delta[ends]).astype(total.dtype)
        total[np.ix_(ends, ends)] -= signs / certificates[k, v]
    pairs = np.argwhere(np.triu(total.astype(bool), 1))
    return {(int(k) + 1, int(j) + 1): total[k, j] for j, k in pairs}
