"""Rows of cells as an H-matrix: titles, header and index set aside, and each cell checked."""

import re
import reprlib

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.reading import spellings, steps, titles
from pepit_hinv.reading.cells import Lines, Row
from pepit_hinv.theory.matrices import TRANSPOSED_HINT
from pepit_hinv.theory.numbers import Scalar

_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_NUMBER = re.compile(r"[-+.,/0-9eE]+")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_LABEL = re.compile(r"[\w.]*|[a-z]\[:?[0-9]+\]", re.I)
_WORD = re.compile(r"(?![+-]?(?:nan|inf|infinity)$|[-+.,0-9]+e[-+]?[0-9]+$).*[^\W\d]", re.I)


def bare_triangle(rows: list[Row]) -> list[list[Scalar]]:
    """The lower triangle, where every cell is an entry. An error names the line and the cell."""
    return _checked(rows, 0)


def to_triangle(rows: list[Row], lines: Lines | None = None) -> list[list[Scalar]]:
    """The lower triangle of a table. Its titles are quoted from `lines`, if they are given."""
    rows = [row for row in rows if any(row.cells)]
    # Cells before `offset` are an empty margin, or the rows' labels.
    offset = min((next(i for i, c in enumerate(r.cells) if c) for r in rows[-2:]), default=0)
    if not all(_is_blank(row.cells[:offset]) or _is_title(row.cells) for row in rows):
        offset = 0
    tail = [row.cells[offset:] for row in rows[-2:]]
    if len(tail) == 2 and all(c[1:] and (not c[0] or _WORD.match(c[0])) for c in tail):
        offset += 1
    start = next((i for i, r in enumerate(rows) if not _is_title(r.cells[offset:])), len(rows))
    texts = dict(lines or [])
    _check_labels(rows[start:], offset)
    try:
        triangle = _checked(*_without_counters(rows[start:], offset))
    except TooLargeError:
        raise
    except InputError as error:
        if not start:
            raise
        line, cells = rows[start - 1]
        word = next(filter(_WORD.match, cells), cells[0])
        raise InputError(
            f"{error} (Line {line} was taken for a title, as {reprlib.repr(word)} is no number.)"
        ) from None
    titles.check_titles([(n, texts.get(n) or " ".join(cells)) for n, cells in rows[:start]])
    return triangle


def _check_labels(rows: list[Row], offset: int) -> None:
    """A factor may stand in the margin, where a row's label would. x2 there is a label."""
    labels = [(row.line, " ".join(row.cells[:offset]).strip()) for row in rows]
    titles.check_titles([(n, text) for n, text in labels if not _LABEL.fullmatch(text)])


def _is_blank(cells: list[str]) -> bool:
    return not any(cells)


def _is_title(cells: list[str]) -> bool:
    """Words with few numbers among them. One word among numbers is a row with a bad cell."""
    words = sum(1 for cell in cells if _WORD.match(cell))
    if not words:
        return not re.search("[0-9]|nan|inf", "".join(cells), re.I)
    rest = [cell for cell in cells if cell and not _WORD.match(cell)]
    return len(rest) <= words or _counts(rest) or not all(map(_NUMBER.fullmatch, rest))


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    try:
        values = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return any(values == list(range(first, first + len(cells))) for first in (0, 1))


def _without_counters(rows: list[Row], offset: int) -> tuple[list[Row], int]:
    """Set aside a numbered header and index, only where the rest is then square."""
    if not rows:
        return rows, offset
    header = rows[0].cells[offset:]
    # A lone 0 is more likely the first row of a triangle, unless pandas' blank corner precedes it.
    lone = len(header) == 1 and (header != ["0"] or len(rows[-1].cells) > offset + 1)
    header = header[1:] if not header[0] else header
    if has_header := len(header) == len(rows) - 1 and not lone and _counts(header):
        rows = rows[1:]
    index = ["".join(row.cells[offset : offset + 1]) for row in rows]
    if len(rows[-1].cells) - offset == len(rows) + 1 and _counts(index):
        if len(rows) == 1 and not has_header:
            raise InputError(
                f"line {rows[0].line}: a single row of two cells is ambiguous: an index and a "
                "number, or one number with a decimal comma. Write one number, such as 0.5."
            )
        offset += 1
    return rows, offset


