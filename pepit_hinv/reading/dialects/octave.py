"""The text that Octave's `save` writes, where comments say what the numbers are."""

import re
import sys

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.reading import arrays, grid
from pepit_hinv.reading.arrays import NUMBERS, TEXT, Variable
from pepit_hinv.reading.source import Source, matches, split
from pepit_hinv.theory.matrices import Rows

_TYPE = r"[\w ]{0,20}(?:matrix|scalar|string|struct|cell|range|bool|handle)"
_VARIABLE = re.compile(
    rf"(?m)^# name: (?P<name>\S++)\s++# type: (?:global )?(?:float )?(?P<type>{_TYPE})\s++"
    r"(?:# nnz: [0-9]++\s++)?"
    r"(?:# rows: (?P<rows>[0-9]{1,9})\s++# columns: (?P<columns>[0-9]{1,9}))?"
)
_HEADER = re.compile(r"(?m)^# (?:Created by Octave|(?:name|type|rows|columns|elements|length):).*")
_KINDS = dict.fromkeys(["matrix", "diagonal matrix", "scalar"], NUMBERS)
_KINDS |= dict.fromkeys(["string", "sq_string"], TEXT)


def read(source: Source) -> Rows | None:
    """Return the rows in `source`, or None if it has no header of Octave's."""
    heads = dict(matches(_VARIABLE, source.plain))  # by their lines
    if not heads:
        return None
    variables = [_variable(head) for head in heads.values()]
    index = arrays.chosen(variables, source.notes)
    variables[index].check()
    first, last = [*heads, sys.maxsize][index : index + 2]
    content = source.content(_HEADER.sub("", source.plain))
    if len(heads) == 1 and any(re.search(r"[^-+.eE0-9\sNaA]", line) for _, line in content):
        return None  # edited since, and for the other dialects to judge
    rows = [grid.Row(number, split(line)) for number, line in content if first < number < last]
    height, width = variables[index].shape
    if len(rows) != height:
        raise InputError(f"{variables[index]} has {len(rows)} rows in the file.")
    if heads[first]["type"] == "diagonal matrix":
        with arrays.loading("saved Octave"):
            diagonal = [float(" ".join(row.cells)) for row in rows]
        return arrays.square(np.eye(height, width) * np.array(diagonal)[:, np.newaxis])
    return grid.triangle(rows)


def _variable(head: re.Match[str]) -> Variable:
    shape = (int(head["rows"] or 1), int(head["columns"] or 1))
    variable = Variable(head["name"], shape, _KINDS.get(head["type"], head["type"]))
    if variable.kind.endswith(("struct", "cell")):
        raise InputError(f"{variable} has variables within it. Save H alone.")
    return variable
