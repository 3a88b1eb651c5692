"""What Julia, MATLAB and Octave print: rows under a size, or in blocks of columns."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import cells, factors, grid
from pepit_hinv.reading.cells import Lines, Row
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = ()

_JULIA = re.compile(r"\s*+([0-9]{1,9})(?:[×x][0-9]{1,9}|-element) [\w.]++[{(].*:\s*")
_COLUMNS = re.compile(r"\s*+Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?\s*")
_SPARSE = re.compile(r"\s*+\([0-9]++, ?[0-9]++\)\s++(?:->\s++)?[-0-9.]")


def read(source: Source) -> Rows | None:
    lines = source.lines
    for i, (number, line) in enumerate(lines[: cells.SPARE_LINES]):
        if size := _JULIA.fullmatch(line):
            rows = grid.bare_triangle(cells.spaced_rows(lines[i + 1 :]))
            if len(rows) != int(size[1]):
                raise InputError(f"line {number}: {size[1]} rows are due, and {len(rows)} follow.")
        elif _COLUMNS.fullmatch(line):
            rows = grid.bare_triangle(_side_by_side(lines[i:]))
        elif _SPARSE.match(line):
            raise InputError(f"line {number}: a sparse matrix's entries are listed. Print full(H).")
        else:
            continue
        # Julia prints the result of what was typed, so its prompt holds no factor.
        above = [(n, text) for n, text in lines[:i] if not text.startswith("julia>")]
        return factors.applied(rows, factors.above(above))
    return None


def _side_by_side(lines: Lines) -> list[Row]:
    heads = [(i, head) for i, (_, line) in enumerate(lines) if (head := _COLUMNS.fullmatch(line))]
    cells.check_count(len(heads))
    rows: list[Row] = []
    done = 0
    for (i, head), end in zip(heads, [*(i for i, _ in heads[1:]), len(lines)], strict=True):
        first, last = int(head[1]), int(head[2] or head[1])
        place = f'line {lines[i][0]}: "{head[0].strip()}"'
        if first != done + 1 or last < first:
            raise InputError(f"{place} stands where column {done + 1} is due.")
        cells.check_count(last)
        block = cells.spaced_rows(lines[i + 1 : end])
        rows = rows if done else [Row(row.line, []) for row in block]
        if len(block) != len(rows):
            raise InputError(f"{place} has {len(block)} rows, and the first block {len(rows)}.")
        for row, part in zip(rows, block, strict=True):
            if len(part.cells) != last - done:
                raise InputError(f"{place} has {len(part.cells)} entries on line {part.line}.")
            row.cells.extend(part.cells)
        done = last
    return rows
