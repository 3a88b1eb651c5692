"""A matrix in brackets, as MATLAB and Python write it."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading.cells import Lines, Row, check_count, check_width, is_data, tightened
from pepit_hinv.reading.grid import to_triangle
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".m",)

#: The whole CSV file of the method with N=1. An empty file is more often a mistake.
EMPTY_MATRIX = "[]"

_OPENING = re.compile(r"\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?\[(?!\s*[^\W\d])")
_CLOSING = re.compile(r"(?:,\s*dtype=[\w.]+)?[\s);]*")


def read(source: Source) -> Rows | None:
    if source.text.strip() == EMPTY_MATRIX:
        return []
    lines = source.lines
    opening = next((i for i, (_, line) in enumerate(lines) if _OPENING.match(line)), None)
    if opening is None or (opening and is_data(lines[opening - 1][1])):
        return None
    return to_triangle(_bracketed(lines[opening:]))


def _bracketed(lines: Lines) -> list[Row]:
    """MATLAB's [a 0; b c], where a new line ends a row too, or Python's [[a], [b, c]]."""
    lines = [(number, re.sub(r"(?:^|(?<=[\s;\]]))%.*", "", line)) for number, line in lines]
    lines = [(number, line) for number, line in lines if line.strip()]
    lines[0] = lines[0][0], "[" + lines[0][1].partition("[")[2]
    last, line = lines[-1]
    inside, bracket, rest = line.rpartition("]")
    if not bracket or not _CLOSING.fullmatch(rest):
        raise InputError(f"line {last}: the matrix must end with ], and nothing may follow it.")
    lines[-1] = last, inside + "]"
    nested = sum(line.count("[") for _, line in lines) > 1
    check_count(sum(line.count("]" if nested else ";") for _, line in lines))
    rows = [Row(0, [])]
    for number, line in lines:
        continued = nested or line.rstrip().endswith("...")
        text = tightened(line.rstrip().removesuffix("...")).replace("[", " ")
        for i, part in enumerate(re.split(r"[;\]]", text + ("" if continued else ";"))):
            if i:
                rows.append(Row(number, []))
            check_width(number, part.replace(",", " "), None)
            cells = re.split(r"\s*,\s*|\s+", part.strip(" \t,")) if part.strip(" \t,") else []
            start = rows[-1].line if rows[-1].cells else number
            rows[-1] = Row(start, rows[-1].cells + [cell.strip("\"'") for cell in cells])
    return [row for row in rows if row.cells]
