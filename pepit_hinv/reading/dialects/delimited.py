"""A row on each line, with commas, semicolons, tabs or spaces between its cells."""

import csv
import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors
from pepit_hinv.reading.cells import (
    SPARE_LINES,
    Lines,
    Row,
    check_count,
    check_width,
    is_data,
    is_row,
    tightened,
)
from pepit_hinv.reading.grid import to_triangle
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Scalar

SUFFIXES = (".csv", ".tsv", ".txt", ".dat")

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?')
# Without its space, "/101" may be the rest of the last entry.
_OPERATOR = re.compile(r"[*×·÷]|[/x] |times ")
_ACCOUNTED = re.compile(r"\( *[0-9.]")
#: The tall brackets that SymPy draws.
_FRAME = "⎡⎢⎣⎤⎥⎦"


def read(source: Source) -> Rows:
    check_count(len(source.lines))
    lines = [(n, line.strip(_FRAME)) for n, line in source.lines if line.strip(_FRAME + " ")]
    if stated := lines and _SEPARATOR_LINE.fullmatch(lines[0][1].strip(" ")):
        lines = lines[1:]
    lines, found = _without_factors(lines)
    delimiter = stated[1] if stated else _delimiter([line for _, line in lines])
    rows = [Row(number, _split(number, line, delimiter)) for number, line in lines]
    triangle = to_triangle(rows, lines)
    for number, cells in rows[-len(triangle) :]:
        if cell := next(filter(_ACCOUNTED.match, cells), None):
            raise InputError(
                f"line {number}: {cell[:40]} is ambiguous, as a spreadsheet may mean a minus by "
                "the parentheses. Write it without them."
            )
    return factors.applied(triangle, *found)


def _without_factors(lines: Lines) -> tuple[Lines, list[Scalar]]:
    """The lines between a factor above and a factor below, where there are such, and those."""
    found = []
    for i, (_, line) in enumerate(lines[:SPARE_LINES]):
        if factors.leading(line.strip(' \t,;"'), attached=False) is not None:
            if not any(is_row(above) for _, above in lines[:i]):
                found.append(factors.above(lines[: i + 1]))
                lines = lines[i + 1 :]
            break
    last = lines[-1][1].strip(' \t,;"') if len(lines) > 1 else ""
    if _OPERATOR.match(last) and (factor := factors.trailing(last)) is not None:
        return lines[:-1], [*found, factor]
    return lines, found


def _delimiter(lines: list[str]) -> str:
    """Told from the last row of several numbers, because a triangle's first row has one cell."""
    split = [line for line in reversed(lines) if re.search(r"[,;\s]", line.strip())]
    sample = next(filter(is_data, split), split[0] if split else "")
    sample = re.sub(r'"[^"]*"', "0", sample).strip()
    if ";" in sample:
        return ";"
    if re.search(r",\s", sample):
        return ","
    if "\t" in sample:
        return "\t"
    # In "0,5 -0,25" the spaces separate, and the commas are decimal marks.
    return "," if "," in sample and not re.search(r"[0-9] +[-+.0-9]", sample) else " "


def _split(number: int, line: str, delimiter: str) -> list[str]:
    check_width(number, line, delimiter.strip(" ") or None)
    if delimiter == " ":
        cells = tightened(line).split()
    elif '"' not in line:
        cells = line.split(delimiter)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"line {number}: {error}.") from None
    # Spreadsheets mark a fraction as text with '1/2 or ="1/2".
    cells = [cell.strip().lstrip("=").strip("\"' ") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
