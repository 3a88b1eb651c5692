"""The arguments of a study of several methods: their list, their names and their one class."""

import os
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import MethodLike
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Number, Scalar


def listed(methods: Iterable[MethodLike], study: str) -> list[MethodLike]:
    if isinstance(methods, str | os.PathLike) or not isinstance(methods, Iterable):
        raise InputError(f'{study} takes a list of methods, such as ["ohm:8", "km:8"].')
    if not (given := list(methods)):
        raise InputError(f"{study} needs at least one method.")
    return given


def common_gamma(methods: list[Method], gamma: Number | str | None) -> Fraction:
    """The class that is given, or else the one that the methods share, as it is spelled."""
    if gamma is None:
        first = methods[0]
        for other in methods:
            if not classes.same_class(first.gamma, other.gamma):
                raise InputError(
                    f"{first.name} has γ = {first.gamma} and {other.name} has γ = {other.gamma}. "
                    "Give gamma (--gamma), the one class in which to judge them all."
                )
        gamma = first.gamma
    return spelled(classes.checked_gamma(gamma))


def spelled(value: Scalar) -> Fraction:
    """The rational that a proof takes a number for."""
    return Fraction(numbers.public(numbers.spelled(numbers.coerce(value))))


def distinct_names(names: Iterable[str]) -> list[str]:
    """The names, with (2), (3), … after one that repeats."""
    seen: Counter[str] = Counter()
    found: list[str] = []
    for name in names:
        label = name
        while label in found:
            seen[name] += 1
            label = f"{name} ({seen[name] + 1})"
        found.append(label)
    return found
