"""The measures, one in each file, and the check that turns a caller's arguments into a question."""

import reprlib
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
    checked_gamma = classes.checked_gamma(gamma)
    robustness.checked_epsilon(epsilon)
    return Question(_spelled(checked_gamma), _spelled(numbers.coerce(epsilon)), named(measure))


def _spelled(value: numbers.Scalar) -> Fraction:
    return Fraction(numbers.public(numbers.spelled(value)))
