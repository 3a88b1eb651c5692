"""A caller's own states: arrays of any Array API library, in any tuples, lists and dicts."""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Iterable
from typing import Any

import array_api_compat as compat
import numpy as np
import optree

from pepit_hinv.errors import InputError
from pepit_hinv.running.states import NumpySpace, Space, kind_of, require_like, shown

# In 32 bits, a sum of squares below the first may have lost terms to underflow. Scaling the entries
# by the second, which is exact, brings any such sum into range, and its inverse any that overflows.
_LEAST_SUM, _SCALE = 2.0**-60, 2.0**88


class _Leaves(tuple[Any, ...]):
    """A state's arrays, as one vector."""

    def __add__(self, other: Iterable[Any]) -> _Leaves:
        return _Leaves(map(operator.add, self, other))

    def __sub__(self, other: Iterable[Any]) -> _Leaves:
        return _Leaves(map(operator.sub, self, other))

    def __rmul__(self, scalar: Any) -> _Leaves:
        return _Leaves(scalar * leaf for leaf in self)


class NativeSpace:
    """The states that are nested as y0 is. Each leaf has a space of its own."""

    def __init__(self, y0: Any) -> None:
        leaves, self._nesting = optree.tree_flatten(y0)
        if not leaves:
            raise InputError(f"y0 holds no array: {shown(y0)}.")
        self._spaces = [_space_of_leaf(leaf) for leaf in leaves]
        self.y0 = _Leaves(space.y0 for space in self._spaces)

    def _each(self, *vectors: Iterable[Any]) -> Iterable[tuple[Any, ...]]:
        return zip(self._spaces, *vectors, strict=True)

    def _place(self, index: int) -> str:
        return "".join(f"[{key!r}]" for key in self._nesting.paths()[index])

    def expendable(self, y: _Leaves) -> Any:
        return self._nesting.unflatten(space.expendable(leaf) for space, leaf in self._each(y))

    def protected(self, y: _Leaves) -> Any:
        return self._nesting.unflatten(space.protected(leaf) for space, leaf in self._each(y))

    def result(self, y: _Leaves) -> Any:
        return self._nesting.unflatten(space.result(leaf) for space, leaf in self._each(y))

    def image(self, value: Any) -> _Leaves:
        try:
            leaves = self._nesting.flatten_up_to(value)
        except ValueError:
            nesting = optree.tree_structure(value)
            found = f"a {kind_of(value)}" if nesting.is_leaf() else _drawn(nesting)
            raise InputError(f"T returned {found} for {_drawn(self._nesting)}.") from None
        images = []
        for index, (space, leaf) in enumerate(self._each(leaves)):
            try:
                images.append(space.image(leaf))
            except InputError as error:
                place = self._place(index)
                raise InputError(f"in y{place}, {error}" if place else str(error)) from None
        return _Leaves(images)

    def where_not_finite(self, y: _Leaves) -> str | None:
        for index, (space, leaf) in enumerate(self._each(y)):
            if space.where_not_finite(leaf) is not None:
                return self._place(index)
        return None

    def squared_distance(self, y: _Leaves, image: _Leaves) -> float:
        return float(sum(space.squared_distance(a, b) for space, a, b in self._each(y, image)))


def _drawn(nesting: optree.PyTreeSpec) -> str:
    return shown(nesting.unflatten([...] * nesting.num_leaves), 200).replace("Ellipsis", "…")


def _space_of_leaf(leaf: Any) -> Space:
    if isinstance(leaf, np.ndarray):
        return NumpySpace(leaf)
    if isinstance(leaf, numbers.Number | np.generic):
        return _NumberSpace(leaf)
    if compat.is_array_api_obj(leaf):
        return _LibrarySpace(leaf)
    raise InputError(
        "With native=True, y0 must be Array API arrays or numbers, alone or in tuples, lists and "
        f"dicts. It holds a {type(leaf).__name__}."
    )


class _NumberSpace(NumpySpace):
    """One number of Python's or of NumPy's."""

    def __init__(self, y0: Any) -> None:
        super().__init__(y0)
        self._is_numpy = isinstance(y0, np.generic)

    def result(self, y: Any) -> Any:
        return np.asarray(y)[()] if self._is_numpy else y.item()

    expendable = protected = result


class _LibrarySpace:
    """One array of a library other than NumPy. Nothing leaves its device but the residual."""

    def __init__(self, y0: Any) -> None:
        self._xp = xp = compat.array_namespace(y0)
        if not xp.isdtype(y0.dtype, ("real floating", "complex floating")):
            y0 = xp.astype(y0, xp.asarray(0.0).dtype)
        self.y0, self._device = self.expendable(y0), compat.device(y0)
        self._is_complex = xp.isdtype(y0.dtype, "complex floating")
        # Short floats would overflow, and lose digits. Not every device has 64 bits.
        dtypes = xp.__array_namespace_info__().dtypes(device=self._device)
        wide, narrow = ("complex128", "complex64") if self._is_complex else ("float64", "float32")
        self._wide, self._has_64_bits = dtypes.get(wide, dtypes[narrow]), wide in dtypes

    def expendable(self, y: Any) -> Any:
        return 1.0 * y  # a copy in every library, and one that gradients pass

    protected = expendable  # the standard has no read-only arrays

    def result(self, y: Any) -> Any:
        return y

    def image(self, value: Any) -> Any:
        xp, like = self._xp, self.y0
        if not compat.is_array_api_obj(value) or compat.array_namespace(value) is not xp:
            raise InputError(f"T returned a {kind_of(value)} for a {kind_of(like)}.")
        is_complex = xp.isdtype(value.dtype, "complex floating")
        require_like(tuple(value.shape), is_complex, tuple(like.shape), self._is_complex)
        # An array that JAX is differentiating has no device.
        if self._device is not None and compat.device(value) not in (None, self._device):
            value = compat.to_device(value, self._device)
        return value if value.dtype == like.dtype else xp.astype(value, like.dtype)

    def where_not_finite(self, y: Any) -> str | None:
        return None if self._xp.all(self._xp.isfinite(_constant(y))) else ""

    def squared_distance(self, y: Any, image: Any) -> float:
        xp = self._xp
        y, image = (xp.astype(_constant(part), self._wide, copy=False) for part in (y, image))
        total = self._squared_norm(y - image)
        if self._has_64_bits or _LEAST_SUM <= total < math.inf:
            return total
        if total < _LEAST_SUM:
            return self._squared_norm(_SCALE * (y - image)) / _SCALE**2
        # Even the difference may overflow.
        return self._squared_norm(1 / _SCALE * y - 1 / _SCALE * image) * _SCALE**2

    def _squared_norm(self, array: Any) -> float:
        size = self._xp.abs(array) if self._is_complex else array
        return float(self._xp.sum(size * size))


def _constant(array: Any) -> Any:
    """The array's value, without its gradient. The standard has no word for that."""
    if compat.is_torch_array(array):
        return array.detach()
    if compat.is_jax_array(array):
        jax = sys.modules["jax"]
        array = jax.lax.stop_gradient(array)
        if isinstance(array, jax.core.Tracer):
            raise InputError(
                "A run reads each residual, so it cannot be inside jax.jit or jax.vmap. "
                "Apply them to T, or use method.iterates on an array."
            )
    return array
