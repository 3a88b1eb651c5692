"""Formats that are not read, each named with the way out of it."""

from pepit_hinv.errors import InputError
from pepit_hinv.reading.source import Source

SUFFIXES = (".xlsx", ".xls", ".ods", ".jld2", ".jld", ".h5", ".hdf5", ".pkl", ".pt", ".rds")

_AS_CSV = "Save the sheet as CSV."
_AS_V7 = "Export H with save('H.mat', 'H', '-v7')."
_FROM_JULIA = 'Export H with `using DelimitedFiles; writedlm("H.txt", H)`.'
_FROM_PYTHON = 'Export H with numpy.save("H.npy", H).'
_ZIP, _HDF5 = b"PK\3\4", b"\x89HDF"
#: How a file starts, what it holds further on, its format, and the remedy.
_FORMATS = (
    (b"MATLAB 7", _HDF5, "a MATLAB v7.3 file, which is HDF5", _AS_V7),
    (b"Octave-1-", b"\0", "in Octave's own binary format", _AS_V7),
    (b"HDF5-based Julia", b"", "a Julia JLD2 file", _FROM_JULIA),
    (b"Julia data file", _HDF5, "a Julia JLD or JLD2 file", _FROM_JULIA),
    (_HDF5, b"", "an HDF5 file", "Export H as CSV or .npy."),
    (_ZIP, b"xl/", "an Excel workbook (.xlsx)", _AS_CSV),
    (_ZIP, b"opendocument.spreadsheet", "an OpenDocument spreadsheet (.ods)", _AS_CSV),
    (_ZIP, b"data.pkl", "a PyTorch file, which is a pickle", _FROM_PYTHON),
    (b"\xd0\xcf\x11\xe0", b"", "an old Office file, such as an Excel workbook (.xls)", _AS_CSV),
    (b"\x1f\x8b", b"", "compressed with gzip, as R's .rds is too", "Unpack it, or export CSV."),
    (b"\x80", b"", "a binary file, likely a pickle", _FROM_PYTHON),
    (b"%PDF-", b"", "a PDF file", "Copy the matrix from its LaTeX source."),
)


def read(source: Source) -> None:
    """Refuse `source` if it is in one of these formats."""
    for start, mark, name, remedy in _FORMATS:
        if source.data.startswith(start) and mark in source.data:
            raise InputError(f"this is {name}, and is not read. {remedy}")
