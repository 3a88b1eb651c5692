"""NumPy's `.npy` files, and `.npz` archives of them."""

import io
import zipfile

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.reading import arrays, files
from pepit_hinv.reading.arrays import NUMBERS, TEXT, Variable
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.numbers import Array

_MAGIC = np.lib.format.MAGIC_PREFIX
_KINDS = dict.fromkeys("fiu", NUMBERS) | {"U": TEXT, "O": "pickles"}
#: More than any header that NumPy agrees to parse.
_HEADER_BYTES = 2**14


def read(source: Source) -> Array | None:
    """Return the matrix in `source`, or None if NumPy did not save it."""
    data = source.data
    if data.startswith(_MAGIC):
        with arrays.loading(".npy"):
            _variable("the array", data[:_HEADER_BYTES]).check()
            return _loaded(data)
    if data.startswith(b"PK\5\6") or (data.startswith(b"PK\3\4") and b".npy" in data[:1024]):
        with arrays.loading(".npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _loaded(_chosen_member(archive, source))
    return None


def _variable(name: str, header: bytes) -> Variable:
    file = io.BytesIO(header)
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    return Variable(name, shape, _KINDS.get(dtype.kind, dtype.name))


def _loaded(data: bytes) -> Array:
    file = io.BytesIO(data)
    array = np.load(file, allow_pickle=False)
    if file.read(len(_MAGIC)) == _MAGIC:
        raise InputError("the file holds more than one array. Save H alone.")
    return arrays.square(array)


def _chosen_member(archive: zipfile.ZipFile, source: Source) -> bytes:
    members = archive.infolist()
    files.check_amount(len(members), arrays.MAX_VARIABLES, "variables")
    if {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
        raise InputError("this is a sparse matrix of SciPy. Save H.toarray() with numpy.save.")
    variables = []
    for member in members:
        # The other methods unpack all at once, whatever size is asked for.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the archive is not compressed as numpy.savez_compressed does it.")
        header = archive.open(member).read(_HEADER_BYTES)
        variables.append(_variable(member.filename.removesuffix(".npy"), header))
    index = arrays.chosen(variables, source.notes)
    variables[index].check()
    files.check_size(members[index].file_size, "the unpacked file")
    return archive.open(members[index]).read(members[index].file_size)
