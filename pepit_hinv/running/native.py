"""A caller's own states: arrays of any library, and numbers, in any nesting."""

import numbers
from collections.abc import Iterable
from typing import Any

import array_api_compat as compat
import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.methods.nesting import Leaves, Nesting
from pepit_hinv.running.libraries import LibrarySpace, TorchSpace
from pepit_hinv.running.states import NumpySpace, Space, require_dense


class NativeSpace:
    """The `Space` of the states that are nested as y0 is. Each leaf has a space of its own."""

    def __init__(self, y0: Any) -> None:
        self._nesting = Nesting(y0)
        self._spaces = list(map(_space_of_leaf, self._nesting.start, self._nesting.places))
        self.y0 = Leaves(space.y0 for space in self._spaces)

    def _each(self, *columns: Iterable[Any]) -> Iterable[tuple[Any, ...]]:
        """Each leaf's space, with that leaf's entry of every column."""
        return zip(self._spaces, *columns, strict=True)

    def expendable(self, y: Leaves) -> Any:
        """Return y as a state whose arrays T may overwrite."""
        return self._nesting.state(space.expendable(leaf) for space, leaf in self._each(y))

    def protected(self, y: Leaves) -> Any:
        """Return y as a state whose arrays are read-only, or else copies."""
        return self._nesting.state(space.protected(leaf) for space, leaf in self._each(y))

    def result(self, y: Leaves) -> Any:
        """Return y as a state."""
        return self._nesting.state(space.result(leaf) for space, leaf in self._each(y))

    def image(self, value: Any) -> Leaves:
        """Return the leaves of T's result. An error names the leaf that is unlike y0's."""
        images = []
        for space, place, leaf in self._each(self._nesting.places, self._nesting.leaves(value)):
            try:
                images.append(space.image(leaf))
            except InputError as error:
                if not place:
                    raise
                raise InputError(f"in y{place}, {error}") from None
        return Leaves(images)

    def difference(self, y: Leaves, image: Leaves) -> Any:
        """Return y − image as a state."""
        return self._nesting.state(space.difference(*pair) for space, *pair in self._each(y, image))

    def where_not_finite(self, y: Leaves) -> str | None:
        """Return the subscripts of the first leaf that holds NaN or infinity, or None."""
        for space, place, leaf in self._each(self._nesting.places, y):
            if space.where_not_finite(leaf) is not None:
                return str(place)
        return None

    def squared_distance(self, y: Leaves, image: Leaves) -> float:
        """Return the sum of the leaves' squared distances."""
        return float(sum(space.squared_distance(*pair) for space, *pair in self._each(y, image)))


class _NumberSpace(NumpySpace):
    """One number of Python's or of NumPy's. Nothing can overwrite it, so it needs no copies."""

    def __init__(self, y0: Any) -> None:
        super().__init__(y0)
        self._is_numpy = isinstance(y0, np.generic)

    def result(self, y: Any) -> Any:
        return np.asarray(y)[()] if self._is_numpy else y.item()

    expendable = protected = result


def _space_of_leaf(leaf: Any, place: str) -> Space:
    require_dense(leaf, f"y0{place}")
    if isinstance(leaf, np.ndarray):
        return NumpySpace(leaf)
    if isinstance(leaf, numbers.Number | np.generic):
        return _NumberSpace(leaf)
    if compat.is_torch_array(leaf):
        return TorchSpace(leaf)
    if compat.is_array_api_obj(leaf):
        return LibrarySpace(leaf)
    raise InputError(
        "With native=True, y0 must be Array API arrays or numbers, alone or in tuples, lists, "
        f"dicts and classes that are registered with JAX. It holds a {type(leaf).__name__}."
    )
