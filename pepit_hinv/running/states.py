"""What a run needs of a kind of state, and the usual kind: one NumPy array."""

import textwrap
from typing import Any, Protocol

import array_api_compat as compat
import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.methods.recurrence import Vector
from pepit_hinv.theory.numbers import Array

_BLOCK = 8192
_REMEDY = " With native=True, T gets your own arrays, and tuples, lists or dicts of them."


class Space(Protocol):
    """It goes between a caller's states and the vectors of a recurrence."""

    y0: Vector  #: a floating-point copy of the caller's

    def expendable(self, y: Vector) -> Any:
        """y as a state that T may overwrite."""

    def protected(self, y: Vector) -> Any:
        """y as a state through which a caller cannot change the run."""

    def result(self, y: Vector) -> Any:
        """y as a state, once the run is over."""

    def image(self, value: Any) -> Vector:
        """T's result as a vector like y0. An `InputError` says how it is unlike."""

    def where_not_finite(self, y: Vector) -> str | None:
        """The subscripts of a part with NaN or infinity, as in "[1]['u']". One array has ""."""

    def squared_distance(self, y: Vector, image: Vector) -> float: ...


class NumpySpace:
    """Whatever NumPy can read as one array of numbers."""

    def __init__(self, y0: Any) -> None:
        if np.ma.is_masked(y0):
            raise InputError("y0 has masked entries. Fill them, or leave them out.")
        start = _numeric(y0, "y0")
        self.y0 = start.astype(start.dtype if start.dtype.kind in "fc" else float, order="C")

    # Arithmetic turns an array of shape () into a scalar, and `asarray` turns it back.
    def expendable(self, y: Array) -> Any:
        return np.asarray(y).copy()

    def protected(self, y: Array) -> Any:
        view = np.asarray(y).view()
        view.flags.writeable = False
        return view

    def result(self, y: Array) -> Any:
        return np.asarray(y)

    def image(self, value: Any) -> Array:
        try:
            image = _numeric(value, "T's result")
        except InputError:
            if isinstance(value, np.ndarray | np.generic) or not compat.is_array_api_obj(value):
                raise
            raise InputError(
                f"T returned a {kind_of(value)} that NumPy cannot read, as when it carries a "
                "gradient. Give y0 in that library's arrays, not as numbers or NumPy's, and use "
                "native=True."
            ) from None
        require_like(image.shape, image.dtype.kind == "c", self.y0.shape, self.y0.dtype.kind == "c")
        return image.astype(self.y0.dtype, copy=False)

    def where_not_finite(self, y: Array) -> str | None:
        return None if np.isfinite(y).all() else ""

    def squared_distance(self, y: Array, image: Array) -> float:
        wide = np.promote_types(y.dtype, float)  # short floats would overflow, and lose digits
        difference = np.subtract(y, image, dtype=wide).ravel()
        # BLAS would start threads for one long sum, which costs more than they save.
        cut = len(difference) % _BLOCK
        total: Any = np.vdot(difference[:cut], difference[:cut])
        if cut < len(difference):
            blocks = difference[cut:].reshape(-1, _BLOCK)
            total += sum(np.vecdot(blocks, blocks).tolist())
        return float(total.real)


def require_like(shape: object, is_complex: bool, expected: object, may_be_complex: bool) -> None:
    """Refuse a result of T that no change of dtype makes like y0."""
    if shape != expected:
        raise InputError(f"T returned the shape {shape} for {expected}.")
    if is_complex and not may_be_complex:
        raise InputError("T returned complex numbers. Give a complex y0.")


def remedy(y0: object) -> str:
    """A sentence to append to an error, if `native` would have kept y0 from becoming an array."""
    return _REMEDY * (not isinstance(y0, np.ndarray) and _holds_arrays(y0))


def kind_of(value: object) -> str:
    return f"{type(value).__module__}.{type(value).__name__}".removeprefix("builtins.")


def shown(value: object, width: int = 60) -> str:
    """The value's repr on one line, cut between words."""
    text = textwrap.shorten(repr(value)[: 10 * width], width, placeholder=" …")
    return f"a {kind_of(value)}" if text == "…" else text


def _holds_arrays(value: object) -> bool:
    if isinstance(value, tuple | list):
        return any(map(_holds_arrays, value))
    is_array = hasattr(value, "__dlpack__") or hasattr(value, "__array_namespace__")
    return isinstance(value, dict) or (is_array and not isinstance(value, np.generic))


def _numeric(value: Any, what: str) -> Array:
    try:
        array = np.asarray(value)
    # Ragged lists, and arrays that are on another device or carry gradients.
    except (ValueError, TypeError, RuntimeError):
        array = np.array(None)
    if array.dtype.kind not in "biufc":
        raise InputError(f"{what} must be an array of real or complex numbers, not {shown(value)}.")
    return array
