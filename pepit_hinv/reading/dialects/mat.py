"""MATLAB's `.mat` files, from version 4 to 7.

SciPy trusts the sizes and the type codes in a file, and a wrong one can end the process. So the
file is cut into its variables here, and SciPy gets only H, after its tags have been checked.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from itertools import islice

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.reading import arrays, files
from pepit_hinv.reading.arrays import NUMBERS, TEXT, Variable
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.numbers import Array

#: Variables, each with its bytes.
_Walk = Iterator[tuple[Variable, bytes]]

_V4_HEADER, _V5_HEADER = 20, 128  # in bytes
_V4_ITEM_BYTES = (8, 4, 4, 2, 2, 1)
_V5_BYTE_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
# The types of an element.
_NUMERIC, _MATRIX, _COMPRESSED = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}, 14, 15
# The classes of a variable, and its flags.
_KINDS = {1: "cell", 2: "struct", 4: TEXT} | dict.fromkeys(range(5, 16), NUMBERS)
_OPAQUE, _CLASS_MASK, _COMPLEX_FLAG = 17, 0xFF, 0x800
_MOST_PARTS = 7  # flags, shape, name, a sparse matrix's two indices, real and imaginary values


def read(source: Source) -> Array | None:
    """Return the matrix in `source`, or None if it is no `.mat` file of these versions."""
    order = _V5_BYTE_ORDERS.get(source.data[_V5_HEADER - 4 : _V5_HEADER])
    if order is None and _v4_length(source.data, 0) is None:
        return None
    from scipy.io import loadmat  # slow to import, and seldom needed

    with arrays.loading(".mat"):
        walk = _v5_variables(source.data, order) if order else _v4_variables(source.data)
        variable, data = _chosen(walk, source)
        if order and variable.kind == "struct" and variable.shape == (1, 1):
            variable, data = _chosen(_fields(data, order), source)
            if variable.name != "H":
                raise InputError('the struct has no field "H". Save H on its own.')
        variable.check()
        if variable.kind == TEXT:
            raise InputError(f"{variable} is not read. Save H as a matrix of numbers.")
        is_real = True
        if order:
            is_real = not _checked_flags(data, order) & _COMPLEX_FLAG
            data = source.data[:_V5_HEADER] + struct.pack(order + "II", _MATRIX, len(data)) + data
        # MATLAB stores whole doubles as integers. mat_dtype undoes that, but drops imaginary parts.
        *_, array = loadmat(io.BytesIO(data), mat_dtype=is_real).values()
        if hasattr(array, "indptr"):  # a sparse matrix, which holds doubles
            if (np.diff(array.indptr) < 0).any():  # which SciPy's check can miss
                raise ValueError("its columns are out of order")
            array.check_format(full_check=True)
            array = array * 1.0
        return arrays.square(array)


def _chosen(walk: _Walk, source: Source) -> tuple[Variable, bytes]:
    found = list(islice(walk, arrays.MAX_VARIABLES + 1))
    return found[arrays.chosen([variable for variable, _ in found], source.notes)]


def _v4_length(data: bytes, start: int) -> int | None:
    """The bytes in the variable of version 4 at `start`, or None if there is no such header."""
    header = data[start : start + _V4_HEADER].ljust(_V4_HEADER, b"\xff")
    for order in "<>":
        code, rows, columns, imaginary, name = struct.unpack(order + "5I", header)
        item = code % 1000 // 10
        if code < 2000 and item < len(_V4_ITEM_BYTES) and imaginary < 2 and 0 < name < 4096:
            parts = 2 if imaginary else 1
            return int(_V4_HEADER + name + parts * rows * columns * _V4_ITEM_BYTES[item])
    return None


def _v4_variables(data: bytes) -> _Walk:
    from scipy.io import whosmat

    start = 0
    while start < len(data):
        length = _v4_length(data, start)
        if length is None or start + length > len(data):
            raise ValueError("it is cut short")
        content = data[start : start + length]
        name, shape, kind = whosmat(io.BytesIO(content))[0]
        yield Variable(name, shape, TEXT if kind == "char" else NUMBERS), content
        start += length


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the content of each element of version 5."""
    at = 0
    while at < len(data):
        code, size = struct.unpack_from(order + "II", data, at)
        if code >> 16:  # a small element, whose content is in its tag
            size, code = divmod(code, 2**16)
            start, end = at + 4, at + 8
        else:
            padding = 0 if code == _COMPRESSED else -size % 8
            start, end = at + 8, at + 8 + size + padding
        if start + size > min(len(data), end):
            raise ValueError("it is cut short")
        yield code, data[start : start + size]
        at = end


def _v5_variables(data: bytes, order: str) -> _Walk:
    unpacked = 0
    for count, (code, body) in enumerate(_elements(data[_V5_HEADER:], order), 1):
        files.check_amount(count, arrays.MAX_VARIABLES, "variables")  # also the nameless
        if code == _COMPRESSED:
            _, size = struct.unpack(order + "II", zlib.decompressobj().decompress(body, 8))
            unpacked += size
            files.check_size(unpacked, "the unpacked file")
            stream = zlib.decompressobj()
            code, body = next(_elements(stream.decompress(body, size + 16), order))
            if not stream.eof:  # only there is the checksum compared
                raise ValueError("a variable does not end where it should")
        if code != _MATRIX:
            raise ValueError("it holds something that is no variable")
        variable = _header(body, order)
        if variable.name:  # the one without a name is the store of MATLAB's objects
            yield variable, body


def _header(body: bytes, order: str) -> Variable:
    parts = (content for _, content in _elements(body, order))
    matlab_class = struct.unpack(order + "II", next(parts))[0] & _CLASS_MASK
    sizes = b"" if matlab_class == _OPAQUE else next(parts)[:256]
    shape = struct.unpack(f"{order}{len(sizes) // 4}I", sizes)
    return Variable(next(parts).decode("latin-1"), shape, _KINDS.get(matlab_class, "object"))


def _fields(body: bytes, order: str) -> _Walk:
    """Yield the fields of a struct. After its header come the names, all of one width."""
    parts = (content for _, content in islice(_elements(body, order), 3, None))
    (width,) = struct.unpack(order + "I", next(parts))
    for (name,), field in zip(struct.iter_unpack(f"{width}s", next(parts)), parts, strict=True):
        variable = _header(field, order) if field else Variable("", (0, 0))  # MATLAB's []
        yield variable._replace(name=name.partition(b"\0")[0].decode("latin-1")), field


def _checked_flags(body: bytes, order: str) -> int:
    """Return the flags of a numeric variable, after checking the type of each of its parts."""
    (_, flags), (shape_code, _), _name, *values = islice(_elements(body, order), _MOST_PARTS)
    if body[8:16] != flags or not {shape_code, *(code for code, _ in values)} <= _NUMERIC:
        raise ValueError("its numbers are of no known type")
    return int(struct.unpack(order + "II", flags)[0])
