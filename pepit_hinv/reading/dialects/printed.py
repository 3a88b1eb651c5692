"""What Julia, MATLAB, Octave, R and pandas print: blocks of columns, each under a header."""

import re
from itertools import pairwise

from pepit_hinv.errors import InputError
from pepit_hinv.reading import factors, grid
from pepit_hinv.reading.grid import Row, Triangle
from pepit_hinv.reading.source import SPARE_LINES, Lines, Source, check_count, split

# As "3×3 Matrix{Int64}:", "Columns 1 through 2" and "[,1] [,2]".
_JULIA = re.compile(r"\s*+([0-9]{1,9})(?:[×x][0-9]{1,9}|-element) [\w.]++[{(].*:\s*")
_MATLAB = re.compile(r"\s*+Columns? (?P<column>[0-9]{1,9})(?: (?:through|and) [0-9]++)?:?\s*")
_R = re.compile(r"\s*+\[,(?P<column>[0-9]{1,9})\](?:\s++\[,[0-9]++\])*+\s*+")
# A data frame's header is told from a row only by its indent, so `_is_frame` must agree.
_FRAME = re.compile(r" {2,}+[A-Za-z]*+[0-9]++(?: ++[A-Za-z]*+[0-9]++)*+[ \\]*+")
_SPARSE_ENTRY = re.compile(r"\s*+\([0-9]++, ?[0-9]++\)\s++(?:->\s++)?[-0-9.]")


def read(source: Source) -> Triangle | None:
    """Return the rows in `source`, or None if it is no such print."""
    lines = source.lines
    headers = [_JULIA, _MATLAB, _R]
    if _is_frame(lines):
        headers.append(_FRAME)
    for i, (number, line) in enumerate(lines[:SPARE_LINES]):
        if _SPARSE_ENTRY.match(line):
            raise InputError(f"line {number}: a sparse matrix's entries are listed. Print full(H).")
        head = next(filter(None, (header.fullmatch(line) for header in headers)), None)
        if head:
            matrix = grid.triangle(_side_by_side(lines[i:], head.re))
            if head.re is _JULIA and int(head[1]) != len(matrix):
                raise InputError(f"line {number}: {head[1]} rows are due, not {len(matrix)}.")
            # Julia prints the result of what was typed, so its prompt holds no factor.
            above = [(n, text) for n, text in lines[:i] if not text.startswith("julia>")]
            return factors.applied(matrix, factors.above(above, source.notes))
    return None


def _is_frame(lines: Lines) -> bool:
    """Whether this is a data frame that would pass for no table: in blocks, or of one cell."""
    labels = [
        line.partition(" ")[0]
        for (_, above), (_, line) in pairwise(lines)
        if _FRAME.fullmatch(above)
    ]
    is_one_aligned_cell = len(lines) == 2 and len(lines[0][1]) == len(lines[1][1])
    return (len(labels) > 1 or is_one_aligned_cell) and set(labels) in ({"0"}, {"1"})


def _side_by_side(lines: Lines, header: re.Pattern[str]) -> list[Row]:
    """Join the blocks under each `header`, and check what the headers say of them."""
    heads = [(i, head) for i, (_, line) in enumerate(lines) if (head := header.fullmatch(line))]
    ends = [i for i, _ in heads[1:]] + [len(lines)]
    labels = 1 if header in (_R, _FRAME) else 0
    check_count(ends[0])
    rows = [Row(number, [], labels) for number, _ in lines[1 : ends[0]]]
    for (start, head), end in zip(heads, ends, strict=True):
        place = f"line {lines[start][0]}"
        block = lines[start + 1 : end]
        if not block or len(block) != len(rows):
            raise InputError(f"{place}: {max(len(rows), 1)} rows are due, not {len(block)}.")
        column = len(rows[0].cells) + 1
        if int(head.groupdict().get("column", column)) != column:
            raise InputError(f"{place}: column {column} is due.")
        for row, (number, line) in zip(rows, block, strict=True):
            cells = split(line.rstrip(" \\"))[labels:]
            row.cells.extend("0" if cell == "." else cell for cell in cells)  # R's sparse zero
            check_count(len(row.cells))
            if header is not _JULIA and len(row.cells) != len(rows[0].cells):
                raise InputError(f"line {number}: the row is not as long as its block's first.")
    return rows
