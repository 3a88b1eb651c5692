"""Rationals with few decimal digits."""

from gmpy2 import mpq

from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

#: The digits of a bound that was not asked to be short.
BOUND_DIGITS = 12


def unit(size: Scalar, digits: int) -> Scalar:
    """The power of ten in the last place of a number of this size with so many digits."""
    return mpq(10) ** (numbers.approximate(size).adjusted() + 1 - digits)


def nearest(value: Scalar, step: Scalar) -> Scalar:
    """The multiple of `step` that is nearest to a rational or a float."""
    return (mpq(value) / step + mpq(1, 2)) // 1 * step


def outward(value: Scalar, up: bool, digits: int = BOUND_DIGITS) -> Scalar:
    """A positive number to so many digits, towards the side on which a bound stays true."""
    value, step = mpq(value), unit(value, digits)
    return (-(-value // step) if up else value // step) * step
