"""A row on each line, with commas, semicolons, tabs or spaces between its cells."""

import csv
import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading.cells import Row, check_count, check_width, is_data, tightened
from pepit_hinv.reading.grid import to_triangle
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".csv", ".tsv", ".txt", ".dat")

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?')


def read(source: Source) -> Rows:
    lines = source.lines
    check_count(len(lines))
    if lines and (stated := _SEPARATOR_LINE.fullmatch(lines[0][1].strip(" "))):
        lines, delimiter = lines[1:], stated[1]
    else:
        delimiter = _delimiter([line for _, line in lines])
    return to_triangle([Row(number, _split(number, line, delimiter)) for number, line in lines])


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
