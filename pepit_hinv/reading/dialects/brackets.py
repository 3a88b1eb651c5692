"""A matrix in brackets, as MATLAB, Julia, Python and SymPy write it."""

import re

from pepit_hinv.reading import factors, nesting
from pepit_hinv.reading.cells import SPARE_LINES, is_data, is_row
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".m", ".jl")

#: The whole CSV file of the method with N=1. An empty file is more often a mistake.
EMPTY_MATRIX = "[]"

# Not a word in brackets, which is a title, nor an index, as in the label H[1] or a prompt.
_OPENING = re.compile(r"(?!(?<=\w)\[:?[0-9]++\])(?<!In )\[(?!\s*+[^\W\d][\w ]*+(?![\w.]*+\())")


def read(source: Source) -> Rows | None:
    if source.text.strip() == EMPTY_MATRIX:
        return []
    lines = source.lines
    openings = [
        (i, found.start(), factors.leading(line[: found.start()]) is not None)
        for i, (_, line) in enumerate(lines[:SPARE_LINES])
        if (found := _OPENING.search(line))
    ]
    if not openings:
        return None
    # Brackets that follow other words may be a title's citation.
    first, column, plain = max(openings, key=lambda opening: opening[2])
    above = lines[:first][-1:]
    if not plain and "]" not in lines[-1][1]:
        return None
    if any(is_row(line) and is_data(line) and "*" not in line for _, line in above):
        return None  # a bad cell in a table
    return nesting.read(lines, first, column)
