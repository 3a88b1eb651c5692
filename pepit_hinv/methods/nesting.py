"""States that hold several arrays, and the one vector that a recurrence sees of them."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable
from typing import Any

import array_api_compat as compat
import numpy as np
import optree

from pepit_hinv.display.values import kind_of, shown
from pepit_hinv.errors import InputError


class Leaves(tuple[Any, ...]):
    """The arrays and numbers of a state, as a vector whose operations act on each of them."""

    def __add__(self, other: Iterable[Any]) -> Leaves:
        return Leaves(map(operator.add, self, other))

    def __sub__(self, other: Iterable[Any]) -> Leaves:
        return Leaves(map(operator.sub, self, other))

    def __rmul__(self, scalar: Any) -> Leaves:
        return Leaves(scalar * leaf for leaf in self)


class Nesting:
    """How y0 holds its leaves: in tuples, lists, dicts, and classes that are registered with JAX.

    `start` has the leaves of y0, and `places` has the subscripts of each, such as "[1]['u']".
    """

    def __init__(self, y0: Any) -> None:
        # optree takes the containers, because JAX need not be there, and would reorder a dict.
        paths, values, self._containers = optree.tree_flatten_with_path(y0)
        self._parts = [
            _part(value, "".join(f"[{key!r}]" for key in path))
            for path, value in zip(paths, values, strict=True)
        ]
        self.places = [place for part in self._parts for place in part.places]
        if not self.places:
            raise InputError(f"y0 holds no array: {shown(y0)}.")
        self.start = self.leaves(y0)

    def state(self, leaves: Iterable[Any]) -> Any:
        """Return the state that is nested as y0 is, and has these leaves."""
        remaining = iter(leaves)
        values = [part.value([next(remaining) for _ in part.places]) for part in self._parts]
        return self._containers.unflatten(values)

    def leaves(self, state: Any) -> Leaves:
        """Return the leaves of a result of T. An `InputError` says how it is unlike y0."""
        try:
            values = self._containers.flatten_up_to(state)
        except ValueError:
            containers = optree.tree_structure(state)
            found = f"a {kind_of(state)}" if containers.is_leaf() else _drawn(containers)
            raise InputError(f"T returned {found} for {_drawn(self._containers)}.") from None
        parts = zip(self._parts, values, strict=True)
        return Leaves(leaf for part, value in parts for leaf in part.leaves(value))


class _Leaf:
    """A value in a container that is one leaf."""

    def __init__(self, place: str) -> None:
        self.places = [place]

    def value(self, leaves: list[Any]) -> Any:
        return leaves[0]

    def leaves(self, value: Any) -> list[Any]:
        return [value]


class _Registered:
    """An instance of a class that is registered with JAX, such as an Equinox module.

    Its floats and its arrays of floats are leaves. Whatever else it holds, such as an activation
    function, a mask or a random key, is a setting, which every iterate shares.
    """

    def __init__(self, start: Any, place: str) -> None:
        tree_util = sys.modules["jax"].tree_util
        entries, self._structure = tree_util.tree_flatten_with_path(start, is_leaf=is_sparse)
        self._description = f"the {kind_of(start)} at y{place}"
        self._names = [place + tree_util.keystr(path) for path, _ in entries]
        self._fields = [field for _, field in entries]
        self._varying = [i for i, field in enumerate(self._fields) if not _is_setting(field)]
        self.places = [self._names[i] for i in self._varying]

    def value(self, leaves: list[Any]) -> Any:
        fields = list(self._fields)
        for index, leaf in zip(self._varying, leaves, strict=True):
            fields[index] = leaf
        return self._structure.unflatten(fields)

    def leaves(self, value: Any) -> list[Any]:
        try:
            fields = self._structure.flatten_up_to(value)
        except ValueError:
            raise InputError(
                f"T returned a {kind_of(value)} for {self._description}, whose class, "
                "fields and static values it must keep."
            ) from None
        for name, first, field in zip(self._names, self._fields, fields, strict=True):
            if _is_setting(first) and _is_changed(field, first):
                raise InputError(
                    f"T changed y{name}, which is {shown(first)} in y0. Only floats and arrays "
                    "of floats can vary there."
                )
        return [fields[index] for index in self._varying]


def is_sparse(value: object) -> bool:
    """Return whether the value is a sparse array of PyTorch, JAX or SciPy."""
    if compat.is_torch_array(value):
        return bool(value.layout != sys.modules["torch"].strided)
    return hasattr(value, "todense")


def _part(value: Any, place: str) -> _Leaf | _Registered:
    jax = sys.modules.get("jax")  # no class is registered with a JAX that was never imported
    if jax is None or is_sparse(value) or jax.tree_util.all_leaves([value]):
        return _Leaf(place)
    return _Registered(value, place)


def _is_setting(field: object) -> bool:
    jnp = sys.modules["jax"].numpy
    if hasattr(field, "dtype"):
        return not jnp.issubdtype(field.dtype, jnp.inexact)
    return not isinstance(field, float | complex)


def _is_changed(setting: Any, first: Any) -> bool:
    """A setting that `jax.jit` is tracing has no value to compare, and is taken to be kept."""
    if setting is first or isinstance(setting, sys.modules["jax"].core.Tracer):
        return False
    return np.shape(setting) != np.shape(first) or not np.all(setting == first)


def _drawn(containers: optree.PyTreeSpec) -> str:
    skeleton = containers.unflatten([...] * containers.num_leaves)
    return shown(skeleton, width=200).replace("Ellipsis", "…")
