"""A row on each line, with commas, semicolons, tabs or spaces between its cells."""

import csv
import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors, spellings, table
from pepit_hinv.reading.grid import Row, Triangle
from pepit_hinv.reading.source import PADDING, SPARE_LINES, Source, check_count, split

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?')
_LABELLED_ROW = re.compile(r"""(?=.*[0-9])[^,;\s]*+[-+.,;/\s"'=eE0-9]*+""")
# Without its space, "/101" may be the rest of the last entry.
_OPERATOR = re.compile(r"[*×·÷]|[/x] |times ")
_IN_PARENTHESES = re.compile(r"\( *[0-9.]")
#: The tall brackets that SymPy draws.
_FRAME = "⎡⎢⎣⎤⎥⎦"


def read(source: Source) -> Triangle:
    """Return the rows in `source`, which no other dialect has taken."""
    check_count(len(source.lines))
    lines = [(n, line.strip(_FRAME)) for n, line in source.lines if line.strip(_FRAME + " ")]
    stated = _SEPARATOR_LINE.fullmatch(lines[0][1].strip(" ")) if lines else None
    if stated:
        del lines[0]

    scales = []
    for i, (_, line) in enumerate(lines[:SPARE_LINES]):
        if factors.alone(line) is not None:
            scales.append(factors.above(lines[: i + 1], source.notes))
            del lines[: i + 1]
            break
        if not re.search(r"[^\W\deE]", line) and not table.is_title([line.strip(PADDING)]):
            break  # the rows have begun
    last = lines[-1][1].strip(PADDING) if len(lines) > 1 else ""
    if _OPERATOR.match(last) and factors.trailing(last) is not None:
        scales.append(factors.trailing(last))
        del lines[-1]

    delimiter = stated[1] if stated else _delimiter([line for _, line in lines])
    rows = [Row(number, _cells(number, line, delimiter)) for number, line in lines]
    matrix = table.triangle(rows, source.notes, lines)
    for row in rows[-len(matrix) :]:
        for cell in filter(_IN_PARENTHESES.match, row.cells):
            cause = f"{cell[:40]} is ambiguous, as a spreadsheet may mean a minus by parentheses."
            raise InputError(f"line {row.line}: {cause} Write it without them.")
    return factors.applied(matrix, *scales)


def _delimiter(lines: list[str]) -> str:
    """Tell it from the last row of several numbers, as a triangle's first row has one cell."""
    divided = [line.strip() for line in reversed(lines) if re.search(r"[,;\s]", line.strip())]
    sample = next(filter(_LABELLED_ROW.fullmatch, divided), divided[0] if divided else "")
    sample = re.sub(r'"[^"]*"', "0", sample)
    if ";" in sample:
        return ";"
    if re.search(r",\s", sample):
        return ","
    if "\t" in sample:
        return "\t"
    # In "0,5 -0,25" the spaces separate, and the commas are decimal marks.
    return "," if "," in sample and not re.search(r"[0-9] +[-+.0-9]", sample) else " "


def _cells(number: int, line: str, delimiter: str) -> list[str]:
    cells = split(spellings.tightened(line)) if delimiter == " " else split(line, delimiter)
    if delimiter != " " and '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"line {number}: {error}.") from None
    # Spreadsheets mark a fraction as text with '1/2 or ="1/2".
    cells = [cell.strip().lstrip("=").strip("\"' ") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
