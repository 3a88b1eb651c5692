"""What the files of arrays share: which of several variables is H, and whether it can be."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.reading import files, grid, titles
from pepit_hinv.theory.numbers import Array

MAX_VARIABLES = 10_000
NUMBERS, TEXT = "numbers", "text"


class Variable(NamedTuple):
    """A header in a file. The `kind` is `NUMBERS`, `TEXT`, or another word for what it holds."""

    name: str
    shape: tuple[int, ...]
    kind: str = NUMBERS

    def __str__(self) -> str:
        size = "×".join(map(str, self.shape[:8]))
        return f"{self.name[:40]!r} ({f'{size} {self.kind}'.strip()})"

    def check(self) -> None:
        """Refuse a variable that cannot be H, before memory is taken for it."""
        if self.kind not in (NUMBERS, TEXT):
            raise InputError(f"{self} is not read. Save H as a full matrix of real numbers.")
        limits.require_size(max(self.shape, default=0) + 1, limits.MAX_FILE_N, "a file")


@contextmanager
def loading(kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file of that `kind` into an `InputError`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"damaged, or not a {kind} file ({error!s:.200}).") from None


def chosen(variables: list[Variable], notes: titles.Notes) -> int:
    """Return the index of H, or of the only matrix, in `variables`. Scalars go to `notes`."""
    files.check_amount(len(variables), MAX_VARIABLES, "variables")
    listed = textwrap.shorten(", ".join(map(str, variables)), 800, placeholder=" …") or "nothing"
    scalars = [v for v in variables if v.kind == NUMBERS and not _long_axes(v)]
    beside = [v for v in scalars if v.name not in ("H", "arr_0")]  # NumPy's name for the nameless
    found = [v for v in variables if v.name == "H" or (len(variables) == 1 and not beside)]
    if not found:
        found = [v for v in variables if _long_axes(v) > 1 or v.kind not in (NUMBERS, TEXT)]
    if len(found) != 1:
        raise InputError(f"the file holds {listed}. Save one matrix alone, or name it H.")
    for scalar in beside:
        if titles.FACTOR_NAME.fullmatch(scalar.name):
            raise InputError(f"{scalar} may be a factor. Save H alone.")
        if 0 not in scalar.shape:
            notes.add("A variable", f"{scalar.name} (1×1)")
    return variables.index(found[0])


def _long_axes(variable: Variable) -> int:
    return sum(size > 1 for size in variable.shape)


def square(loaded: Any) -> Array:
    """Return `loaded`, a dense or sparse array of any type of number, as a real square matrix."""
    array: Array = loaded.toarray() if hasattr(loaded, "toarray") else loaded
    if array.dtype.kind == "b":
        array = array.astype(int)
    if np.iscomplex(array).any():
        raise InputError("the array has complex entries, and H must be real.")
    array = array.real
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        is_vector = array.ndim in (1, 2) and array.size == max(array.shape) > 0
        cause = grid.not_a_vector(array.ravel().tolist()) if is_vector else "H must be square."
        raise InputError(f"the array has shape {array.shape}: {cause}")
    if array.dtype.kind == "f":  # a missing value above the diagonal is a blank
        array = np.where(np.triu(np.isnan(array), 1), 0, array)
    return array
