"""A caller's operator, first point and norm, and the checks on all that they return."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pepit_hinv.display.values import shown
from pepit_hinv.errors import InputError
from pepit_hinv.methods.precision import has_16_bits
from pepit_hinv.methods.recurrence import Vector
from pepit_hinv.running.libraries import without_gradient
from pepit_hinv.running.native import NativeSpace
from pepit_hinv.running.states import NumpySpace, Space, native_advice

Operator: TypeAlias = Callable[[Any], Any]
#: It is given y − Ty as a state, and returns its norm.
Norm: TypeAlias = Callable[[Any], Any]


class Problem:
    """The problem y = Ty from y0. `space` converts its states to vectors and back.

    Residuals are measured in `norm`, or in the Euclidean norm if that is None.
    """

    def __init__(self, T: Operator, y0: Any, native: bool, norm: Norm | None) -> None:
        require_callable(T, "T")
        if norm is not None:
            require_callable(norm, "norm")
        self._T = T
        self._norm = norm
        self._advice = "" if native else native_advice(y0)
        try:
            self.space = _space_of(y0, native)
        except InputError as error:
            raise InputError(f"{error}{self._advice}") from None
        place = self.space.where_not_finite(self.space.y0)
        if place is not None:
            raise InputError(f"y0{place} holds NaN or infinity.")
        self._has_16_bits = has_16_bits(self.space.y0)

    def call(self, function: Callable[..., Any], name: str, *arguments: Any) -> Any:
        """Call a function that is given a state. Its error names `native`, if that may cure it."""
        try:
            return function(*arguments)
        except Exception as error:
            if self._advice:
                # Only a note, as callers may catch their own errors.
                error.add_note(f"{name} was given a NumPy array.{self._advice}")
            raise

    def evaluate(self, y: Vector, k: int) -> tuple[Vector, float]:
        """Return T y_k, which T may overwrite at its next call, and the squared residual."""
        # A long step easily leaves the range of float16, and T should not have to meet infinity.
        # In longer floats that is too rare to be worth a pass over y at every step.
        if self._has_16_bits:
            self._require_in_range(y, k)
        value = self.call(self._T, "T", self.space.expendable(y))
        try:
            image = self.space.image(value)
        except InputError as error:
            raise InputError(f"At step {k}, {error}{self._advice}") from None

        # This sum is the check for NaN too, which a caller's norm might not see.
        with np.errstate(over="ignore", invalid="ignore"):
            residual = self.space.squared_distance(y, image)
        if not math.isfinite(residual):
            self._require_in_range(y, k)
            place = self.space.where_not_finite(image)
            if place is None:
                raise InputError(
                    f"At step {k}, the residual overflowed: y is too large, or diverges."
                )
            where = f" in y{place}" if place else ""
            raise InputError(f"At step {k}, T returned NaN or infinity{where}.")

        if self._norm is not None:
            size = self.call(self._norm, "norm", self.space.difference(y, image))
            residual = _checked_square(size, k)
        return image, residual

    def _require_in_range(self, y: Vector, k: int) -> None:
        place = self.space.where_not_finite(y)
        if place is not None:
            raise InputError(
                f"At step {k}, the iterate y{place} overflowed its dtype. The run diverges, or the "
                "method takes long steps between its checkpoints and needs a longer float."
            )


def require_callable(function: object, name: str) -> None:
    """Refuse an argument of this name that cannot be called."""
    if not callable(function):
        raise InputError(f"{name} must be callable, not {type(function).__name__}.")


def _space_of(y0: Any, native: bool) -> Space:
    if native and not isinstance(y0, np.ndarray):
        return NativeSpace(y0)
    return NumpySpace(y0)


def _checked_square(size: Any, k: int) -> float:
    """The square of what a caller's norm returned, which may be an array of any library."""
    size = without_gradient(size)
    is_complex = "complex" in str(getattr(size, "dtype", type(size)))
    if is_complex or not hasattr(size, "__float__") or getattr(size, "ndim", 0) != 0:
        raise InputError(f"At step {k}, norm must return one real number, not {shown(size)}.")
    value = float(size)
    if value < 0 or not math.isfinite(value * value):
        raise InputError(
            f"At step {k}, norm returned {value:g}. It must be at least 0, with a finite square."
        )
    return value * value
