"""An H-matrix from a file: text, JSON or `.npy`."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.formats import files
from pepit_hinv.formats.cells import split_cells
from pepit_hinv.formats.description import EMPTY_MATRIX, FORMAT_VERSION
from pepit_hinv.formats.grid import to_triangle
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".m", ".json", ".npy")


def read_matrix(path: Path) -> Rows:
    """The rows in a file, whose kind is told from its content."""
    with files.about(path):
        data = files.read_bytes(path)
        if data.startswith(np.lib.format.MAGIC_PREFIX):
            return _from_npy(data)
        text = files.decode(data)
        if text.strip() == EMPTY_MATRIX:
            return []
        if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
            return _from_json(text)
        return to_triangle(split_cells(text))


def _from_npy(data: bytes) -> Rows:
    try:
        array: np.ndarray = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever Python's own parser does
        raise InputError(
            f"not a .npy file of plain numbers, and pickles are never read ({error})."
        ) from None
    if array.ndim != 2:
        raise InputError(f"the array has shape {array.shape}, and H must be a square matrix.")
    limits.require_size(len(array) + 1, limits.MAX_FILE_N, "a file")
    return array


def _from_json(text: str) -> Rows:
    content: Any = files.parse_json(text)
    if isinstance(content, dict):
        if str(content.get("format_version", FORMAT_VERSION)) != str(FORMAT_VERSION):
            raise InputError(
                f"format_version is {content['format_version']}, and this release reads "
                f"{FORMAT_VERSION}. Upgrade pepit-hinv."
            )
        content = content.get("H")
    if not (isinstance(content, list) and all(isinstance(row, list) for row in content)):
        raise InputError('the JSON must be a list of rows, or an object with such a list as "H".')
    limits.require_size(max(map(len, [content, *content])) + 1, limits.MAX_FILE_N, "a file")
    return [
        [0 if cell in (None, "") and j > k else cell for j, cell in enumerate(row)]
        for k, row in enumerate(content)
    ]
