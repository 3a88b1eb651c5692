"""An upper bound from multipliers that leave some room: the squares that take up the rest."""

import itertools
from collections.abc import Iterable

import gmpy2
import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs import checker, decimals
from pepit_hinv.proofs.bounds import Claim, UpperBound
from pepit_hinv.theory.numbers import Array, Scalar

_DIGITS = (20, 40, 160, 1280)


def completed(
    claim: Claim,
    value: Scalar,
    multipliers: list[tuple[int, int, Scalar]],
    digits: Iterable[int] = _DIGITS,
) -> UpperBound | None:
    """The bound with squares of the first of these lengths that will do, if the checker agrees."""
    form = checker.remainder(claim, value, multipliers, []) * mpq(1, 2)
    for count, thrifty in itertools.product(digits, (True, False)):
        if (count <= 16 or not thrifty) and (rows := _rows_below(form, count, thrifty)) is not None:
            bound = UpperBound(value, multipliers, [(mpq(1), row) for row in rows])
            if not bound.fault(claim):
                return bound
    return None


def _rows_below(form: Array, digits: int, thrifty: bool) -> list[list[Scalar]] | None:
    """A rounded Cholesky factor, whose squares fall short of the form on its diagonal.

    They fall short by more than the rounding leaves in each row, which is how the checker knows
    that the rest is positive. That spares it an exact factorisation, whose numbers would explode.
    A `thrifty` one has no square for a row that is dominant already, which later rows pay for.
    """
    rows, n = [], len(form)
    with gmpy2.context(precision=8 * digits + 64):
        rest = np.frompyfunc(gmpy2.mpfr, 1, 1)(form)
        for i in range(n):
            spare = rest[i, i] - np.abs(rest[:i, i]).sum()
            if spare < 0:
                return None
            if np.abs(rest[i, i + 1 :]).sum() <= (spare if thrifty else 0):
                continue  # a repeated iterate's row is zero
            # An error in a row is felt by the later diagonals too, which may be far smaller.
            least = min(entry for entry in rest.diagonal()[i:] if entry > 0 or entry is rest[i, i])
            if not spare or least <= 0:
                return None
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
