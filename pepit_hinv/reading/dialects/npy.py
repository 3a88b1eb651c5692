"""NumPy's `.npy` files."""

import io

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.reading.source import Source
from pepit_hinv.theory.matrices import Rows

SUFFIXES = (".npy",)


def read(source: Source) -> Rows | None:
    if not source.data.startswith(np.lib.format.MAGIC_PREFIX):
        return None
    try:
        array: np.ndarray = np.load(io.BytesIO(source.data), allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever Python's own parser does
        raise InputError(
            f"not a .npy file of plain numbers, and pickles are never read ({error})."
        ) from None
    if array.ndim != 2:
        raise InputError(f"the array has shape {array.shape}, and H must be a square matrix.")
    limits.require_size(len(array) + 1, limits.MAX_FILE_N, "a file")
    return array
