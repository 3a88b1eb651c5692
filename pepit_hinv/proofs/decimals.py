"""Rationals with few decimal digits."""

from gmpy2 import mpq

from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

#: The digits of a bound that was not asked to be short.
BOUND_DIGITS = 12
_HALF = mpq(1, 2)


def unit(size: Scalar, digits: int) -> Scalar:
    """Return the power of ten in the last place of a number of this size with so many digits."""
    return mpq(10) ** (numbers.approximate(size).adjusted() + 1 - digits)


def nearest(value: Scalar, step: Scalar) -> Scalar:
    """Return the multiple of `step` that is nearest to `value`, a rational or a float."""
    return (mpq(value) / step + _HALF) // 1 * step


def rounded_down(value: Scalar, digits: int = BOUND_DIGITS) -> Scalar:
    """Return the largest number with so many digits that is at most the positive `value`."""
    step = unit(value, digits)
    return mpq(value) // step * step


def rounded_up(value: Scalar, digits: int = BOUND_DIGITS) -> Scalar:
    """Return the least number with so many digits that is at least the positive `value`."""
    step = unit(value, digits)
    return -(-mpq(value) // step) * step
