"""The one place that reads users' files."""

import json
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError

PathLike: TypeAlias = str | os.PathLike[str]

# Letters and marks that are drawn as nothing, although Python calls them printable.
_BLANK = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2800\u3164\ufe00-\ufe0f\uffa0"
    "\U000e0100-\U000e01ef]"
)
#: Cyrillic and Greek letters that are drawn as Latin ones.
_LOOKALIKES = str.maketrans(
    "АВЕКМНОРСТХаеорсухіјѕԁԛԝӏΑΒΕΗΚΜΝΟΡΤΧο", "ABEKMHOPCTXaeopcyxijsdqwlABEHKMNOPTXo"
)

_AS_CSV = "Save the sheet as CSV."
_AS_V7 = "Export H with save('H.mat', 'H', '-v7')."
_FROM_JULIA = 'Export H with `using DelimitedFiles; writedlm("H.txt", H)`.'
_FROM_PYTHON = 'Export H with numpy.save("H.npy", H).'
_ZIP, _HDF5 = b"PK\3\4", b"\x89HDF"
#: The formats that are not read: how a file starts, what it holds further on, its name,
#: and the remedy.
_FOREIGN = (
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


@contextmanager
def about(path: PathLike) -> Iterator[None]:
    """Name the file at `path` in any error from the block."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}. Check the path.") from None


def read_bytes(path: PathLike) -> bytes:
    """Return the content of the file at `path`, unless it is past the limit on a file."""
    with open(path, "rb") as file:
        data = file.read(limits.MAX_FILE_BYTES + 1)  # a pipe has no size to ask for
    check_size(len(data))
    return data


def check_amount(amount: int, limit: int, what: str) -> None:
    """Refuse a file whose `amount` of `what`, such as "lines", is above `limit`."""
    if amount > limit:
        raise TooLargeError(f"the file has more than {limit:,} {what}.")


def check_size(size: int, what: str = "the file") -> None:
    """Refuse `what` if its `size` in bytes is above the limit on a file."""
    if size > limits.MAX_FILE_BYTES:
        raise TooLargeError(f"{what} is above the limit of {limits.MAX_FILE_BYTES // 2**20} MiB.")


def decode(data: bytes) -> str:
    """Return `data` as text: UTF-8, UTF-16, UTF-32 or else Windows-1252, without a leading BOM."""
    for start, mark, name, remedy in _FOREIGN:
        if data.startswith(start) and mark in data:
            raise InputError(f"this is {name}, and is not read. {remedy}")
    encoding = json.detect_encoding(data)  # by the BOM or the first bytes, in any text
    if encoding == "utf-8" and b"\0" in data[:64]:  # UTF-16 that starts with no Latin letter
        zeros_come_first = data[:64:2].count(0) > data[1:64:2].count(0)
        encoding = "utf-16-be" if zeros_come_first else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if "\0" in text or data.startswith((_ZIP, b"MATLAB 5.0")):
        raise InputError("this is a damaged or unknown binary file. Save H as text.")
    return text.rstrip("\x1a")


def parse_json(text: str) -> Any:
    """Return the JSON in `text`, with each number left as the text that spells it.

    A person and a program must read the same content, so each key is visible and stands once.
    """
    try:
        return json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=_plain_object)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})."
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply.") from None


def _plain_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if not key.isprintable() or _BLANK.search(key):
            raise InputError(f"the JSON key {key[:40]!a} has an invisible character. Remove it.")
        look = unicodedata.normalize("NFKC", key).translate(_LOOKALIKES).strip()
        if look in seen:
            raise InputError(
                f"the JSON key {key[:40]!a} is a duplicate, or looks like one. Give each key once."
            )
        seen.add(look)
    return dict(pairs)
