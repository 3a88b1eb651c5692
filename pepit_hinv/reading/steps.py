"""A vector where a matrix is due, as papers often publish step sizes."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import hints, numbers
from pepit_hinv.theory.numbers import Scalar


def refuse(steps: Sequence[Scalar], what: str) -> NoReturn:
    """Steps have several meanings, so none is guessed. One that would be optimal is named."""
    found = []
    if len(steps) < limits.MAX_SDP_N:
        try:
            found = hints.hints_for(np.diag([float(numbers.coerce(step)) for step in steps]))
        except InputError:
            found = []
    raise InputError(
        f"{what} of {len(steps)} numbers, and H must be square. If they are the step sizes in "
        "y_{k+1} = y_k − h_k (y_k − T y_k), write them as H's diagonal, with zeros below it: "
        "Method(numpy.diag(steps))." + "".join(f" {hint}." for hint in found)
    )
