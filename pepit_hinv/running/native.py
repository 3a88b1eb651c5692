"""A caller's own states: arrays of any Array API library, in any tuples, lists and dicts."""

from __future__ import annotations

import numbers
import operator
import sys
from collections.abc import Iterable
from typing import Any

import array_api_compat as compat
import numpy as np
import optree

from pepit_hinv.errors import InputError
from pepit_hinv.running.states import NumpySpace, Space, require_like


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
            raise InputError(f"y0 holds no array: {y0!r:.60}.")
        self._spaces = [_space_of_leaf(leaf) for leaf in leaves]
        self.y0 = _Leaves(space.y0 for space in self._spaces)

    def _each(self, *vectors: Iterable[Any]) -> Iterable[tuple[Any, ...]]:
        return zip(self._spaces, *vectors, strict=True)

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
            found = f"a {_kind(value)}" if nesting.is_leaf() else _drawn(nesting)
            raise InputError(f"T returned {found} for {_drawn(self._nesting)}.") from None
        images = []
        for index, (space, leaf) in enumerate(self._each(leaves)):
            try:
                images.append(space.image(leaf))
            except InputError as error:
                place = "".join(f"[{key!r}]" for key in self._nesting.paths()[index])
                raise InputError(f"in y{place}, {error}" if place else str(error)) from None
        return _Leaves(images)

    def is_finite(self, y: _Leaves) -> bool:
        return all(space.is_finite(leaf) for space, leaf in self._each(y))

    def squared_distance(self, y: _Leaves, image: _Leaves) -> float:
        return float(sum(space.squared_distance(a, b) for space, a, b in self._each(y, image)))


def _drawn(nesting: optree.PyTreeSpec) -> str:
    return f"{nesting.unflatten([...] * nesting.num_leaves)!r:.200}".replace("Ellipsis", "…")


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
        self._wide = dtypes.get(wide, dtypes[narrow])

    def expendable(self, y: Any) -> Any:
        return 1.0 * y  # a copy in every library, and one that gradients pass

    protected = expendable  # the standard has no read-only arrays

    def result(self, y: Any) -> Any:
        return y

    def image(self, value: Any) -> Any:
        xp, like = self._xp, self.y0
        if not compat.is_array_api_obj(value) or compat.array_namespace(value) is not xp:
            raise InputError(f"T returned a {_kind(value)} for a {_kind(like)}.")
        is_complex = xp.isdtype(value.dtype, "complex floating")
        require_like(tuple(value.shape), is_complex, tuple(like.shape), self._is_complex)
        # An array that JAX is differentiating has no device.
        if self._device is not None and compat.device(value) not in (None, self._device):
            value = compat.to_device(value, self._device)
        return value if value.dtype == like.dtype else xp.astype(value, like.dtype)

    def is_finite(self, y: Any) -> bool:
        return bool(self._xp.all(self._xp.isfinite(_constant(y))))

    def squared_distance(self, y: Any, image: Any) -> float:
        xp = self._xp
        y, image = (xp.astype(_constant(part), self._wide, copy=False) for part in (y, image))
        difference = xp.abs(y - image) if self._is_complex else y - image
        return float(xp.sum(difference * difference))


def _kind(value: object) -> str:
    return f"{type(value).__module__}.{type(value).__name__}".removeprefix("builtins.")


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
