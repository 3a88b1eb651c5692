"""NumPy's `.npy` files, and `.npz` archives of them."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.reading import arrays
from pepit_hinv.reading.arrays import NUMBERS, Variable
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array

SUFFIXES = (".npy", ".npz")

_KINDS = dict.fromkeys("fiu", NUMBERS) | {"U": "text", "O": "objects"}
#: More than any header that NumPy agrees to parse.
_HEADER_BYTES = 2**14


def read(source: Source) -> Rows | None:
    if source.data.startswith(np.lib.format.MAGIC_PREFIX):
        with _damage(".npy"):
            arrays.check(_variable("the array", source.data))
            return _loaded(source.data)
    if source.data.startswith(b"PK\5\6") or (
        source.data.startswith(b"PK\3\4") and b".npy" in source.data[:1024]
    ):
        with _damage(".npz"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            return _from_archive(archive)
    return None


@contextmanager
def _damage(suffix: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged header raises whatever Python's own parser does
        raise InputError(f"not a {suffix} file that can be read ({error!s:.200}).") from None


def _variable(name: str, start: bytes) -> Variable:
    file = io.BytesIO(start[:_HEADER_BYTES])
    first = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    return Variable(name, shape, _KINDS.get(dtype.kind, dtype.name))


def _loaded(data: bytes) -> Array:
    file = io.BytesIO(data)
    array = np.load(file, allow_pickle=False)
    if file.read(len(np.lib.format.MAGIC_PREFIX)) == np.lib.format.MAGIC_PREFIX:
        raise InputError("the file holds more than one array. Save H alone.")
    return arrays.square(array)


def _from_archive(archive: zipfile.ZipFile) -> Array:
    members = archive.infolist()
    arrays.check_count(len(members))

    def unpacked(member: zipfile.ZipInfo, size: int) -> bytes:
        # The other methods unpack all at once, whatever size is asked for.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the archive is not compressed as numpy.savez_compressed does it.")
        with archive.open(member) as file:
            return file.read(size)

    if {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
        raise InputError("this is a sparse matrix of SciPy. Save H.toarray() with numpy.save.")
    variables = [
        _variable(member.filename.removesuffix(".npy"), unpacked(member, _HEADER_BYTES))
        for member in members
    ]
    member = members[arrays.chosen(variables)]
    arrays.check_unpacked(member.file_size)
    return _loaded(unpacked(member, member.file_size))
