"""The text that Octave's `save` writes, where comments say what the numbers are."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import arrays, cells, grid
from pepit_hinv.reading.arrays import NUMBERS, Variable
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = ()

_VARIABLE = re.compile(
    r"^# name: (\S++)\s++# type: (?:global )?([\w ]{0,20}(?:matrix|scalar|string|struct|cell"
    r"|range|bool|handle))\s++(?:# rows: ([0-9]{1,9})\s++# columns: ([0-9]{1,9}))?",
    re.M,
)
_KINDS = {"matrix": NUMBERS, "scalar": NUMBERS, "string": "text", "sq_string": "text"}


def read(source: Source) -> Rows | None:
    if not (count := source.text.count("# name: ")):
        return None
    arrays.check_count(count)
    text = "\n".join(line for _, line in cells.all_lines(source.text))
    if not (heads := list(_VARIABLE.finditer(text))):
        return None
    variables = [
        Variable(name, (int(rows or 1), int(columns or 1)), _KINDS.get(kind, kind))
        for name, kind, rows, columns in (head.groups() for head in heads)
    ]
    if holder := next((v for v in variables if v.kind.endswith(("struct", "cell"))), None):
        raise InputError(f"{holder} has variables within it. Save H alone.")
    place = arrays.chosen(variables)
    if len(variables) == 1 and any(re.search(r"[^-+.eE0-9\s]", line) for _, line in source.lines):
        return None  # edited since, and for the other dialects to judge
    starts = [text.count("\n", 0, head.start()) for head in heads[place : place + 2]]
    lines = [
        (number, line)
        for number, line in source.lines
        if number > starts[0] and (len(starts) == 1 or number <= starts[1])
    ]
    if len(lines) != variables[place].shape[0]:
        raise InputError(f"{variables[place]} has {len(lines)} rows in the file.")
    return grid.bare_triangle(cells.spaced_rows(lines))
