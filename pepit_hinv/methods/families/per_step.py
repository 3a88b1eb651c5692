"""What the families share that take one number for each step."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any, ClassVar

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.methods.families.base import checked_size
from pepit_hinv.methods.recurrence import Ratio
from pepit_hinv.methods.scheme import Recipe, Scheme
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Array, Scalar


class PerStep(Scheme):
    """A scheme that is given by a list of N − 1 numbers, its `values`.

    A subclass names its `family` and its `parameter`, as in "mann:steps=1/2+1/3".
    """

    family: ClassVar[str]
    parameter: ClassVar[str]

    def __init__(self, values: object, gamma: object) -> None:
        self.values = _checked_values(values, self.parameter)
        checked = classes.checked_gamma(gamma)
        listed = "+".join(map(numbers.to_text, self.values))
        name = classes.named_in_class(f"{self.family}:{self.parameter}={listed}", checked)
        is_exact = all(map(numbers.is_rational, self.values))
        super().__init__(len(self.values) + 1, name, is_exact, checked)

    def blank_matrix(self, exact: bool) -> Array:
        """Return zeros in the shape of H, or refuse an H that is too large."""
        limits.require_size(self.N, limits.MAX_EXACT_N if exact else limits.MAX_DENSE_N, "this H")
        return numbers.zeros((self.N - 1, self.N - 1), exact)

    def scalars(self, ratio: Ratio) -> Iterator[Any]:
        """Yield the values as the scalars that a recurrence with this `ratio` works in."""
        for value in map(numbers.spelled, self.values):
            yield ratio(int(value.numerator), int(value.denominator))

    def in_class(self, gamma: Scalar) -> Scheme:
        """Return the same method, judged at another γ."""
        return type(self)(self.values, gamma)

    def recipe(self) -> Recipe:
        """Return the way from the values."""
        return self.family, {self.parameter: self.values, "gamma": self.gamma}


def _checked_values(values: Any, parameter: str) -> list[Scalar]:
    """A name gives a list of one as a bare number, and an empty list as an empty text."""
    if hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, bytes | Mapping | Set):
        raise InputError(f"{parameter} must be a list of numbers, not {reprlib.repr(values)}.")
    if values == "":
        return []
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [numbers.named_number(values, parameter)]
    listed = list(values)
    checked_size(len(listed) + 1)
    return [numbers.named_number(value, f"{parameter}[{k}]") for k, value in enumerate(listed)]
