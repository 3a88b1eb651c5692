"""H-matrices: what users give as rows, and the arrays that the theory works on."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, TypeAlias

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array, Number, Scalar

Rows: TypeAlias = Iterable[Iterable[Any]]

TRANSPOSED_HINT = " The matrix is upper triangular, so it may be transposed."


def from_rows(rows: Rows) -> Array:
    """Check a square matrix or a lower triangle, and return it as a square array.

    Float arrays stay so. Otherwise the entries are as `numbers.coerce` returns them.
    """
    if hasattr(rows, "to_numpy"):
        rows = rows.to_numpy()
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        rows = np.asarray(rows)
        limits.require_size(len(rows) + 1, limits.MAX_DENSE_N, "a matrix H")
        if (
            rows.dtype.kind == "f"
            and rows.shape[0] == rows.shape[1] > 0
            and np.isfinite(rows).all()
        ):
            return _lower_triangular(rows.astype(float))
    table = _listed(rows, "H")
    n = len(table)
    limits.require_size(n + 1, limits.MAX_DENSE_N, "a matrix H")
    H = numbers.zeros((n, n), exact=True)
    table = [_listed(row, "Each row of H") for row in table]
    square = n > 0 and len(table[0]) != 1
    for k, row in enumerate(table, 1):
        if len(row) != (n if square else k):
            reversed_triangle = [len(row) for row in table] == list(range(n, 0, -1))
            raise InputError(
                f"H is ragged or not square: row {k} has length {len(row)}. Give {n} entries in "
                f"each of the {n} rows, or k in row k." + TRANSPOSED_HINT * reversed_triangle
            )
        for j, value in enumerate(row, 1):
            try:
                H[k - 1, j - 1] = numbers.coerce(value)
            except InputError as error:
                raise type(error)(f"H, row {k}, column {j}: {error}.") from None
    return _lower_triangular(H)


def _listed(items: Any, what: str) -> list[Any]:
    if hasattr(items, "tolist"):
        items = items.tolist()
    if isinstance(items, str | bytes | Mapping | Set) or not isinstance(items, Iterable):
        raise InputError(
            f"{what} must be a sequence, not {type(items).__name__}: "
            'write H as [["1/2"], ["-1/6", "2/3"]].'
        )
    return list(items)


def _lower_triangular(H: Array) -> Array:
    nonzero = H.astype(bool)
    above = np.argwhere(np.triu(nonzero, 1))
    if len(above):
        k, j = above[0]
        raise InputError(
            f"H must be lower triangular, but row {k + 1}, column {j + 1} is above the diagonal "
            f"and holds {H[k, j]}." + TRANSPOSED_HINT * (not np.tril(nonzero, -1).any())
        )
    return H


def triangle(H: Array) -> list[list[Scalar]]:
    """The rows of the lower triangle, with the entries as they are."""
    return [list(row[:k]) for k, row in enumerate(H, 1)]


def to_rows(H: Array) -> list[list[Number]]:
    """The rows of the lower triangle, in `Fraction` or float."""
    return [[numbers.public(h) for h in row] for row in triangle(H)]


def spelled(H: Array) -> Array:
    """H in rationals, with each decimal taken as the rational that it spells."""
    result: Array = np.frompyfunc(numbers.spelled, 1, 1)(H)
    return result


def cumulative(H: Array) -> Array:
    """The N×N matrix L = J H̃, for which y_k = y_0 − Σ_j L[k, j] (y_j − T y_j)."""
    N = len(H) + 1
    L = numbers.zeros((N, N), numbers.is_exact(H))
    L[1:, :-1] = np.cumsum(H, axis=0)
    return L


def h_dual(H: Array) -> Array:
    """H reflected in its antidiagonal."""
    return H[::-1, ::-1].T.copy()
