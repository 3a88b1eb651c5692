"""A family's named parameters as one vector of floats, with its bounds and its short decimals."""

import math
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any, TypeAlias

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array

#: Each value is a number, a list of numbers, or a list of such lists.
Parameters: TypeAlias = Mapping[str, Any]
#: A low and a high end for some of the names. None is no bound.
ParameterBounds: TypeAlias = Mapping[str, Sequence[Any]]


class ParameterSpace:
    """The vectors that have one entry for each number in the parameters `given`.

    `start` is the vector of `given`, and `low` and `high` are the bounds. Each entry has its
    parameter's name in `names`, and in `sizes` the largest magnitude in that parameter's start.
    """

    def __init__(self, given: Parameters, bounds: ParameterBounds | None = None) -> None:
        if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
            raise InputError(
                "The start must be a dict of the parameters to tune, as in {'alpha': 0.3}, "
                f"not {reprlib.repr(given)}."
            )
        self.given = dict(given)
        entries = {name: list(_floats(value, name)) for name, value in given.items()}
        self.names = [name for name, values in entries.items() for _ in values]
        if not self.names:
            raise InputError("The start holds no number, so there is nothing to tune.")
        self.start = np.array([value for values in entries.values() for value in values])
        largest = {name: max(map(abs, values), default=0) for name, values in entries.items()}
        self.sizes = np.array([largest[name] or 1.0 for name in self.names])

        ends = _checked_bounds(bounds, list(given))
        self.low = np.array([ends[name][0] for name in self.names])
        self.high = np.array([ends[name][1] for name in self.names])
        for name, value in zip(self.names, self.start, strict=True):
            low, high = ends[name]
            if not low <= value <= high:
                raise InputError(
                    f"The start of {name}, {value:g}, is outside its bounds, {low:g} to {high:g}."
                )

    def hold_zeros(self) -> None:
        """Keep each entry at zero that starts there."""
        is_zero = self.start == 0
        self.low[is_zero] = 0
        self.high[is_zero] = 0

    def parameters(self, vector: Array) -> dict[str, Any]:
        """Return the vector's floats under the names, and in the shapes, of the start."""
        entries = iter(vector.tolist())
        return {name: _filled(value, entries) for name, value in self.given.items()}

    def rounded(self, vector: Array, digits: int) -> Array:
        """Return a vector within the bounds, with that many digits counted from each size."""
        places = digits - 1 - np.floor(np.log10(self.sizes)).astype(int)
        columns = (vector.tolist(), places.tolist(), self.low.tolist(), self.high.tolist())
        return np.array([_rounded(*entry) for entry in zip(*columns, strict=True)])


def _is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, list | tuple)


def _floats(value: Any, name: str) -> Iterator[float]:
    if _is_list(value):
        for entry in value:
            yield from _floats(entry, name)
        return
    number = value.item() if isinstance(value, np.ndarray) else value
    yield float(numbers.named_number(number, f"The start of {name}"))


def _filled(like: Any, entries: Iterator[float]) -> Any:
    """The next entries, in the shape and the kind of container of `like`."""
    if not _is_list(like):
        return next(entries)
    filled = [_filled(part, entries) for part in like]
    if isinstance(like, np.ndarray):
        return np.array(filled)
    return tuple(filled) if isinstance(like, tuple) else filled


def _checked_bounds(
    bounds: ParameterBounds | None, names: list[str]
) -> dict[str, tuple[float, float]]:
    """Both ends for every name, with infinity for no bound."""
    if bounds is None:
        bounds = {}
    if not isinstance(bounds, Mapping):
        raise InputError(
            f"bounds must be a dict such as {{'b': (1, None)}}, not {reprlib.repr(bounds)}."
        )
    ends = dict.fromkeys(names, (-math.inf, math.inf))
    for name, pair in bounds.items():
        if name not in ends:
            raise InputError(f"{name} has bounds, but is not among the tuned: {', '.join(names)}.")
        if not _is_list(pair) or len(pair) != 2:
            raise InputError(
                f"The bounds of {name} must be a pair such as (1, None), not {reprlib.repr(pair)}."
            )
        low, high = _end(pair[0], -math.inf, name), _end(pair[1], math.inf, name)
        if low > high:
            raise InputError(f"The bounds of {name} are the wrong way round: {low:g} > {high:g}.")
        ends[name] = (low, high)
    return ends


def _end(value: object, unbounded: float, name: str) -> float:
    if value is None or (isinstance(value, float) and value == unbounded):
        return unbounded
    return float(numbers.named_number(value, f"A bound of {name}"))


def _rounded(value: float, places: int, low: float, high: float) -> float:
    """The nearest number with that many decimal places, rounded inwards at a bound."""
    nearest = round(value, places)
    if not low <= nearest <= high:
        inwards = ROUND_CEILING if nearest < low else ROUND_FLOOR
        units = Decimal(repr(value)).scaleb(places, Context()).to_integral_value(inwards)
        nearest = float(units.scaleb(-places, Context()))
    return min(max(nearest, low), high) + 0.0  # turns −0.0 to 0.0
