"""Optimal methods close to a float H. Each is built as optimal, but need not be the closest."""

from collections.abc import Iterator

import numpy as np

from pepit_hinv.theory import matrices
from pepit_hinv.theory.certificates import solve_lyapunov
from pepit_hinv.theory.construction import Construction
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array

#: The step towards invariance takes O(N⁴) operations, and is left out past this N.
_MOST_FOR_NEWTON = 48


def vertex(P: Array) -> Diagram:
    """From H's Lyapunov solution: each j is joined to the k of the largest would-be certificate."""
    return Diagram(j + 1 + int(np.argmin(P[j:, j - 1])) for j in range(1, len(P)))


def mixtures(H: Array, P: Array, reach: float) -> Iterator[Array]:
    """The matrices of optimal methods that are no vertices, the cheapest to find first."""
    yield from _mixture(P)
    if len(P) <= _MOST_FOR_NEWTON and np.abs(step := _towards_invariance(H)).max() <= reach:
        yield from _mixture(solve_lyapunov(H + step))


def _mixture(P: Array) -> Iterator[Array]:
    """The mixture whose certificates are about −P, where that is clear of its noise, if any.

    An optimal method has N P = (T S)ᵀ (T S) with a unit lower triangular T, so Cholesky's factor
    gives s, and the weight from j to k is λ*_{k,j}/s_k.
    """
    below = np.tril(P, -1)[:, :-1]
    certificates = np.where(-below > below.max(axis=0), -below, 0)
    counts = np.count_nonzero(certificates, axis=0)
    if counts.min() == 0 or counts.max() == 1:
        return
    try:
        s = np.linalg.cholesky(P[::-1, ::-1]).diagonal()[::-1]
    except np.linalg.LinAlgError:
        return
    weights = [
        {int(k) + 1: column[k] / s[k] for k in np.flatnonzero(column)} for column in certificates.T
    ]
    yield Construction(weights, exact=False).matrix()


def _towards_invariance(H: Array) -> Array:
    """The least change to H that makes it invariant, to first order.

    H is invariant when y_{N−1} = 0 for T = ω, at each N-th root of unity ω but 1.
    """
    N, (rows, columns) = len(H) + 1, np.tril_indices(len(H))
    z = 1 - np.exp(2j * np.pi * np.arange(1, N // 2 + 1) / N)
    step = np.zeros_like(H)
    try:
        inverse = np.linalg.inv(np.eye(N) + z[:, None, None] * matrices.cumulative(H))
        y, tails = inverse.sum(axis=2), np.cumsum(inverse[:, -1, ::-1], axis=1)[:, ::-1]
        slopes = z[:, None] * tails[:, rows + 1] * y[:, columns]
        J, miss = np.r_[slopes.real, slopes.imag], np.r_[y[:, -1].real, y[:, -1].imag]
        # For an even N the last equation is empty, as ω = −1 is real.
        J, miss = J[: N - 1], miss[: N - 1]
        step[rows, columns] = J.T @ np.linalg.solve(J @ J.T, miss)
    except np.linalg.LinAlgError:
        step += np.inf
    return step
