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
            # An error in a row is felt by the later diagonals too, which may be far smaller.
            least = min(entry for entry in rest.diagonal()[i:] if entry > 0)
            step = decimals.unit(least / gmpy2.sqrt(spare), digits)
            spare -= (n - i) * gmpy2.sqrt(spare) * step / 2
            if spare < step**2:
                return None
            pivot = mpq(gmpy2.sqrt(spare)) // step * step
            row = [pivot, *(decimals.nearest(entry / pivot, step) for entry in rest[i, i + 1 :])]
            floats = np.array([gmpy2.mpfr(entry) for entry in row])
            rest[i:, i:] -= np.outer(floats, floats)
            rows.append([mpq(0)] * i + row)
    return rows
