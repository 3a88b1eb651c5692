"""The measures, one in each file, and the check that turns a caller's arguments into a question."""

import dataclasses
import reprlib
from collections.abc import Iterable
from fractions import Fraction

from pepit_hinv.errors import InputError
from pepit_hinv.measures import best, distance, residual
from pepit_hinv.question import Measure, Question
from pepit_hinv.theory import classes, numbers, robustness

#: The paper's measure, and the default everywhere.
RESIDUAL = residual.MEASURE
MEASURES = {measure.name: measure for measure in (RESIDUAL, distance.MEASURE, best.MEASURE)}


def named(name: object) -> Measure:
    """Return the measure with this name, or raise an `InputError` that lists the names."""
    if isinstance(name, str) and name.strip().lower() in MEASURES:
        return MEASURES[name.strip().lower()]
    raise InputError(f"measure must be one of {', '.join(MEASURES)}, not {reprlib.repr(name)}.")


def checked_question(
    gamma: object = 1, epsilon: object = 0, measure: object = RESIDUAL.name
) -> Question:
    """Return the question that a caller's γ, ε and name of a measure ask.

    Raises `InputError` unless 0 < γ ≤ 1, ε ≥ 0 and the measure exists.
    """
    checked_gamma = _spelled(classes.checked_gamma(gamma))
    return Question(checked_gamma, _checked_epsilon(epsilon), named(measure))


def at_epsilons(question: Question, epsilons: Iterable[object]) -> list[Question]:
    """Return the question at each of a caller's values of ε, or raise `InputError`."""
    if isinstance(epsilons, str) or not isinstance(epsilons, Iterable):
        raise InputError(f"epsilons must be a list such as [0.01], not {epsilons!r}.")
    return [dataclasses.replace(question, epsilon=_checked_epsilon(value)) for value in epsilons]


def _checked_epsilon(epsilon: object) -> Fraction:
    robustness.checked_epsilon(epsilon)
    return _spelled(numbers.coerce(epsilon))


def _spelled(value: numbers.Scalar) -> Fraction:
    return Fraction(numbers.public(numbers.spelled(value)))
