"""MATLAB's `.mat` files, from version 5 to 7.

SciPy trusts the sizes and the type codes in a file, and a wrong one can end the process. So the
file is unpacked and its tags are checked here, and SciPy gets the one variable that is H.
"""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.reading import arrays
from pepit_hinv.reading.arrays import NUMBERS, Variable
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows
from pepit_hinv.theory.numbers import Array

SUFFIXES = (".mat",)

_HEADER_BYTES = 128
_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
# The codes of elements, then of classes, then the flags.
_NUMERIC, _MATRIX, _COMPRESSED = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}, 14, 15
_SPARSE, _OPAQUE = 5, 17
_KINDS = {1: "cell", 2: "struct", 4: "text"} | dict.fromkeys(range(5, 16), NUMBERS)
_COMPLEX, _LOGICAL = 0x800, 0x200


def read(source: Source) -> Rows | None:
    header = source.data[:_HEADER_BYTES]
    if (order := _ORDERS.get(header[124:])) is None:
        return None
    try:
        bodies = list(_bodies(source.data[_HEADER_BYTES:], order))
        # The one without a name is the store of MATLAB's objects.
        named = [(v, body) for body in bodies if (v := _variable(body, order)).name]
        variable, body = named[arrays.chosen([v for v, _ in named])]
        if variable.kind != NUMBERS:
            raise InputError(f"{variable} is not read. Save H as a matrix of numbers.")
        return arrays.square(_loaded(header, body, order))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the .mat file is damaged ({error!s:.200}).") from None


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """Each element's type code and content."""
    at = 0
    while at < len(data):
        code, size = struct.unpack_from(order + "II", data, at)
        start, step = at + 8, 8 + size + (0 if code == _COMPRESSED else -size % 8)
        if code >> 16:  # a small element, whose content is in its tag
            code, size, start, step = code & 0xFFFF, code >> 16, at + 4, 8
        if start + size > min(len(data), at + step):
            raise ValueError("it is cut short")
        yield code, data[start : start + size]
        at += step


def _bodies(data: bytes, order: str) -> Iterator[bytes]:
    unpacked = 0
    for count, (code, body) in enumerate(_elements(data, order), 1):
        arrays.check_count(count)
        if code == _COMPRESSED:
            _, size = struct.unpack(order + "II", zlib.decompressobj().decompress(body, 8))
            arrays.check_unpacked(unpacked := unpacked + size)
            stream = zlib.decompressobj()
            inner = stream.decompress(body, size + 16)
            if not stream.eof:  # only there is the checksum compared
                raise ValueError("a variable does not end where it should")
            code, body = next(_elements(inner, order))
        if code != _MATRIX:
            raise ValueError("it holds something that is no variable")
        yield body


def _variable(body: bytes, order: str) -> Variable:
    parts = (content for _, content in _elements(body, order))
    flags, _ = struct.unpack(order + "II", next(parts, b""))
    sizes = b"" if flags & 0xFF == _OPAQUE else next(parts, b"")[:256]
    shape = struct.unpack(f"{order}{len(sizes) // 4}I", sizes)
    kind = _KINDS.get(flags & 0xFF, "object")
    kind = "complex" if flags & _COMPLEX else "logical" if flags & _LOGICAL else kind
    return Variable(next(parts, b"").decode("latin-1"), shape, kind)


def _loaded(header: bytes, body: bytes, order: str) -> Array:
    from scipy.io import loadmat  # slow to import, and seldom needed

    sparse = struct.unpack_from(order + "I", body, 8)[0] & 0xFF == _SPARSE
    parts = _elements(body, order)
    codes = [next(parts, (0,))[0] for _ in range(6 if sparse else 4)]
    if not {*codes[:2], *codes[3:]} <= _NUMERIC or body[:8] != struct.pack(order + "II", 6, 8):
        raise ValueError("its numbers are of no known type")
    file = io.BytesIO(header + struct.pack(order + "II", _MATRIX, len(body)) + body)
    with warnings.catch_warnings(action="ignore"):
        *_, array = loadmat(file, mat_dtype=True).values()
    if sparse:
        if (np.diff(array.indptr) < 0).any():  # which SciPy's check can miss
            raise ValueError("its columns are out of order")
        array.check_format(full_check=True)
        array = array.toarray().astype(float)
    loaded: Array = array
    return loaded
