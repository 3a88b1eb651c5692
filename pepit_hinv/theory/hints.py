"""Guesses at what was meant by an H that is not optimal. They never change a verdict."""

import numpy as np

from pepit_hinv.theory.certificates import solve_lyapunov
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.gluing import vertex_matrix
from pepit_hinv.theory.numbers import Array

#: The most that rounding to two decimals changes an entry.
_ROUNDING = 0.005 + 1e-12


def hints_for(H: Array) -> list[str]:
    """Every hint for a float H, each a sentence without its full stop."""
    return [hint for hint in (rounding_hint(H),) if hint]


def rounding_hint(H: Array) -> str | None:
    """A sentence that names the vertex of which a float H may be a rounding, if there is one.

    The candidate joins each j to the k with the largest would-be certificate.
    """
    with np.errstate(all="ignore"):
        P = solve_lyapunov(H)
    diagram = Diagram(j + 1 + int(np.argmin(P[j:, j - 1])) for j in range(1, len(P)))
    distance = float(np.abs(H - vertex_matrix(diagram, exact=False)).max(initial=0))
    if not distance <= _ROUNDING:
        return None
    return (
        f"It is within {distance:.1e} of {diagram.name}, which is optimal: "
        "if H was rounded from that, use its name or its fractions"
    )
