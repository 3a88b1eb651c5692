"""An H-matrix from a file, in whichever dialect."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from pepit_hinv.reading import files
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

#: The files of dialects/, in the order in which they are asked. Binary ones come first, because
#: their bytes are refused as text. The last takes whatever is left.
_BINARY = ("npy", "mat")
_TEXT = ("json", "market", "latex", "octave", "printed", "brackets", "delimited")
_DIALECTS = [import_module(f"pepit_hinv.reading.dialects.{name}") for name in _BINARY + _TEXT]

#: A name that ends in one of these is a file's, even if it has a colon as a family's name does.
SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".json", ".tex", ".m", ".jl", ".wl", ".mtx"}
SUFFIXES |= {".npy", ".npz", ".mat"}
SUFFIXES |= {".xlsx", ".xls", ".ods", ".jld2", ".jld", ".h5", ".hdf5", ".pkl", ".pt", ".rds"}


class MatrixFile(NamedTuple):
    """What a file holds: the rows of H, their class, and sentences on what was passed over."""

    rows: Rows
    gamma: object
    notes: list[str]


def read_file(path: Path) -> MatrixFile:
    """Return the matrix in the file at `path`, whose dialect is told from its content."""
    with files.about(path):
        source = Source(path.suffix.lower(), files.read_bytes(path))
        readings = (dialect.read(source) for dialect in _DIALECTS)
        rows = next(rows for rows in readings if rows is not None)
        return MatrixFile(rows, source.gamma, source.notes.sentences())
