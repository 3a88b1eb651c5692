"""Guesses at what was meant by an H that is not optimal. They never change a verdict.

Each names a method that is optimal by construction, and gives its measured distance from a reading
of H. So a hint is true whether or not the guess is right.
"""

import math
from collections.abc import Iterator

import numpy as np

from pepit_hinv.theory import nearby
from pepit_hinv.theory.certificates import solve_lyapunov
from pepit_hinv.theory.gluing import vertex_matrix
from pepit_hinv.theory.numbers import Array

#: The most that rounding to two decimals changes an entry.
_ROUNDING = 0.005 + 1e-12
#: What floats may hide of a distance.
_NOISE = 1e-12
#: The factor that undoes a convention, the convention, and the words for undoing it.
_SCALES = (
    (1.0, "", ""),
    (0.5, "in the resolvent's scale, which is twice ours", "once halved, "),
    (2.0, "in half our scale", "once doubled, "),
    (-1.0, "of the opposite sign", "once negated, "),
)


def hints_for(H: Array) -> list[str]:
    """Every hint for a float H, each a sentence without its full stop."""
    with np.errstate(all="ignore"):
        hint = rounding_hint(H) or convention_hint(H)
    return [hint] if hint else []


def rounding_hint(H: Array) -> str | None:
    """A sentence on the optimal method of which H may be a rounding, if there is one."""
    if not (near := _optimal_near(H)):
        return None
    name, distance = near
    if name is None:
        return (
            f"It is within {distance} of an optimal method that is no vertex: "
            "if H was rounded from that, give its fractions or all its digits"
        )
    return (
        f"It is within {distance} of {name}, which is optimal: "
        "if H was rounded from that, use its name or its fractions"
    )


def convention_hint(H: Array) -> str | None:
    """A sentence on another paper's convention in which H would be optimal, if there is one."""
    for scale, words, undone in _SCALES:
        for form, subject, meant in _forms(scale * H):
            if (form or words) and _sums_right(meant) and (near := _optimal_near(meant)):
                name = f"{near[0]}, which is optimal" if near[0] else "an optimal method"
                return (
                    f"The entries may be {' and '.join(filter(None, (form, words)))}: "
                    f"{undone}{subject} are {name}, to within {near[1]}"
                )
    return None


def _forms(H: Array) -> Iterator[tuple[str, str, Array]]:
    """What the entries may be, the words for H in that case, and that H."""
    cumulative = "cumulative, as in y_k = y_0 − Σ h r_j"
    yield "", "they", H
    if len(H) < 2:
        return
    yield cumulative, "the differences of its rows", np.diff(H, axis=0, prepend=0)
    if not H.diagonal().any():
        padded, rest = "padded with a row for y_0", "without that row and the last column"
        yield padded, f"{rest}, they", H[1:, :-1]
        differences = np.diff(H, axis=0)[:, :-1]
        yield f"{padded} and {cumulative}", f"{rest}, the differences of its rows", differences
    if not np.tril(H, -1).any():
        halpern = "Halpern's step sizes, as in y_{{k+1}} = {} y_0 + {} T y_k"
        steps, subject = H.diagonal(), "the rows of that method's H"
        yield halpern.format("(1 − h_k)", "h_k"), subject, _halpern(steps)
        yield halpern.format("h_k", "(1 − h_k)"), subject, _halpern(1 - steps)


def _halpern(weights: Array) -> Array:
    """The H of y_{k+1} = (1 − w_k) y_0 + w_k T y_k."""
    L = np.zeros((len(weights) + 1, len(weights)))
    for k, weight in enumerate(weights):
        L[k + 1] = weight * L[k]
        L[k + 1, k] = weight
    return np.diff(L, axis=0)


def _sums_right(H: Array) -> bool:
    """Whether the entries sum to about (N − 1)/2, as they do if H is optimal. Few readings pass."""
    return bool(abs(H.sum() / len(H) - 0.5) <= 0.05) if len(H) else False


def _optimal_near(H: Array) -> tuple[str | None, str] | None:
    """An optimal method within rounding of H: its name if it is a vertex, and the distance."""
    P = solve_lyapunov(H)
    if not np.isfinite(P).all():
        return None
    diagram = nearby.vertex(P)
    to_vertex = _distance(H, vertex_matrix(diagram, exact=False))
    # The mixtures found are not the nearest ones, so they are given more room. But rounding moves
    # a vertex towards them too, so a vertex that is near wins unless it is far worse.
    room = to_vertex / 100 if to_vertex <= _ROUNDING else 2 * _ROUNDING
    if room > _NOISE and _sums_right(H):
        for mixed in nearby.mixtures(H, P, room):
            if (to_mixture := _distance(H, mixed)) <= room:
                return None, _rounded_up(to_mixture)
    return (diagram.name, _rounded_up(to_vertex)) if to_vertex <= _ROUNDING else None


def _distance(H: Array, other: Array) -> float:
    return float(np.abs(H - other).max(initial=0))


def _rounded_up(distance: float) -> str:
    bound = max(distance, _NOISE)
    unit = 10.0 ** (math.floor(math.log10(bound)) - 1)
    return f"{math.ceil(bound / unit - 1e-9) * unit:.1e}"
