"""The operators of the paper's experiments. Each has the origin as its fixed point."""

import hashlib
import math
from collections.abc import Callable

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.theory.numbers import Array, named_number


def signed_shift(x: Array) -> Array:
    """(x_1, …, x_d) → (−x_d, x_1, …, x_{d−1}).

    With d = N and equal entries in y_0, it is the worst case of every optimal method.
    """
    x = np.atleast_1d(x)
    return np.concatenate([-x[-1:], x[:-1]])


def contraction(gamma: float) -> Callable[[Array], Array]:
    """γ times the signed shift."""
    gamma = float(named_number(gamma, "gamma"))
    return lambda x: gamma * signed_shift(x)


def _signs(x: Array) -> Array:
    """Pseudo-random ±1 for each entry, and zeros for x = 0. SHAKE-256 is the same everywhere."""
    if not x.any():
        return np.zeros(len(x))
    data = (x.astype(float) + 0.0).astype("<f8").tobytes()  # −0.0 and 0.0 are one point
    digest = np.frombuffer(hashlib.shake_256(data).digest(-(-len(x) // 8)), dtype=np.uint8)
    return 2.0 * np.unpackbits(digest)[: len(x)] - 1


def hashed_perturbation(gamma: float, delta: float) -> Callable[[Array], Array]:
    """(u, v) → (γSu, γSv + δ hash(u)/(2√d)), for the signed shift S and two halves of length d.

    For γ < 1 it violates nonexpansiveness by at most ε = δ²/(1 − γ²). For γ = 1 there is no bound.
    """
    shift, delta = contraction(gamma), float(named_number(delta, "delta"))

    def apply(x: Array) -> Array:
        x = np.asarray(x)
        if x.ndim != 1 or len(x) % 2 or not len(x) or np.iscomplexobj(x):
            raise InputError("The hashed perturbation takes a real vector of even length.")
        u, v = np.split(x, 2)
        noise = delta / (2 * math.sqrt(len(u))) * _signs(u)
        return np.concatenate([shift(u), shift(v) + noise])

    return apply
