"""An upper bound from multipliers that leave some room: the squares that take up the rest."""

from collections.abc import Iterable, Iterator

import gmpy2
import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs import decimals
from pepit_hinv.proofs.bounds import UpperBound
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.theory.numbers import Array, Scalar

_DIGITS = (20, 40, 160, 1280)
#: Squares up to this length are meant to be read, so it is worth trying for fewer of them.
_READABLE_DIGITS = 16


def completed(
    claim: Claim, bound: UpperBound, digits: Iterable[int] = _DIGITS
) -> UpperBound | None:
    """Return `bound`, which has no squares yet, with squares that the checker accepts; or None.

    The squares get the first of the lengths `digits` that will do.
    """
    for rows in _candidates(bound.remainder(claim), digits):
        whole = bound._replace(squares=[(mpq(1), row) for row in rows])
        if whole.fault(claim) is None:
            return whole
    return None


def _candidates(form: Array, digits: Iterable[int]) -> Iterator[list[list[Scalar]]]:
    for count in digits:
        choices = (True, False) if count <= _READABLE_DIGITS else (False,)
        for skip_dominant in choices:
            rows = _rows_below(form, count, skip_dominant)
            if rows is not None:
                yield rows


def _rows_below(form: Array, digits: int, skip_dominant: bool) -> list[list[Scalar]] | None:
    """A rounded Cholesky factor, whose squares fall short of the form on its diagonal.

    They fall short by more than the rounding leaves in each row, which is how the checker knows
    that the rest is positive. That spares it an exact factorisation, whose numbers would explode.
    With `skip_dominant`, a row that is dominant already gets no square, and later rows pay for it.
    """
    rows = []
    n = len(form)
    with gmpy2.context(precision=8 * digits + 64):
        rest = np.frompyfunc(gmpy2.mpfr, 1, 1)(form)
        for i in range(n):
            # What the diagonal has left, once it dominates the rounding errors of earlier rows.
            spare = rest[i, i] - np.abs(rest[:i, i]).sum()
            if spare < 0:
                return None
            off_diagonal = np.abs(rest[i, i + 1 :]).sum()
            if off_diagonal == 0:  # as it is for a repeated iterate
                continue
            if skip_dominant and off_diagonal <= spare:
                continue
            if spare == 0:
                return None
            row = _rounded_row(rest[i:, i:], spare, digits)
            if row is None:
                return None
            floats = np.array([gmpy2.mpfr(entry) for entry in row])
            rest[i:, i:] -= np.outer(floats, floats)
            rows.append([mpq(0)] * i + row)
    return rows


def _rounded_row(rest: Array, spare: Scalar, digits: int) -> list[Scalar] | None:
    """The first row of a Cholesky factor of `rest`, whose pivot takes less than `spare`."""
    # An error in this row is felt by the later diagonals too, which may be far smaller.
    smallest = min(entry for entry in rest.diagonal() if entry > 0)
    step = decimals.unit(smallest / gmpy2.sqrt(spare), digits)
    # Each entry is off by at most step/2, which leaves pivot · step/2 in the form's row.
    reserve = len(rest) * gmpy2.sqrt(spare) * step / 2
    if spare - reserve < step**2:
        return None
    pivot = mpq(gmpy2.sqrt(spare - reserve)) // step * step
    return [pivot, *(decimals.nearest(entry / pivot, step) for entry in rest[0, 1:])]
