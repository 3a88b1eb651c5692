"""The arguments of a study of several methods: their list, their labels and their one class."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from pepit_hinv.display import labels
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import MethodLike
from pepit_hinv.theory import classes
from pepit_hinv.theory.numbers import Number

#: A list of methods, or a dictionary of them by label.
Methods: TypeAlias = Iterable[MethodLike] | Mapping[str, MethodLike]


class Labelled(NamedTuple):
    """A method as the caller gave it, with its key if it came in a dictionary."""

    label: str | None
    method: MethodLike


def listed(methods: Methods, study: str) -> list[Labelled]:
    """Return the methods in order, or raise `InputError` in the name of the study."""
    if isinstance(methods, str | os.PathLike) or not isinstance(methods, Iterable):
        raise InputError(f'{study} takes a list of methods, such as ["ohm:8", "km:8"].')
    if isinstance(methods, Mapping):
        given = [Labelled(labels.as_label(key), method) for key, method in methods.items()]
    else:
        given = [Labelled(None, method) for method in methods]
    if not given:
        raise InputError(f"{study} needs at least one method.")
    return given


def common_gamma(methods: Sequence[Method], gamma: Number | str | None) -> Number | str:
    """Return the γ that the caller gave, or else the one that all the methods share."""
    if gamma is not None:
        return gamma
    first = methods[0]
    for other in methods:
        if not classes.same_class(first.gamma, other.gamma):
            raise InputError(
                f"{first.name} has γ = {first.gamma} and {other.name} has γ = {other.gamma}. "
                "Give gamma (--gamma), the one class in which to judge them all."
            )
    return first.gamma


def distinct_names(given: Sequence[Labelled], own_names: Sequence[str]) -> list[str]:
    """Return each method's label, or else its own name, with (2), (3), … after one that repeats."""
    names: list[str] = []
    for (label, _), own_name in zip(given, own_names, strict=True):
        wanted = own_name if label is None else label
        name = wanted
        count = 1
        while name in names:
            count += 1
            name = labels.extended(wanted, f" ({count})")
        names.append(name)
    return names
