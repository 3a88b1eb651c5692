"""A table as H, with its titles, its header and the labels of its rows set aside."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import grid
from pepit_hinv.reading.grid import MISSING, Row, Triangle
from pepit_hinv.reading.source import Lines
from pepit_hinv.reading.titles import Notes, quoted, suggests_factor

_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_NUMERIC_DATE = r"\d{1,4}([-./])\d\d?\1\d{1,4}"
#: As 3-Feb, 03. Feb, Feb-03 or 3/2/2026.
DATE = re.compile(rf"\d\d?[-. ] ?{_MONTH}(?:-\d+)?|{_MONTH}[- ]\d\d?|{_NUMERIC_DATE}", re.I)
_NUMBER = re.compile(r"[-+.,/0-9eE]+")
# A letter anywhere, unless the cell is nan, inf or a number such as 1e-3.
_HAS_LETTER = re.compile(r"(?![+-]?(?:nan|inf|infinity)$|[-+.,0-9]+e[-+]?[0-9]+$).*[^\W\d]", re.I)


def triangle(rows: list[Row], notes: Notes, lines: Lines | None = None) -> Triangle:
    """Return the lower triangle of `rows`. Titles go to `notes`, as in `lines` if it is given."""
    rows = [row for row in rows if any(row.cells)]
    margin = _margin(rows)
    first = next((i for i, r in enumerate(rows) if not is_title(r.cells[margin:])), len(rows))
    heads, body = rows[:first], rows[first:]
    _refuse_dates(body)
    try:
        matrix = grid.triangle(_without_counters([_shifted(row, margin) for row in body]))
    except InputError as error:
        if not heads or (body and len(body[-1].cells) - margin <= len(body)):
            raise
        # The rest is wider than it is high, so the last title may have been a row.
        _refuse_dates(heads[-1:])
        cause = f"Line {heads[-1].line} was taken for a title: {quoted(' '.join(heads[-1].cells))}"
        raise type(error)(f"{error} ({cause}.)") from None

    n = len(matrix)
    texts = dict(lines or [])
    for number, cells, _ in heads:
        title = texts.get(number) or " ".join(cells)
        is_header = len(cells) >= n > 1 and _is_numbered(cells[-n:]) and not suggests_factor(title)
        notes.add_title(number, " ".join(cells[:-n]) if is_header else title)
    labels = {row.line: " ".join(row.cells[:margin]) for row in body}
    if not _is_numbered(list(labels.values())[-n:]):
        for number, label in labels.items():
            notes.add_title(number, label)  # a factor may stand where a label would
    return matrix


def _margin(rows: list[Row]) -> int:
    """Count the columns on the left that are empty or hold words, going by the last two rows."""
    last = [row.cells for row in rows[-2:]]
    empty = min((next(j for j, cell in enumerate(cells) if cell) for cells in last), default=0)
    if any(any(row.cells[:empty]) and not is_title(row.cells) for row in rows):
        empty = 0
    labels = [cells[empty] for cells in last if len(cells) > empty + 1]
    if len(labels) == 2 and all(not label or _is_word(label) for label in labels):
        return empty + 1
    return empty


def _shifted(row: Row, columns: int) -> Row:
    return Row(row.line, row.cells[columns:], row.skipped + columns)


def _is_word(cell: str) -> bool:
    return not MISSING.fullmatch(cell) and bool(_HAS_LETTER.match(cell) or DATE.fullmatch(cell))


def is_title(cells: list[str]) -> bool:
    """Return whether `cells` start with a word or have few numbers, and so are no row of H."""
    words = list(filter(_is_word, cells))
    if not words:
        return not re.search("[0-9]|nan|inf", "".join(cells), re.I)
    if cells[0] == words[0] and re.fullmatch(r"[^\W\d]{2,}[:,;]?", cells[0]):
        return True
    rest = [cell for cell in cells if not _is_word(cell) and not MISSING.fullmatch(cell)]
    return len(rest) <= len(words) or _counts(rest) or not all(map(_NUMBER.fullmatch, rest))


def _counts(cells: list[str]) -> bool:
    """Whether the cells are the numbers 0, 1, 2, … or 1, 2, 3, …"""
    try:
        values = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return any(values == list(range(first, first + len(cells))) for first in (0, 1))


def _is_numbered(names: list[str]) -> bool:
    """Whether the names count the rows or the columns, as V1, V2, V3 do."""
    return _counts([" ".join(re.findall("[0-9]+", name)) for name in names])


def _without_counters(rows: list[Row]) -> list[Row]:
    """Set aside a header and an index of bare numbers, but only where the rest is then square."""
    if not rows:
        return rows
    header = rows[0].cells
    # A lone number is more likely a triangle's first row, unless it is the 0 that pandas writes.
    lone = len(header) == 1 and (header != ["0"] or len(rows[-1].cells) > 1)
    if not header[0]:
        header = header[1:]
    has_header = len(header) == len(rows) - 1 and not lone and _counts(header)
    if has_header:
        rows = rows[1:]
    if len(rows[-1].cells) != len(rows) + 1 or not _counts(["".join(r.cells[:1]) for r in rows]):
        return rows
    if len(rows) == 1 and not has_header:
        cause = "this is ambiguous: an index and a number, or one number with a decimal comma."
        rows[0].refuse(0, f"{cause} Write one number, such as 0.5.")
    return [_shifted(row, 1) for row in rows]


def _refuse_dates(rows: list[Row]) -> None:
    for row in rows:
        for j, cell in enumerate(row.cells):
            if DATE.fullmatch(cell):
                cause = f"{cell[:40]} is a date, which a spreadsheet likely made from a fraction."
                row.refuse(j, f"{cause} Format the cells as text, and enter the fractions again.")
