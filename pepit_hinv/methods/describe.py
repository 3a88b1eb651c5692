"""All that is known of a method, gathered for display: exact where that can be had."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.formats.description import Description
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.theory.numbers import Array
from pepit_hinv.theory.recognition import rounding_hint

if TYPE_CHECKING:
    from pepit_hinv.methods.method import Method


def describe(method: Method, whole: bool) -> Description:
    """With `whole`, H is there to be written out, and an H too large for a file is refused."""
    if whole:
        limits.require_size(method.N, limits.MAX_FILE_N, "writing out H")
    notes, rounded = [], []
    H = None
    if method.N > limits.MAX_FILE_N:
        notes.append(f"H is not shown above N={limits.MAX_FILE_N}.")
    elif method.is_exact:
        with contextlib.suppress(TooLargeError):
            H = method._rationals
    if H is None and not notes:
        H = method.H
        rounded += ["H"] * method.is_exact
    try:
        optimal = method.is_optimal
    except TooLargeError:
        optimal, method = True, method._in_floats()
        rounded.append("the verdict")
    certificates, exactly = method._certificates
    if certificates is not None and not exactly and (method.is_exact or rounded):
        rounded.append("λ* and ρ")
    if rounded:
        notes.append(f"Exact numbers would be too large, so floats give {', '.join(rounded)}.")
    if not optimal and method.N <= limits.MAX_SDP_N and (hint := rounding_hint(method.H)):
        notes.append(f"{hint}.")
    diagram = method.diagram
    return Description(
        name=method.name,
        N=method.N,
        H=H,
        diagram=diagram,
        certificates=certificates,
        rho=method.rho,
        optimal=optimal,
        self_dual=diagram.is_self_dual if diagram else _is_self_dual(method, H),
        checkpoints=method.checkpoints,
        notes=notes,
    )


def _is_self_dual(method: Method, H: Array | None) -> bool:
    if H is None:
        return method.dual() is method or _is_self_dual(method, method.H)
    tolerance = 0 if numbers.is_exact(H) else limits.TOLERANCE
    return bool((np.abs(H - matrices.h_dual(H)) <= tolerance).all())
