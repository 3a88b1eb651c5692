"""What a recurrence is, how to take its iterates, and the one that serves any H.

A recurrence is a generator that yields y_0, y_1, … and is sent T y_k after each y_k. It uses only
`+`, `-` and scalar `*`, so the same code runs on arrays, on rationals and on PEPit's points. It
keeps three rules:

- It never changes a vector in place.
- It never keeps T y_k past its next yield, because the operator may reuse that buffer.
- It forms each iterate as a point plus multiples of differences, such as y − Ty or y_0 − y. Those
  are zero at a fixed point, which rounding therefore cannot move. See docs/recurrence.md.
"""

import functools
import numbers
import operator
from collections.abc import Callable, Generator
from fractions import Fraction
from typing import Any, TypeAlias

import array_api_compat as compat
import numpy as np
import psutil

from pepit_hinv.display.values import shown
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.nesting import Leaves, Nesting
from pepit_hinv.methods.precision import has_16_bits, rounded, widened
from pepit_hinv.theory.numbers import Array

Vector: TypeAlias = Any
Steps: TypeAlias = Generator[Vector, Vector, None]
#: Makes the scalar p/q: `Fraction`, or true division.
Ratio: TypeAlias = Callable[[int, int], Any]
#: Makes the generator that starts from a given y_0.
Recurrence: TypeAlias = Callable[[Vector, Ratio], Steps]


def started(recurrence: Recurrence, y0: Vector, ratio: Ratio) -> Steps:
    """Return the recurrence's steps from y0. On 16-bit floats, its own sums have 32 bits."""
    if not has_16_bits(y0):
        return recurrence(y0, ratio)
    return _rounded_steps(recurrence(widened(y0), ratio), like=y0)


def _rounded_steps(wide_steps: Steps, like: Vector) -> Steps:
    """Yield each iterate in 16 bits, and give the recurrence the residual that T has there."""
    wide = next(wide_steps)
    while True:
        y = rounded(wide, like)
        image = yield y
        try:
            wide = wide_steps.send(wide - (widened(y) - widened(image)))
        except StopIteration:
            return


def iterates(recurrence: Recurrence, N: int, T: Any, y0: Any, exact: bool) -> list[Any]:
    """Return y_0, …, y_{N−1}, for which T is evaluated at all but the last.

    T is a PEPit operator or any callable. y0 is a vector, or a state that holds vectors as
    `Nesting` describes. The scalars are `Fraction` with `exact`, and floats without it.
    """
    # Calling a PEPit operator would give its function value, not its image.
    apply: Callable[[Any], Any] = getattr(T, "gradient", T)
    if isinstance(T, type) or not callable(apply):
        raise InputError(f"T must be a declared PEPit operator or a callable, not {T!r}.")
    ratio: Ratio = Fraction if exact else operator.truediv
    if _is_vector(y0):
        return _vector_iterates(recurrence, N, apply, y0, ratio)

    nesting = Nesting(y0)
    _require_vectors(nesting.start, nesting, "y0")

    def apply_to_leaves(y: Leaves) -> Leaves:
        image = nesting.leaves(apply(nesting.state(y)))
        _require_vectors(image, nesting, "T's result")
        return image

    points = _vector_iterates(recurrence, N, apply_to_leaves, nesting.start, ratio)
    return [nesting.state(y) for y in points]


def _vector_iterates(
    recurrence: Recurrence, N: int, apply: Callable[[Vector], Vector], y0: Vector, ratio: Ratio
) -> list[Vector]:
    steps = started(recurrence, _without_integers(y0, ratio), ratio)
    points = [next(steps)]
    while len(points) < N:
        image = apply(_expendable(points[-1], ratio))
        if image is None:
            raise InputError(f"At step {len(points) - 1}, T returned None.")
        points.append(steps.send(image))
    return points


def _without_integers(y: Vector, ratio: Ratio) -> Vector:
    """Return y with NumPy's integers and booleans as scalars, whose differences cannot wrap."""
    if isinstance(y, Leaves):
        return Leaves(_without_integers(leaf, ratio) for leaf in y)
    if isinstance(y, np.ndarray) and y.dtype.kind in "biu":
        return ratio(1, 1) * y
    return y


def _is_vector(value: object) -> bool:
    """Tuples and lists have `+` and `*` too, so it is `-` that tells a vector from a container."""
    return hasattr(value, "__sub__")


def _require_vectors(leaves: Leaves, nesting: Nesting, what: str) -> None:
    for place, leaf in zip(nesting.places, leaves, strict=True):
        if not _is_vector(leaf):
            raise InputError(f"{what}{place} must have +, - and scalar *, but is {shown(leaf)}.")


def _expendable(y: Vector, ratio: Ratio) -> Vector:
    """Return y as a vector that an operator may overwrite."""
    if isinstance(y, Leaves):
        return Leaves(_expendable(leaf, ratio) for leaf in y)
    if isinstance(y, np.ndarray):
        return y.copy()
    # Nothing changes a number or a PEPit point, and a point has a name to keep.
    if isinstance(y, numbers.Number | np.generic) or hasattr(y, "decomposition_dict"):
        return y
    # Every kind of vector has this copy, and gradients flow through it.
    copy = ratio(1, 1) * y
    return copy.contiguous() if compat.is_torch_array(copy) else copy


def matrix_steps(y0: Vector, H: Array) -> Steps:
    """Yield y_{k+1} = y_k − Σ_{j ≤ k} h_{k+1,j+1} (y_j − T y_j), keeping every residual."""
    require_memory(y0, len(H))
    if isinstance(y0, np.ndarray) and y0.dtype.kind in "fc":
        return _matrix_steps_in_numpy(y0, H)
    return _matrix_steps_term_by_term(y0, H)


def _matrix_steps_in_numpy(y0: Array, H: Array) -> Steps:
    """The residuals share one block, so that a step is one product."""
    residuals = np.empty((len(H), *y0.shape), y0.dtype)
    y = y0
    for k, row in enumerate(H):
        residuals[k] = y - (yield y)
        y = y - np.tensordot(row[: k + 1].astype(y0.dtype), residuals[: k + 1], axes=1)
    yield y


def _matrix_steps_term_by_term(y0: Vector, H: Array) -> Steps:
    residuals = []
    y = y0
    for k, row in enumerate(H):
        residuals.append(y - (yield y))
        terms = map(operator.mul, row[: k + 1].tolist(), residuals)
        y = y - functools.reduce(operator.add, terms)
    yield y


def require_memory(y0: Vector, count: int) -> None:
    """Refuse to keep `count` vectors like y0, if it is a NumPy array and they cannot fit."""
    if not isinstance(y0, np.ndarray):
        return
    needed = count * y0.nbytes
    free = psutil.virtual_memory().available
    if needed > free:
        raise TooLargeError(
            f"This method keeps {count} vectors, which need {needed / 2**30:.1f} GiB of memory, "
            f"and {free / 2**30:.1f} GiB is free. The named families keep only a few."
        )
