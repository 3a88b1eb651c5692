"""What a run needs of a kind of state, and the usual kind: one NumPy array."""

import dataclasses
from typing import Any, Protocol

import array_api_compat as compat
import numpy as np

from pepit_hinv.display.values import kind_of, shown
from pepit_hinv.errors import InputError
from pepit_hinv.methods.nesting import is_sparse
from pepit_hinv.methods.precision import has_16_bits
from pepit_hinv.methods.recurrence import Vector
from pepit_hinv.theory.numbers import Array

#: The most entries in one call of BLAS. On more it starts threads, which cost more than they save.
_BLOCK = 8192


class Space(Protocol):
    """Converts between a caller's states and the vectors of a recurrence."""

    y0: Vector  #: a floating-point copy of the caller's first state

    def expendable(self, y: Vector) -> Any:
        """Return y as a state that T may overwrite."""

    def protected(self, y: Vector) -> Any:
        """Return y as a state through which a caller cannot change the run."""

    def result(self, y: Vector) -> Any:
        """Return y as a state, once the run is over."""

    def image(self, value: Any) -> Vector:
        """Return T's result as a vector like y0. An `InputError` says how it is unlike."""

    def difference(self, y: Vector, image: Vector) -> Any:
        """Return y − image as a state with no gradient, for a caller's norm."""

    def where_not_finite(self, y: Vector) -> str | None:
        """Return the subscripts of a part with NaN or infinity, as in "[1]['u']", or None.

        The subscripts of a single array are the empty string.
        """

    def squared_distance(self, y: Vector, image: Vector) -> float:
        """Return the sum of the squares of the entries of y − image."""


class NumpySpace:
    """The `Space` of whatever NumPy can read as one array of numbers.

    Arithmetic turns an array of shape () into a scalar, so each method turns it back.
    """

    def __init__(self, y0: Any) -> None:
        if np.ma.is_masked(y0):
            raise InputError("y0 has masked entries. Fill them, or leave them out.")
        start = _numeric(y0, "y0")
        is_whole = start.dtype.kind in "biu"
        self.y0 = start.astype(float if is_whole else start.dtype, order="C")

    def expendable(self, y: Array) -> Any:
        """Return a C-ordered copy."""
        return np.asarray(y).copy()

    def protected(self, y: Array) -> Any:
        """Return a read-only view."""
        view = np.asarray(y).view()
        view.flags.writeable = False
        return view

    def result(self, y: Array) -> Any:
        """Return the array itself."""
        return np.asarray(y)

    def image(self, value: Any) -> Array:
        """Return T's result in y0's dtype, if it has y0's shape."""
        try:
            image = _numeric(value, "T's result")
        except InputError:
            is_numpy = isinstance(value, np.ndarray | np.generic)
            if is_numpy or is_sparse(value) or not compat.is_array_api_obj(value):
                raise
            raise InputError(
                f"T returned a {kind_of(value)} that NumPy cannot read, as when it carries a "
                "gradient. Give y0 in that library's arrays, not as numbers or NumPy's, and use "
                "native=True."
            ) from None
        require_like(image.shape, image.dtype.kind == "c", self.y0.shape, self.y0.dtype.kind == "c")
        return image.astype(self.y0.dtype, copy=False)

    def difference(self, y: Array, image: Array) -> Any:
        """Return y − image."""
        return self.result(y - image)

    def where_not_finite(self, y: Array) -> str | None:
        """Return "" if y holds NaN or infinity, and None if not."""
        return None if np.isfinite(y).all() else ""

    def squared_distance(self, y: Array, image: Array) -> float:
        """Return ‖y − image‖², in at least 64 bits: short floats overflow, and lose digits."""
        difference = np.subtract(y, image, dtype=np.promote_types(y.dtype, float)).ravel()
        odd_entries = len(difference) % _BLOCK
        head, tail = difference[:odd_entries], difference[odd_entries:]
        total: Any = np.vdot(head, head)
        if len(tail):
            blocks = tail.reshape(-1, _BLOCK)
            total += sum(np.vecdot(blocks, blocks).tolist())
        return float(total.real)


def require_like(shape: object, is_complex: bool, expected: object, may_be_complex: bool) -> None:
    """Refuse a result of T that no change of dtype makes like y0."""
    if shape != expected:
        raise InputError(f"T returned the shape {shape} for {expected}.")
    if is_complex and not may_be_complex:
        raise InputError("T returned complex numbers. Give a complex y0.")


def require_dense(value: object, what: str) -> None:
    """Refuse a sparse array, which the message calls `what`."""
    if is_sparse(value):
        raise InputError(f"{what} is sparse, and a run needs dense arrays. Make it dense first.")


def native_advice(y0: object) -> str:
    """Return a sentence to append to an error, if `native` would keep y0 from becoming an array."""
    if isinstance(y0, np.ndarray) or is_sparse(y0) or not _holds_arrays(y0):
        return ""
    return " With native=True, T gets your own arrays, and tuples, lists or dicts of them."


def _holds_arrays(value: object) -> bool:
    if isinstance(value, tuple | list):
        return any(map(_holds_arrays, value))
    if isinstance(value, dict) or dataclasses.is_dataclass(value):
        return True
    is_array = hasattr(value, "__dlpack__") or hasattr(value, "__array_namespace__")
    return is_array and not isinstance(value, np.generic)


def _numeric(value: Any, what: str) -> Array:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError, RuntimeError):
        pass  # a ragged list, or an array that is on another device or carries a gradient
    else:
        if array.dtype.kind in "biufc" or has_16_bits(array):  # bfloat16 has no kind of its own
            return array
    require_dense(value, what)
    raise InputError(f"{what} must be an array of real or complex numbers, not {shown(value)}.")
