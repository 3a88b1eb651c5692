"""Guesses at what was meant by an H that is not optimal. They never change a verdict.

Each names a method that is optimal by construction, and gives its measured distance from a reading
of H. So a hint is true whether or not the guess is right.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pepit_hinv.theory import classes, nearby
from pepit_hinv.theory.names import familiar_name
from pepit_hinv.theory.numbers import Array, Scalar


class _Scale(NamedTuple):
    """A scale of the entries: the factor that undoes it, and the words for it and for that."""

    factor: float
    description: str
    undoing: str


class _Form(NamedTuple):
    """A meaning of the entries: the words for it, the words for H in that case, and that H."""

    description: str
    subject: str
    H: Array


_SCALES = (
    _Scale(1.0, "", ""),
    _Scale(0.5, "in the resolvent's scale, which is twice ours", "once halved, "),
    _Scale(2.0, "in half our scale", "once doubled, "),
    _Scale(-1.0, "of the opposite sign", "once negated, "),
)


def hints_for(H: Array, gamma: Scalar = classes.NONEXPANSIVE) -> list[str]:
    """Return every hint for a float H in the class γ, each a sentence without its full stop."""
    with np.errstate(all="ignore"):
        hint = _rounding_hint(H, gamma) or _convention_hint(H, gamma)
    return [hint] if hint else []


def _rounding_hint(H: Array, gamma: Scalar) -> str | None:
    """Return a sentence on the optimal method of which H may be a rounding, if there is one."""
    near = nearby.optimal_near(H, float(gamma))
    if near is None:
        return None
    return (
        f"It is within {_rounded_up(near.distance)} of {_named(near, gamma)}: if H was rounded "
        "from that, snap(method) or show --snap gives it exactly"
    )


def _convention_hint(H: Array, gamma: Scalar) -> str | None:
    """Return a sentence on another paper's convention in which H is optimal, if there is one."""
    for scale in _SCALES:
        for form in _forms(scale.factor * H):
            differences = [words for words in (form.description, scale.description) if words]
            if not differences:
                continue
            near = nearby.optimal_near(form.H, float(gamma))
            if near is not None:
                return (
                    f"The entries may be {' and '.join(differences)}: {scale.undoing}"
                    f"{form.subject} are {_named(near, gamma)}, "
                    f"to within {_rounded_up(near.distance)}"
                )
    return None


def _forms(H: Array) -> Iterator[_Form]:
    yield _Form("", "they", H)
    if len(H) < 2:
        return
    cumulative = "cumulative, as in y_k = y_0 − Σ h r_j"
    differences = np.diff(H, axis=0, prepend=0)
    yield _Form(cumulative, "the differences of its rows", differences)
    if not H.diagonal().any():
        padded = "padded with a row for y_0"
        unpadded = "without that row and the last column"
        yield _Form(padded, f"{unpadded}, they", H[1:, :-1])
        yield _Form(
            f"{padded} and {cumulative}",
            f"{unpadded}, the differences of its rows",
            differences[1:, :-1],
        )
    if not np.tril(H, -1).any():
        halpern = "Halpern's step sizes, as in y_{k+1} ="
        subject = "the rows of that method's H"
        yield _Form(f"{halpern} (1 − h_k) y_0 + h_k T y_k", subject, _halpern(H.diagonal()))
        yield _Form(f"{halpern} h_k y_0 + (1 − h_k) T y_k", subject, _halpern(1 - H.diagonal()))


def _halpern(weights: Array) -> Array:
    """Return the H of y_{k+1} = (1 − w_k) y_0 + w_k T y_k."""
    cumulative = np.zeros((len(weights) + 1, len(weights)))
    for k, weight in enumerate(weights):
        cumulative[k + 1] = weight * cumulative[k]
        cumulative[k + 1, k] = weight
    return np.diff(cumulative, axis=0)


def _named(near: nearby.Nearby, gamma: Scalar) -> str:
    diagram = near.diagram
    if diagram is None:
        return "an optimal method that is no vertex"
    return f"{classes.named_in_class(familiar_name(diagram), gamma)}, which is optimal"


def _rounded_up(distance: float) -> str:
    """Return a bound on the distance, with two significant digits."""
    bound = max(distance, nearby.NOISE)
    unit = 10.0 ** (math.floor(math.log10(bound)) - 1)
    units = math.ceil(round(bound / unit, 9))  # 5e-5 is 50 units, whatever the division's error
    return f"{units * unit:.1e}"
