"""The `Method` of a user's loop, found by running the loop on symbolic vectors."""

from __future__ import annotations

import inspect
import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Number


def _not_fixed_step(what: str) -> InputError:
    return InputError(
        f"This loop is not a fixed-step method as written: {what}. It may only add and subtract "
        "y0 and values of T, and multiply them by constants."
    )


def _refusing(what: str) -> Callable[..., NoReturn]:
    def refuse(*args: object, **kwargs: object) -> NoReturn:
        raise _not_fixed_step(what)

    return refuse


def _in_place(operation: Callable[[_Symbol, Any], _Symbol]) -> Callable[[_Symbol, Any], _Symbol]:
    def update(vector: _Symbol, other: Any) -> _Symbol:
        vector.weights = operation(vector, other).weights
        return vector

    return update


class _AttributeRefusedError(InputError, AttributeError):
    """An `AttributeError` too, so that `hasattr` keeps working."""


class _Symbol:
    """weights[0] y_0 + Σ weights[j + 1] (y_j − T y_j).

    As with an array, `+=` changes it under all its names. That binds a new list of weights, so
    a list stands for one value, and copies may share it.
    """

    __array_ufunc__ = None  # so that NumPy's scalars leave the product to us
    __sympy__ = False  # and SymPy's, which would ask for a float

    def __init__(self, weights: Sequence[Number]) -> None:
        self.weights = weights

    def __add__(self, other: object) -> _Symbol:
        if isinstance(other, _Symbol):
            pairs = itertools.zip_longest(self.weights, other.weights, fillvalue=0)
            return _Symbol([a + b if b else a for a, b in pairs])
        if _constant(other) != 0:  # `sum` starts from 0
            raise _not_fixed_step("it adds a number to a vector")
        return self.copy()

    def __mul__(self, other: object) -> _Symbol:
        if isinstance(other, _Symbol):
            raise _not_fixed_step("it multiplies two vectors, as a norm does")
        factor = _constant(other)
        return _Symbol([factor * weight if weight else weight for weight in self.weights])

    def __truediv__(self, other: object) -> _Symbol:
        return self * (1 / _constant(other))

    def __neg__(self) -> _Symbol:
        return self * -1

    def __sub__(self, other: Any) -> _Symbol:
        return self.__add__(-other)

    def __rsub__(self, other: object) -> _Symbol:
        return -self + other

    def copy(self) -> _Symbol:
        return _Symbol(self.weights)

    def __array_function__(self, function: object, *arguments: object) -> _Symbol:
        if function not in (np.copy, np.zeros_like):
            raise _not_fixed_step("it calls NumPy on a vector, as a norm does")
        return self.copy() if function is np.copy else self * 0

    def __getattr__(self, name: str) -> NoReturn:
        raise _AttributeRefusedError(str(_not_fixed_step(f"it asks a vector for .{name}")))

    __radd__, __rmul__, __copy__, __pos__ = __add__, __mul__, copy, copy
    __iadd__, __isub__ = _in_place(__add__), _in_place(__sub__)
    __imul__, __itruediv__ = _in_place(__mul__), _in_place(__truediv__)
    __abs__ = __pow__ = __matmul__ = __rmatmul__ = _refusing("it takes a norm or a product")
    __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _refusing("it branches on a vector's value")
    __eq__ = __ne__ = __bool__
    __float__ = __len__ = __iter__ = __getitem__ = __setitem__ = _refusing("it reads the entries")
    __array__ = _refusing("it turns a vector into an array, as a norm does")
    __rtruediv__ = _refusing("it divides by a vector")


def _constant(value: Any) -> Number:
    if isinstance(value, _Symbol):
        raise _not_fixed_step("it divides by a vector")
    if getattr(value, "is_irrational", False):  # SymPy's, such as √2
        value = float(value)
    try:
        return numbers.public(numbers.coerce(value))
    except InputError as error:
        raise _not_fixed_step(f"a coefficient must be a real constant, and {error}") from None


def _checked(y: object, what: str) -> _Symbol:
    if not isinstance(y, _Symbol):
        raise _not_fixed_step(f"{what} is {type(y).__name__}, not a vector made from y0")
    total = y.weights[0]
    if abs(Fraction(total) - 1) > (limits.TOLERANCE if isinstance(total, float) else 0):
        raise _not_fixed_step(f"the weights in {what} sum to {total}, not to one")
    return y


def trace(
    fn: Callable[[Any, Any], Any], name: str | None = None, gamma: Number | str = 1
) -> Method:
    """The method that the loop `fn(T, y0) -> last iterate` runs. It is exact if its constants are.

    Python's 1 / 3 is a float; `Fraction(1, 3)` and `y / 3` are exact. T called again on the very
    same variable is the same evaluation. `+=` changes a vector in place, as it does an array.
    `gamma` is the class in which the method is judged.

    >>> trace(lambda T, y0: (y0 + T(y0)) / 2).H_exact
    [[Fraction(1, 2)]]
    """
    points: list[_Symbol] = []
    images: dict[int, _Symbol] = {}

    def T(y: _Symbol) -> _Symbol:
        point = _checked(y, f"the argument of call {len(points) + 1} of T").copy()
        if id(point.weights) not in images:
            points.append(point)
            limits.require_size(len(points), limits.MAX_TRACE_N, "tracing a loop")
            images[id(point.weights)] = point - _Symbol([0] * len(points) + [Fraction(1)])
        return images[id(point.weights)].copy()

    try:
        inspect.signature(fn).bind(T, None)
    except (TypeError, ValueError) as error:
        raise InputError(f"trace takes a function fn(T, y0), but: {error}.") from None
    try:
        last = _checked(fn(T, _Symbol([Fraction(1)])), "the result")
    except TypeError as error:
        if "_Symbol" not in str(error):
            raise
        raise _not_fixed_step(f"it misuses a vector, or is not fn(T, y0) ({error})") from error
    if not points or last.weights is not points[-1].weights:
        points.append(last)
    changes = [(before - after).weights[1:] for before, after in itertools.pairwise(points)]
    rows = [[*change, *[0] * k][:k] for k, change in enumerate(changes, 1)]
    return Method(rows, f"traced:{len(points)}" if name is None else name, gamma)
