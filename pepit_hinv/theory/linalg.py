"""Linear solves that take rationals as well as floats."""

import numpy as np
from scipy.linalg import solve_triangular

from pepit_hinv import limits
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array


def solve(matrix: Array, right: Array) -> Array:
    """Return matrix⁻¹ right. A singular matrix raises `numpy.linalg.LinAlgError`."""
    if not numbers.is_exact(matrix):
        return np.linalg.solve(matrix, right)
    # Gauss–Jordan elimination. In rationals any nonzero pivot will do.
    n = len(matrix)
    table = np.column_stack([matrix, right])
    for i in range(n):
        candidates = np.flatnonzero(table[i:, i])
        if not len(candidates):
            raise np.linalg.LinAlgError("Singular matrix")
        pivot = i + candidates[0]
        table[[i, pivot]] = table[[pivot, i]]
        table[i] = table[i] / table[i, i]
        limits.require_exact_work(n * table.size, numbers.bit_length(table[i]))
        for k in np.flatnonzero(table[:, i]):
            if k != i:
                table[k, i:] -= table[k, i] * table[i, i:]
    return table[:, n:].reshape(right.shape)


def divide(right: Array, L: Array) -> Array:
    """Return the row p with p (I + L) = right, for a strictly lower triangular L.

    In rationals this overwrites `right`, and skips its zeros, of which a vertex has many.
    """
    if not numbers.is_exact(L):
        row = solve_triangular(
            L, right, trans="T", lower=True, unit_diagonal=True, check_finite=False
        )
        return np.asarray(row)
    for k in range(len(L) - 1, 0, -1):
        if right[k]:
            right[:k] -= right[k] * L[k, :k]
    return right
