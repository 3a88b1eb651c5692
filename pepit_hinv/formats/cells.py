"""Text as people save it, cut into rows of cells. What the cells mean is for `grid`."""

import csv
import re
from typing import NamedTuple

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError


class Row(NamedTuple):
    line: int
    cells: list[str]


_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2044\u2215", "/")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u200b\u200e\u200f", "")
)
# A spreadsheet's #DIV/0! or #N/A is a bad cell, and must not pass for a comment.
_COMMENT = re.compile(r'^\s*(?:%|//).*|(?:^\s*"?|\s)#(?![A-Z/0]+[!?]|N/A|#+(?:[,;\t]|$)).*')
_OPENING = re.compile(r"\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?\[(?!\s*[^\W\d])")
_CLOSING = re.compile(r"(?:,\s*dtype=[\w.]+)?[\s);]*")
# Such a line would otherwise pass for a title, and the matrix be read without its factor.
_FACTOR = re.compile(r"[0-9)] *(?:[*×·]|\\cdot) *(?:\.\.\.|\[.*)? *$|= *[-(0-9][-/()0-9. ]*\[")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?')
_NUMBERS_AFTER_A_LABEL = re.compile(r"""[^,;\s]*+[-+.,;/\s"'=eE0-9]*""")
#: Titles and headers, which are lines but not rows of H.
_SPARE_LINES = 64


def split_cells(text: str) -> list[Row]:
    """The rows that are not empty or comments, with no blank cells at their ends."""
    lines = []
    for number, raw in enumerate(text.splitlines(), 1):
        line = raw if raw.isascii() else raw.translate(_PLAIN)
        if "#" in line or line.lstrip().startswith(("%", "//")):
            line = _COMMENT.sub("", line)
        if line.strip(' \t,;"') and not line.startswith("```"):
            lines.append((number, line))
    for number, line in lines[:_SPARE_LINES]:
        if _FACTOR.search(line):
            raise InputError(
                f"line {number}: a factor before the matrix is not read. Multiply it in."
            )
    opening = next((i for i, (_, line) in enumerate(lines) if _OPENING.match(line)), None)
    if opening is not None and not (opening and _is_data(lines[opening - 1][1])):
        return _bracketed(lines[opening:])
    _check_count(len(lines))
    if lines and (stated := _SEPARATOR_LINE.fullmatch(lines[0][1].strip(" "))):
        lines, delimiter = lines[1:], stated[1]
    else:
        delimiter = _delimiter([line for _, line in lines])
    return [Row(number, _split(number, line, delimiter)) for number, line in lines]


def _check_count(rows: int) -> None:
    if rows > limits.MAX_FILE_N + _SPARE_LINES:
        limits.require_size(rows + 1, limits.MAX_FILE_N, "a file")


def _check_width(number: int, row: str, delimiter: str | None) -> None:
    """Refuse a very long row before it is cut into cells."""
    most = limits.MAX_FILE_N + _SPARE_LINES
    if len(row) > most and len(row.strip(delimiter).split(delimiter, most)) > most:
        raise TooLargeError(
            f"line {number}: the row is past the limit of N={limits.MAX_FILE_N} for a file."
        )


def _is_data(line: str) -> bool:
    return bool(re.search("[0-9]", line) and _NUMBERS_AFTER_A_LABEL.fullmatch(line.strip()))


def _delimiter(lines: list[str]) -> str:
    """Told from the last row of several numbers, because a triangle's first row has one cell."""
    split = [line for line in reversed(lines) if re.search(r"[,;\s]", line.strip())]
    sample = next(filter(_is_data, split), split[0] if split else "")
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
    _check_width(number, line, delimiter.strip(" ") or None)
    if delimiter == " ":
        cells = _tightened(line).split()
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


def _tightened(line: str) -> str:
    return "/".join(part.strip() for part in line.split("/"))


def _bracketed(lines: list[tuple[int, str]]) -> list[Row]:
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
    _check_count(sum(line.count("]" if nested else ";") for _, line in lines))
    rows = [Row(0, [])]
    for number, line in lines:
        continued = nested or line.rstrip().endswith("...")
        text = _tightened(line.rstrip().removesuffix("...")).replace("[", " ")
        for i, part in enumerate(re.split(r"[;\]]", text + ("" if continued else ";"))):
            if i:
                rows.append(Row(number, []))
            _check_width(number, part.replace(",", " "), None)
            cells = re.split(r"\s*,\s*|\s+", part.strip(" \t,")) if part.strip(" \t,") else []
            start = rows[-1].line if rows[-1].cells else number
            rows[-1] = Row(start, rows[-1].cells + [cell.strip("\"'") for cell in cells])
    return [row for row in rows if row.cells]
