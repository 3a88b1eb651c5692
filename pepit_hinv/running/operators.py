"""The operators of the paper's experiments. Each has the origin as its fixed point."""

import hashlib
import math
from collections.abc import Callable

import numpy as np

from pepit_hinv.display.values import shown
from pepit_hinv.errors import InputError
from pepit_hinv.theory.numbers import Array, named_number


def signed_shift(x: Array) -> Array:
    """Apply the signed shift S, which takes (x_1, …, x_d) to (−x_d, x_1, …, x_{d−1}).

    With d = N and equal entries in y_0, it is the worst case of every optimal method.

    Parameters
    ----------
    x : array_like
        A vector.

    Returns
    -------
    numpy.ndarray
        Sx, which is as long as x.

    Raises
    ------
    InputError
        If x does not hold numbers.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.operators.signed_shift([1, 2, 3]).tolist()
    [-3, 1, 2]
    """
    try:
        x = np.atleast_1d(x)
        return np.concatenate([-x[-1:], x[:-1]])
    except (TypeError, ValueError):
        raise InputError(f"The signed shift takes a vector of numbers, not {shown(x)}.") from None


def contraction(gamma: float) -> Callable[[Array], Array]:
    """Return the operator γS, where S is `signed_shift`.

    Parameters
    ----------
    gamma : number or str
        The factor γ.

    Returns
    -------
    callable
        The operator, whose fixed point is the origin.

    Raises
    ------
    InputError
        If γ is not a finite number.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.operators.contraction(0.5)([2, 4]).tolist()
    [-2.0, 1.0]
    """
    gamma = float(named_number(gamma, "gamma"))
    return lambda x: gamma * signed_shift(x)


def _signs(x: Array) -> Array:
    """Pseudo-random ±1 for each entry, and zeros for x = 0. SHAKE-256 is the same everywhere."""
    if not x.any():
        return np.zeros(len(x))
    canonical = x.astype(float) + 0.0  # −0.0 and 0.0 are one point
    digest = hashlib.shake_256(canonical.astype("<f8").tobytes()).digest(math.ceil(len(x) / 8))
    bits = np.unpackbits(np.frombuffer(digest, dtype=np.uint8))[: len(x)]
    return np.where(bits, 1.0, -1.0)


def hashed_perturbation(gamma: float, delta: float) -> Callable[[Array], Array]:
    """Return an operator that is not quite nonexpansive: γS with a pseudo-random error.

    It splits a vector into two halves u and v of length d, and takes them to
    (γSu, γSv + δ hash(u)/(2√d)). S is `signed_shift`, and hash(u) is a vector of ±1, or zero at
    u = 0. For γ < 1 it violates nonexpansiveness by at most ε = δ²/(1 − γ²). For γ = 1 there is no
    bound.

    Parameters
    ----------
    gamma : number or str
        The factor γ.
    delta : number or str
        δ, the most by which the errors at two points can differ, in norm.

    Returns
    -------
    callable
        The operator. It takes real vectors of even length, and its fixed point is the origin.

    Raises
    ------
    InputError
        If γ or δ is not a finite number. The operator raises it on any other kind of vector.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> T = ph.operators.hashed_perturbation(0.5, delta=2)
    >>> abs(T([4, 0])).tolist()
    [2.0, 1.0]
    """
    shift = contraction(gamma)
    delta = float(named_number(delta, "delta"))

    def apply(x: Array) -> Array:
        x = np.asarray(x)
        if x.ndim != 1 or len(x) % 2 or not len(x) or np.iscomplexobj(x):
            raise InputError("The hashed perturbation takes a real vector of even length.")
        u, v = np.split(x, 2)
        noise = delta / (2 * math.sqrt(len(u))) * _signs(u)
        return np.concatenate([shift(u), shift(v) + noise])

    return apply
