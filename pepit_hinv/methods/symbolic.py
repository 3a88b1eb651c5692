"""The symbolic vectors on which `trace` runs a user's loop."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Number

#: The machine epsilon of each float with fewer than 64 bits, by its name in NumPy, JAX and PyTorch.
_MACHINE_EPSILONS = {"float32": 2.0**-23, "float16": 2.0**-10, "bfloat16": 2.0**-7}


def not_fixed_step(cause: str) -> InputError:
    """Return the error for a loop that is no fixed-step method, for this cause."""
    return InputError(
        f"This loop is not a fixed-step method as written: {cause}. It may only add and subtract "
        "y0 and values of T, and multiply them by constants."
    )


def _refusing(cause: str) -> Callable[..., NoReturn]:
    def refuse(*args: object, **kwargs: object) -> NoReturn:
        raise not_fixed_step(cause)

    return refuse


class _AttributeRefusedError(InputError, AttributeError):
    """An `AttributeError` too, so that `hasattr` keeps working."""


class SymbolicVector:
    """The vector weights[0] y_0 + Σ weights[j + 1] r_j, where r_j = y_j − T y_j.

    As with an array, `+=` changes it under all its names. That binds a new list of weights, so a
    list stands for one value, and copies may share it. `precision` is the machine epsilon of the
    coarsest constant that went into the weights, or 0 if none had fewer than 64 bits.
    """

    __array_ufunc__ = None  # so that NumPy's scalars leave the product to us
    __sympy__ = False  # and SymPy's, which would ask for a float

    def __init__(self, weights: Sequence[Number], precision: float = 0.0) -> None:
        self.weights = weights
        self.precision = precision

    def __add__(self, other: object) -> SymbolicVector:
        if not isinstance(other, SymbolicVector):
            if _constant(other) != 0:  # `sum` starts from 0
                raise not_fixed_step("it adds a number to a vector")
            return self.copy()
        pairs = itertools.zip_longest(self.weights, other.weights, fillvalue=0)
        # Adding a float zero would turn an exact weight into a float.
        weights = [a + b if b else a for a, b in pairs]
        return SymbolicVector(weights, max(self.precision, other.precision))

    def __mul__(self, other: object) -> SymbolicVector:
        if isinstance(other, SymbolicVector):
            raise not_fixed_step("it multiplies two vectors, as a norm does")
        return self._scaled(_constant(other), _precision(other))

    def __truediv__(self, other: object) -> SymbolicVector:
        if isinstance(other, SymbolicVector):
            raise not_fixed_step("it divides by a vector")
        return self._scaled(1 / _constant(other), _precision(other))

    def _scaled(self, factor: Number, precision: float) -> SymbolicVector:
        weights = [factor * weight if weight else weight for weight in self.weights]
        return SymbolicVector(weights, max(self.precision, precision))

    def __neg__(self) -> SymbolicVector:
        return self * -1

    def __sub__(self, other: Any) -> SymbolicVector:
        return self.__add__(-other)

    def __rsub__(self, other: object) -> SymbolicVector:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def _become(self, other: SymbolicVector) -> SymbolicVector:
        self.weights = other.weights
        self.precision = other.precision
        return self

    def __iadd__(self, other: object) -> SymbolicVector:
        return self._become(self + other)

    def __isub__(self, other: Any) -> SymbolicVector:
        return self._become(self - other)

    def __imul__(self, other: object) -> SymbolicVector:
        return self._become(self * other)

    def __itruediv__(self, other: object) -> SymbolicVector:
        return self._become(self / other)

    def copy(self) -> SymbolicVector:
        """Return the same value, as a vector that a change to this one leaves alone."""
        return SymbolicVector(self.weights, self.precision)

    clone = __copy__ = __pos__ = copy

    def __deepcopy__(self, memo: object) -> SymbolicVector:
        return self.copy()

    def detach(self) -> SymbolicVector:
        """Return this very vector, as PyTorch's `detach` shares the tensor's memory."""
        return self

    def __array_function__(self, function: object, *arguments: object) -> SymbolicVector:
        if function is np.copy:
            return self.copy()
        if function is np.zeros_like:
            return self * 0
        raise not_fixed_step("it calls NumPy on a vector, as a norm does")

    @classmethod
    def __torch_function__(
        cls, function: Any, types: object, arguments: Sequence[Any] = (), keywords: object = None
    ) -> Any:
        name = function.__name__
        if name == "clone" and arguments:
            return arguments[0].copy()
        if name == "zeros_like" and arguments:
            return arguments[0] * 0
        if name in ("add", "sub", "mul", "div"):
            return NotImplemented  # Python then asks the vector, as in `__rmul__`
        raise not_fixed_step(f"it calls PyTorch's {name} on a vector")

    def __getattr__(self, name: str) -> NoReturn:
        raise _AttributeRefusedError(str(not_fixed_step(f"it asks a vector for .{name}")))

    __abs__ = __pow__ = __matmul__ = __rmatmul__ = _refusing("it takes a norm or a product")
    __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _refusing("it branches on a vector's value")
    __eq__ = __ne__ = __bool__
    __float__ = __len__ = __iter__ = __getitem__ = __setitem__ = _refusing("it reads the entries")
    __array__ = _refusing("it turns a vector into an array, as a norm does")
    __rtruediv__ = _refusing("it divides by a vector")


def _constant(value: Any) -> Number:
    """Return a loop's coefficient as a `Fraction` or a float."""
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):  # NumPy's, JAX's or PyTorch's
        value = value.item()
    if getattr(value, "is_irrational", False):  # SymPy's, such as √2
        value = float(value)
    try:
        return numbers.public(numbers.coerce(value))
    except InputError as error:
        raise not_fixed_step(f"a coefficient must be a real constant, and {error}") from None


def _precision(value: Any) -> float:
    """Return the machine epsilon of a coefficient with fewer than 64 bits, and else 0.

    A float32 stays one after `.item()` or `.tolist()`. Its digits tell it from a short number such
    as 0.5, which is also a float16.
    """
    if type(value) is float:
        with np.errstate(over="ignore"):
            was_float32 = float(np.float32(value)) == value != float(np.float16(value))
        return _MACHINE_EPSILONS["float32"] if was_float32 else 0.0
    dtype = str(getattr(value, "dtype", "")).removeprefix("torch.")
    return _MACHINE_EPSILONS.get(dtype, 0.0)
