"""What the files of arrays share: which of several is H, and whether it may be."""

from typing import NamedTuple

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.reading import steps, titles
from pepit_hinv.theory.numbers import Array

#: The variables in one file.
MAX_VARIABLES = 10_000

#: The kind of the arrays that are read.
NUMBERS = "numbers"


class Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    kind: str  #: `NUMBERS`, or a word for what it holds

    def __str__(self) -> str:
        size = "×".join(map(str, self.shape[:8]))
        return f"{self.name[:40]!r} ({size} {self.kind})".replace("( ", "(")


def check_count(count: int) -> None:
    if count > MAX_VARIABLES:
        raise TooLargeError(f"the file has more than {MAX_VARIABLES} variables.")


def check_unpacked(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise TooLargeError(
            f"unpacked, the file is above the limit of {limits.MAX_FILE_BYTES // 2**20} MiB."
        )


def chosen(variables: list[Variable]) -> int:
    """The place of the one named H, or else of the only one that may be or hold a matrix."""
    listed = ", ".join(map(str, variables[:20])) + ", …" * (len(variables) > 20) or "nothing"
    places = [i for i, v in enumerate(variables) if v.name == "H" or len(variables) == 1] or [
        i
        for i, v in enumerate(variables)
        if v.kind not in (NUMBERS, "text") or sum(size > 1 for size in v.shape) > 1
    ]
    if len(places) != 1:
        raise InputError(f"the file holds {listed}. Save one matrix alone, or name it H.")
    if len(variables) > 1 and any(titles.names_factor(v.name) for v in variables):
        raise InputError(f"the file holds {listed}, of which one may be a factor. Save H alone.")
    found = variables[places[0]]
    if found.name not in ("H", "arr_0") and found.kind == NUMBERS and set(found.shape) == {1}:
        raise InputError(f"the file holds {listed}. If that number is the whole of H, name it H.")
    check(found)
    return places[0]


def check(variable: Variable) -> None:
    """Refuse by its header an array that is not worth loading."""
    if variable.kind == "objects":
        raise InputError(f"{variable} is no array of plain numbers, and pickles are never read.")
    if variable.kind not in (NUMBERS, "text"):
        raise InputError(f"{variable} is not read. Save H as a full matrix of real numbers.")
    if len(variable.shape) not in (1, 2):
        raise InputError(f"the array has shape {variable.shape}, and H must be a square matrix.")
    limits.require_size(max(variable.shape) + 1, limits.MAX_FILE_N, "a file")


def square(array: Array) -> Array:
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        return array
    if array.size == max(array.shape) > 0:
        steps.refuse(array.ravel().tolist(), f"the array has shape {array.shape}: a vector")
    raise InputError(f"the array has shape {array.shape}, and H must be a square matrix.")
