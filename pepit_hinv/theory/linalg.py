"""Linear solves that take rationals as well as floats."""

import numpy as np
from scipy.linalg import solve_triangular

from pepit_hinv import limits
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array


def solve(matrix: Array, right: Array) -> Array:
    """matrix⁻¹ right. A singular matrix raises `numpy.linalg.LinAlgError`."""
    if not numbers.is_exact(matrix):
        return np.linalg.solve(matrix, right)
    n = len(matrix)
    table = np.column_stack([matrix, right])
    for i in range(n):
        candidates = np.flatnonzero(table[i:, i])
        if not len(candidates):
            raise np.linalg.LinAlgError("Singular matrix")
        table[[i, i + candidates[0]]] = table[[i + candidates[0], i]]
        table[i] = table[i] / table[i, i]
        limits.require_exact_work(n * table.size, numbers.bit_length(table[i]))
        for k in np.flatnonzero(table[:, i]):
            if k != i:
                table[k, i:] -= table[k, i] * table[i, i:]
    return table[:, n:].reshape(right.shape)


def divide(right: Array, L: Array) -> Array:
    """The row p with p (I + L) = right, for a strictly lower triangular L.

    Rationals overwrite `right`, and skip the zeros, of which a vertex has many.
    """
    if not numbers.is_exact(L):
        return np.asarray(
            solve_triangular(L, right, "T", lower=True, unit_diagonal=True, check_finite=False)
        )
    for k in range(len(L) - 1, 0, -1):
        if right[k]:
            right[:k] -= right[k] * L[k, :k]
    return right
