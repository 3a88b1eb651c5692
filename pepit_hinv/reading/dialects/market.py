"""Matrix Market files, as `scipy.io.mmwrite` writes them."""

import io

import numpy as np

from pepit_hinv.reading import arrays
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.numbers import Array


def read(source: Source) -> Array | None:
    """Return the matrix in `source`, or None if it has no banner of Matrix Market."""
    if not source.text.lstrip().startswith("%%MatrixMarket"):
        return None
    from scipy.io import mminfo, mmread  # slow to import, and seldom needed

    banner = " ".join(source.text.lstrip().splitlines()[0].split())
    lines = [" ".join(line.split()) for _, line in source.lines]
    data = "\n".join([banner, *lines, ""]).encode()
    with arrays.loading("Matrix Market"):
        rows, columns, count, layout, field, symmetry = mminfo(io.BytesIO(data))
        arrays.Variable("the matrix", (rows, columns)).check()
        # SciPy allocates the stated count, and would read 1/2 or 1,5 as 1.
        entries = np.loadtxt(lines[1:], int if "integer" in field else float, ndmin=2)
        width = {"pattern": 0, "complex": 2}.get(field, 1)
        if layout == "coordinate":
            width += 2
        elif symmetry != "general":
            count = rows * (rows + 1) // 2
        if count != len(entries):
            raise ValueError(f"{count} entries are due, and {len(entries)} follow")
        if not rows * columns or (count and entries.shape[1] != width):
            raise ValueError("its entries do not fit its header")
        return arrays.square(mmread(io.BytesIO(data)))
