"""All that is known of a method, gathered for display: exact where that can be had."""

from typing import Protocol

import numpy as np

from pepit_hinv import limits
from pepit_hinv.display.description import Description
from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.scheme import GivenScheme, Scheme
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Number


class Face(Protocol):
    """What is asked of the `Method` and not of its scheme, as a user's subclass may know better."""

    name: str

    @property
    def is_optimal(self) -> bool:
        """Whether no method has a smaller worst case."""

    @property
    def rho(self) -> Number | None:
        """The sum of the certificates, if the method is optimal."""

    @property
    def diagram(self) -> Diagram | None:
        """The arc diagram, if the method is a vertex."""

    @property
    def checkpoints(self) -> list[int]:
        """The nodes at which the optimal guarantee holds."""


def describe(method: Face, scheme: Scheme, whole: bool) -> Description:
    """Return the description of a method that holds this scheme.

    With `whole`, H is to be written out in full, so an H that is too large for a file is refused.
    """
    if whole:
        limits.require_size(scheme.N, limits.MAX_FILE_N, "writing out H")
    is_exact = scheme.is_exact
    notes = []
    in_floats = []  # what an exact method has only in floats
    H = _matrix(scheme)
    if H is None:
        notes.append(f"H is not shown above N={limits.MAX_FILE_N}.")
    elif is_exact and not numbers.is_exact(H):
        in_floats.append("H")
    try:
        optimal = method.is_optimal
    except TooLargeError:  # it is optimal in floats, and too large to be judged exactly
        method = scheme = GivenScheme(scheme.floats, method.name, scheme.gamma)
        optimal = True
        in_floats.append("the verdict")
    judgement = scheme.judgement
    if is_exact and judgement.certificates is not None and not judgement.is_exact:
        in_floats.append("λ* and ρ")
    if in_floats:
        notes.append(f"Exact numbers would be too large, so floats give {', '.join(in_floats)}.")
    notes += [f"{hint}." for hint in scheme.hints()]
    diagram = method.diagram
    return Description(
        name=method.name,
        N=scheme.N,
        gamma=scheme.gamma,
        H=H,
        diagram=diagram,
        certificates=judgement.certificates,
        rho=method.rho,
        optimal=optimal,
        self_dual=diagram.is_self_dual if diagram else _is_self_dual(scheme, H),
        checkpoints=method.checkpoints,
        notes=notes,
    )


def _matrix(scheme: Scheme) -> Array | None:
    """Return H, in rationals where they can be had, or None if it is too large to show."""
    if scheme.N > limits.MAX_FILE_N:
        return None
    try:
        return scheme.native
    except TooLargeError:
        return scheme.floats


def _is_self_dual(scheme: Scheme, H: Array | None) -> bool:
    if H is None:
        if scheme.dual() is scheme:
            return True
        H = scheme.floats
    tolerance = 0 if numbers.is_exact(H) else limits.TOLERANCE
    return bool((np.abs(H - matrices.h_dual(H)) <= tolerance).all())
