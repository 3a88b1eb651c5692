"""Rows of cells as the lower triangle of H. An error names the line and the cell."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, NoReturn, TypeAlias

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.reading import spellings
from pepit_hinv.theory import hints, numbers
from pepit_hinv.theory.matrices import TRANSPOSED_HINT
from pepit_hinv.theory.numbers import Scalar

Triangle: TypeAlias = list[list[Scalar]]

#: How programs write a missing value. Above the diagonal it is a blank.
MISSING = re.compile(r"|nan|<?na>?|#?n/a|none|null|missing|--", re.I)

_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


class Row(NamedTuple):
    """The `cells` on one `line` of the file, which follow `skipped` cells of a margin."""

    line: int
    cells: list[str]
    skipped: int = 0

    def refuse(self, column: int, cause: str, kind: type[InputError] = InputError) -> NoReturn:
        """Raise an error of that `kind` that names the cell with the index `column`."""
        raise kind(f"line {self.line}, cell {self.skipped + column + 1}: {cause}") from None


def triangle(rows: list[Row]) -> Triangle:
    """Return the lower triangle of `rows`, in which every cell is an entry or a blank."""
    if not rows:
        raise InputError("there is no matrix in the file.")
    width = max(len(row.cells) for row in rows)
    limits.require_size(max(len(rows), width) + 1, limits.MAX_FILE_N, "a file")
    _check_decimal_marks(rows)
    values = [[_value(row, k, j) for j in range(len(row.cells))] for k, row in enumerate(rows)]
    steps = [value for entries in values for value in entries] if 1 in (len(rows), width) else []
    if len(steps) > 1 and all(step is not None for step in steps):
        if len(rows) == 1:
            rows[0].refuse(1, not_a_vector(steps))
        rows[1].refuse(1, f"an entry is missing, or {not_a_vector(steps)}")
    _check_shape(rows, values)
    return [entries[:k] for k, entries in enumerate(values, 1)]


def not_a_vector(steps: Sequence[Scalar]) -> str:
    """Return why the vector `steps` is refused. It has several meanings, so none is guessed."""
    found = []
    if len(steps) < limits.MAX_SDP_N:
        with suppress(InputError):
            found = hints.hints_for(np.diag([float(numbers.coerce(step)) for step in steps]))
    return (
        f"this is a vector of {len(steps)} numbers, and H must be square. If they are the step "
        "sizes in y_{k+1} = y_k − h_k (y_k − T y_k), write them as H's diagonal, with zeros below "
        "it: Method(numpy.diag(steps))." + "".join(f" {hint}." for hint in found)
    )


def _value(row: Row, diagonal: int, column: int) -> Scalar | None:
    cell = row.cells[column]
    if not cell or (column > diagonal and MISSING.fullmatch(cell)):
        return None
    if "," in cell and _DECIMAL_COMMA.fullmatch(cell):
        cell = cell.replace(",", ".")
    try:
        return spellings.parse(cell)
    except InputError as error:
        row.refuse(column, f"{error}.", type(error))


def _check_shape(rows: list[Row], values: Triangle) -> None:
    n = len(rows)
    has_zeros = len(values[0]) == n and values[0][-1] is not None
    for k, (row, entries) in enumerate(zip(rows, values, strict=True), 1):
        # Among rows with their zeros, a short one may have lost a cell, and shifted the rest.
        if len(entries) > n or (has_zeros and len(entries) < n):
            cause = f"row {k} has {len(entries)} entries, and a square H with {n} rows needs {n}."
            row.refuse(min(len(entries), n), cause)
        for j, entry in enumerate(entries[k:], k):
            if entry:
                cause = f"{row.cells[j]} is above the diagonal, and H must be lower triangular."
                row.refuse(j, cause + (TRANSPOSED_HINT if _is_transposed(values) else ""))
        for j in range(k):
            if j >= len(entries) or entries[j] is None:
                row.refuse(j, f"an entry is missing. Row {k} needs {k} entries; write 0 for zero.")


def _is_transposed(values: Triangle) -> bool:
    shrinks = [len(entries) for entries in values] == list(range(len(values), 0, -1))
    return shrinks or not any(any(entries[:k]) for k, entries in enumerate(values))


def _check_decimal_marks(rows: list[Row]) -> None:
    commas = [cell for row in rows for cell in row.cells if _DECIMAL_COMMA.fullmatch(cell)]
    has_point = any("." in cell for row in rows for cell in row.cells)
    if commas and (has_point or all(map(_THOUSANDS.fullmatch, commas))):
        row = next(row for row in rows if commas[0] in row.cells)
        cause = f"{commas[0][:40]} is ambiguous, as a comma or a point may group thousands here."
        row.refuse(row.cells.index(commas[0]), f"{cause} Use decimal points throughout.")
