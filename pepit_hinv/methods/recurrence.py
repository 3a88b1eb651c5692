"""What a recurrence is, and the one that serves any H.

A recurrence is a generator that yields y_0, y_1, … and is sent T y_k after each y_k. It uses only
`+`, `-` and scalar `*`, so the same code runs on arrays, on rationals and on PEPit's points. It
never changes a vector in place, and never keeps T y_k past its next yield, because the operator
may reuse that buffer.
"""

import functools
import numbers
import operator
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


def expendable(y: Vector, ratio: Ratio) -> Vector:
    """y, as a vector that an operator may overwrite."""
    if isinstance(y, np.ndarray):
        return y.copy()
    # Nothing changes a number or a PEPit point, and a point has a name to keep.
    if isinstance(y, numbers.Number) or hasattr(y, "decomposition_dict"):
        return y
    # Every kind of vector has this copy, and gradients flow through it.
    return ratio(1, 1) * y


def matrix_steps(y0: Vector, H: Array) -> Steps:
    """y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j), which keeps every residual."""
    require_memory(y0, len(H))
    # NumPy's own arrays share a block, for one product a step.
    block = isinstance(y0, np.ndarray) and y0.dtype.kind in "fc"
    history: Any = np.empty((len(H), *y0.shape), y0.dtype) if block else [None] * len(H)
    y = y0
    for k, row in enumerate(H):
        history[k] = y - (yield y)
        if block:
            y = y - np.tensordot(row[: k + 1].astype(y0.dtype), history[: k + 1], axes=1)[()]
        else:
            terms = map(operator.mul, row[: k + 1].tolist(), history)
            y = y - functools.reduce(operator.add, terms)
    yield y


def require_memory(y0: Vector, count: int) -> None:
    """Refuse to keep that many vectors like a NumPy y0, if they cannot fit."""
    needed = count * y0.nbytes if isinstance(y0, np.ndarray) else 0
    if needed and needed > (free := psutil.virtual_memory().available):
        raise TooLargeError(
            f"This method keeps {count} vectors, which need {needed / 2**30:.1f} GiB of memory, "
            f"and {free / 2**30:.1f} GiB is free. The named families keep only a few."
        )
