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

    A float array stays one. Otherwise the entries are as `numbers.coerce` returns them.
    """
    if hasattr(rows, "to_numpy"):
        rows = rows.to_numpy()
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        rows = np.asarray(rows)  # a subclass, such as numpy.matrix, indexes differently
        limits.require_size(len(rows) + 1, limits.MAX_DENSE_N, "a matrix H")
        if _is_square_of_finite_floats(rows):
            return _lower_triangular(rows.astype(float))
    return _lower_triangular(_entry_by_entry(rows))


def _is_square_of_finite_floats(array: Array) -> bool:
    height, width = array.shape
    return array.dtype.kind == "f" and height == width > 0 and bool(np.isfinite(array).all())


def _entry_by_entry(rows: Rows) -> Array:
    """Coerce each entry into a square array of objects. An error names the entry's place."""
    table = _listed(rows, "H")
    n = len(table)
    limits.require_size(n + 1, limits.MAX_DENSE_N, "a matrix H")
    table = [_listed(row, "Each row of H") for row in table]
    is_square = n > 0 and len(table[0]) != 1
    H = numbers.zeros((n, n), exact=True)
    for k, row in enumerate(table, 1):
        expected_length = n if is_square else k
        if len(row) != expected_length:
            raise _ragged(table, k)
        for j, value in enumerate(row, 1):
            try:
                H[k - 1, j - 1] = numbers.coerce(value)
            except InputError as error:
                raise type(error)(f"H, row {k}, column {j}: {error}.") from None
    return H


def _ragged(table: list[list[Any]], k: int) -> InputError:
    """Return the error for a table whose row k has the wrong length."""
    n = len(table)
    lengths = [len(row) for row in table]
    message = (
        f"H is ragged or not square: row {k} has length {lengths[k - 1]}. Give {n} entries in "
        f"each of the {n} rows, or k in row k."
    )
    if lengths == list(range(n, 0, -1)):
        message += TRANSPOSED_HINT
    return InputError(message)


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
    """Return a square H, or refuse it if an entry above its diagonal is not zero."""
    nonzero = H.astype(bool)
    above = np.argwhere(np.triu(nonzero, 1))
    if len(above) == 0:
        return H
    k, j = above[0]
    message = (
        f"H must be lower triangular, but row {k + 1}, column {j + 1} is above the diagonal "
        f"and holds {H[k, j]}."
    )
    if not np.tril(nonzero, -1).any():
        message += TRANSPOSED_HINT
    raise InputError(message)


def triangle(H: Array) -> list[list[Scalar]]:
    """Return the rows of the lower triangle, with the entries as they are."""
    return [list(row[:k]) for k, row in enumerate(H, 1)]


def to_rows(H: Array) -> list[list[Number]]:
    """Return the rows of the lower triangle, in `Fraction` or float."""
    return [[numbers.public(h) for h in row] for row in triangle(H)]


def spelled(H: Array) -> Array:
    """Return H in rationals, with each decimal taken as the rational that it spells."""
    result: Array = np.frompyfunc(numbers.spelled, 1, 1)(H)
    return result


def cumulative(H: Array) -> Array:
    """Return the N×N matrix L of H's column sums so far: y_k = y_0 − Σ_j L[k, j] (y_j − T y_j)."""
    N = len(H) + 1
    L = numbers.zeros((N, N), numbers.is_exact(H))
    L[1:, :-1] = np.cumsum(H, axis=0)
    return L


def h_dual(H: Array) -> Array:
    """Return H reflected in its antidiagonal."""
    return H[::-1, ::-1].T.copy()
