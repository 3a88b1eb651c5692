"""All that is known of a method, gathered for display: exact where that can be had."""

import contextlib
from typing import Protocol

import numpy as np

from pepit_hinv import limits
from pepit_hinv.display.description import Description
from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.scheme import Given, Scheme
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Number


class Face(Protocol):
    """What is asked of the `Method` and not of its scheme, as a user's subclass may know better."""

    name: str

    @property
    def is_optimal(self) -> bool: ...
    @property
    def rho(self) -> Number | None: ...
    @property
    def diagram(self) -> Diagram | None: ...
    @property
    def checkpoints(self) -> list[int]: ...


def describe(method: Face, scheme: Scheme, whole: bool) -> Description:
    """With `whole`, H is there to be written out, and an H too large for a file is refused."""
    if whole:
        limits.require_size(scheme.N, limits.MAX_FILE_N, "writing out H")
    notes, rounded = [], []
    H = None
    if scheme.N > limits.MAX_FILE_N:
        notes.append(f"H is not shown above N={limits.MAX_FILE_N}.")
    elif scheme.is_exact:
        with contextlib.suppress(TooLargeError):
            H = scheme.rationals
    if H is None and not notes:
        H = scheme.floats
        rounded += ["H"] * scheme.is_exact
    try:
        optimal = method.is_optimal
    except TooLargeError:
        method = scheme = Given(scheme.floats, method.name, scheme.gamma)
        optimal = True
        rounded.append("the verdict")
    certificates = scheme.judgement.certificates
    if certificates is not None and not scheme.judgement.is_exact and (scheme.is_exact or rounded):
        rounded.append("λ* and ρ")
    if rounded:
        notes.append(f"Exact numbers would be too large, so floats give {', '.join(rounded)}.")
    notes += [f"{hint}." for hint in scheme.hints()]
    diagram = method.diagram
    return Description(
        name=method.name,
        N=scheme.N,
        gamma=scheme.gamma,
        H=H,
        diagram=diagram,
        certificates=certificates,
        rho=method.rho,
        optimal=optimal,
        self_dual=diagram.is_self_dual if diagram else _is_self_dual(scheme, H),
        checkpoints=method.checkpoints,
        notes=notes,
    )


def _is_self_dual(scheme: Scheme, H: Array | None) -> bool:
    if H is None:
        return scheme.dual() is scheme or _is_self_dual(scheme, scheme.floats)
    tolerance = 0 if numbers.is_exact(H) else limits.TOLERANCE
    return bool((np.abs(H - matrices.h_dual(H)) <= tolerance).all())