def _checked(rows: list[Row], offset: int) -> list[list[Scalar]]:
    if not rows:
        raise InputError("there is no matrix in the file.")
    n = len(rows)
    limits.require_size(n + 1, limits.MAX_FILE_N, "a file")
    width = max(len(row.cells) for row in rows) - offset
    limits.require_size(width + 1, limits.MAX_FILE_N, "a file")
    _check_decimal_marks(rows, offset)
    table = [
        [_number(cell, row, i) for i, cell in enumerate(row.cells[offset:], offset)] for row in rows
    ]
    entries = [value for values in table for value in values] if min(n, width) == 1 else []
    if len(entries) > 1 and all(value is not None for value in entries):
        where = f"line {rows[0].line}: this is a row"
        if n > 1:
            where = f"{_place(rows[1], offset + 1)}: an entry is missing, or this is a column"
        steps.refuse(entries, where)
    reversed_triangle = n > 1 and [len(values) for values in table] == list(range(n, 0, -1))
    upper = not any(any(values[:k]) for k, values in enumerate(table))
    hint = TRANSPOSED_HINT * (reversed_triangle or (upper and width == n > 1))
    for k, (row, values) in enumerate(zip(rows, table, strict=True), 1):
        if len(values) > n:
            raise InputError(
                f"{_place(row, offset + n)}: the row has {len(values)} entries, and H must be "
                f"square with {n} rows."
            )
        for j, value in enumerate(values[k:], k):
            if value:
                raise InputError(
                    f"{_place(row, offset + j)}: {row.cells[offset + j]} is above the diagonal, "
                    f"and H must be lower triangular.{hint}"
                )
        missing = next((j for j in range(k) if j >= len(values) or values[j] is None), None)
        if missing is not None:
            raise InputError(
                f"{_place(row, offset + missing)}: an entry is missing. Row {k} of H needs {k} "
                "entries; write 0 for a zero."
            )
    _check_not_ragged(rows, table)
    return [values[:k] for k, values in enumerate(table, 1)]


def _check_not_ragged(rows: list[Row], table: list[list[Scalar]]) -> None:
    """In a square with its zeros written, a short row has lost a cell and shifted the rest."""
    n = len(table)
    for k, (row, values) in enumerate(zip(rows, table, strict=True), 1):
        if len(table[0]) == n and table[0][-1] is not None and len(values) < n:
            raise InputError(
                f"{_place(row, len(row.cells))}: row {k} has {len(values)} entries, and the first "
                f"has {n}. Write all the zeros above the diagonal, or none."
            )


def _place(row: Row, index: int) -> str:
    return f"line {row.line}, cell {index + 1}"


def _number(cell: str, row: Row, index: int) -> Scalar:
    try:
        if "," in cell and _DECIMAL_COMMA.fullmatch(cell):
            cell = cell.replace(",", ".")
        return spellings.parse(cell) if cell else None
    except InputError as error:
        raise type(error)(f"{_place(row, index)}: {error}.") from None


def _check_decimal_marks(rows: list[Row], offset: int) -> None:
    def holding(mark: str) -> list[tuple[Row, int]]:
        return [(r, i) for r in rows for i, c in enumerate(r.cells) if mark in c and i >= offset]

    commas = [(row, i) for row, i in holding(",") if _DECIMAL_COMMA.fullmatch(row.cells[i])]
    if not commas:
        return
    row, i = commas[0]
    if points := holding("."):
        cause = f"{_place(*points[0])} has a point, so one of the two may group thousands"
    elif all(_THOUSANDS.fullmatch(row.cells[i]) for row, i in commas):
        cause = "its comma may be a decimal mark or group thousands"
    else:
        return
    raise InputError(
        f"{_place(row, i)}: {row.cells[i]} is ambiguous: {cause}. Use decimal points throughout."
    )
