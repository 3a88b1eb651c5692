"""The one place that coerces numbers.

Inside the package an exact matrix is a NumPy array of objects that holds gmpy2 rationals, so
that one piece of array code serves rationals and floats. Users see `Fraction`.
"""

import math
import numbers
import re
import reprlib
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpfr, mpq, mpz
from numpy.typing import NDArray

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError

Array: TypeAlias = NDArray[Any]
Number: TypeAlias = Fraction | float
#: A gmpy2 rational or a float.
Scalar: TypeAlias = Any

_RATIONAL = re.compile(r"([+-]?[0-9]+)(?:\s*/\s*([+-]?[0-9]+))?")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
#: A float holds every number whose decimal exponent is smaller than this in size.
_SAFE_EXPONENT = 300


def parse(text: str) -> Scalar:
    """Read an integer or "p/q" as a rational, and a decimal as a `Decimal`."""
    text = text.strip()
    if len(text) > limits.MAX_NUMBER_CHARACTERS:
        raise TooLargeError(f"a number has more than {limits.MAX_NUMBER_CHARACTERS} characters")
    rational = _RATIONAL.fullmatch(text)
    if rational:
        numerator, denominator = (mpz(part.lstrip("+")) for part in rational.groups(default="1"))
        if denominator == 0:
            raise InputError(f"{reprlib.repr(text)} divides by zero")
        return mpq(numerator, denominator)
    decimal = _DECIMAL.fullmatch(text)
    if decimal:
        exponent = decimal[1]
        if exponent and abs(float(exponent)) > limits.MAX_EXPONENT:
            raise InputError(f"{reprlib.repr(text)} is outside the range of floating point")
        return Decimal(text)
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        raise InputError(f"{text} is not a finite number (NaN or infinity)")
    raise InputError(f"{reprlib.repr(text)} is not a number; write it as 3, 3/4 or 0.75")


def coerce(value: object) -> Scalar:
    """Return a finite number as a rational if it is exact, and else as a float or `Decimal`."""
    number: Scalar
    if isinstance(value, str | Decimal):
        number = parse(str(value))
    elif isinstance(value, float | mpq):
        number = value
    elif isinstance(value, bool | np.bool_ | complex | np.complexfloating):
        raise InputError(f"{value} is not a real number")
    elif isinstance(value, numbers.Rational):
        number = mpq(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real):
        number = float(value)
    else:
        raise InputError(f"{reprlib.repr(value)} is not a number")
    try:
        if math.isfinite(number):
            return number
    except OverflowError:  # a rational that is too large for a float
        pass
    if isinstance(number, float):
        raise InputError(f"{number} is not a finite number (NaN or infinity)")
    raise InputError("a number is outside the range of floating point")


def is_rational(value: Scalar) -> bool:
    """Return whether a number is exact: an integer or a fraction, and no float or decimal."""
    return isinstance(value, mpq | Fraction | int)


def spelled(value: Scalar) -> Scalar:
    """Return the rational that a number spells, such as 1/10 for the float 0.1."""
    if isinstance(value, float):
        value = Decimal(repr(float(value)))
    return mpq(*value.as_integer_ratio())


def converted(value: Scalar, exact: bool) -> Scalar:
    """Return the rational that a number spells if `exact`, and otherwise a float."""
    return spelled(value) if exact else float(value)


def public(value: Scalar) -> Number:
    """Return a rational as a `Fraction`, and anything else as a float."""
    if is_rational(value):
        return Fraction(int(value.numerator), int(value.denominator))
    return float(value)


def public_array(array: Array) -> Array:
    """Return an exact array in `Fraction`, and a float array as it is."""
    if is_exact(array):
        return np.asarray(np.frompyfunc(public, 1, 1)(array))
    return array


def to_text(value: Scalar) -> str:
    """Write a number so that `parse` reads it back. Unlike `str(int)`, this takes any length."""
    return str(mpq(value)) if is_rational(value) else repr(float(value))


def whole_number(value: object, name: str, least: int = 1) -> int:
    """Return `value` as an int of at least `least`, or raise an error that calls it `name`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        shown = value if isinstance(value, Fraction | Decimal) else reprlib.repr(value)
        raise InputError(f"{name} must be a whole number, not {shown}.")
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def named_number(value: object, name: str) -> Scalar:
    """Return `coerce(value)`, or raise its error with the argument's name in front."""
    try:
        return coerce(value)
    except InputError as error:
        raise type(error)(f"{name}: {error}.") from None


def ratio(p: int, q: int, exact: bool) -> Scalar:
    """Return p/q as a rational if `exact`, and otherwise as a float."""
    return mpq(p, q) if exact else p / q


def zeros(shape: int | tuple[int, int], exact: bool) -> Array:
    """Return an array of zeros, in rationals if `exact` and otherwise in floats."""
    return np.full(shape, mpq(0), dtype=object) if exact else np.zeros(shape)


def identity(size: int, exact: bool) -> Array:
    """Return an identity matrix, in rationals if `exact` and otherwise in floats."""
    matrix = zeros((size, size), exact)
    np.fill_diagonal(matrix, ratio(1, 1, exact))
    return matrix


def is_exact(array: Array) -> bool:
    """Return whether an array holds rationals rather than floats."""
    return bool(array.dtype == object)


def bit_length(values: Array) -> int:
    """Return the bits in the largest numerator or denominator of an array of rationals."""
    sizes = (max(x.numerator.bit_length(), x.denominator.bit_length()) for x in values.flat)
    return int(max(sizes, default=0))


def approximate(value: Scalar) -> Decimal:
    """Round a number to 17 digits, even one that a float would turn to 0 or infinity."""
    return Decimal(format(mpfr(value), ".17g"))


def digits(value: Scalar, count: int) -> str:
    """Write a number of any size as a decimal with `count` significant digits."""
    rounded = approximate(value)
    if abs(rounded.adjusted()) < _SAFE_EXPONENT:
        return format(float(rounded), f".{count}g")  # a float drops its trailing zeros
    return format(rounded, f".{count}g")
