"""What a recurrence is, and the one that serves any H.

A recurrence is a generator that yields y_0, y_1, … and is sent T y_k after each y_k. It uses only
`+`, `-` and scalar `*`, so the same code runs on arrays, on rationals and on PEPit's points. It
never changes a vector in place, and never keeps T y_k past its next yield, because the operator
may reuse that buffer.
"""

from collections.abc import Callable, Generator
from typing import Any, TypeAlias

import numpy as np
import psutil

from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory.numbers import Array

Vector: TypeAlias = Any
Steps: TypeAlias = Generator[Vector, Vector, None]
#: Makes the scalar p/q: `Fraction`, or true division.
Ratio: TypeAlias = Callable[[int, int], Any]


def matrix_steps(y0: Vector, H: Array) -> Steps:
    """y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j), which keeps every residual."""
    history = _history(y0, len(H))
    y = y0
    for k, row in enumerate(H):
        history[k] = y - (yield y)
        weights = row[: k + 1].astype(history.dtype)
        y = y - np.tensordot(weights, history[: k + 1], axes=1)[()]
    yield y


def _history(y0: Vector, length: int) -> Array:
    if not (isinstance(y0, np.ndarray) and y0.dtype.kind in "fc"):
        return np.empty(length, dtype=object)
    needed, free = length * y0.nbytes, psutil.virtual_memory().available
    if needed > free:
        raise TooLargeError(
            f"This method keeps {length} past residuals, which need {needed / 2**30:.1f} GiB of "
            f"memory, and {free / 2**30:.1f} GiB is free. OHM, Dual-OHM, RDO and FSDM at a power "
            "of two keep only a few."
        )
    return np.empty((length, *y0.shape), dtype=y0.dtype)
