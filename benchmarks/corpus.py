"""Methods from the literature, which are not optimal: the corpus for accuracy and speed."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from measure import random_arcs

import pepit_hinv as ph

Operator = Callable[[Any], Any]

#: Above this N the dual of a crossing vertex is taken in floats, as its fractions grow too long.
_MOST_EXACT_DUAL = 32


def anchored(N: int, weight: int, shift: int) -> ph.Method:
    """y_{k+1} = β y_0 + (1 − β) T y_k, with β = weight/(k + shift)."""

    def loop(T: Operator, y0: Any) -> Any:
        y = y0
        for k in range(N - 1):
            beta = Fraction(weight, k + shift)
            y = beta * y0 + (1 - beta) * T(y)
        return y

    return ph.trace(loop)


def fast_km(N: int, a: int = 3) -> ph.Method:
    """Boţ and Nguyen's: y_{k+1} = y_k − a r_k/(2(k + a)) + k (T y_k − T y_{k−1})/(k + a)."""

    def loop(T: Operator, y: Any) -> Any:
        before = T(y)
        for k in range(N - 1):
            image = T(y)
            y = y - Fraction(a, 2 * (k + a)) * (y - image) + Fraction(k, k + a) * (image - before)
            before = image
        return y

    return ph.trace(loop)


def inertial(N: int, theta: Fraction = Fraction(1, 4)) -> ph.Method:
    """x_{k+1} = (y_k + T y_k)/2, and y_{k+1} = x_{k+1} + θ (x_{k+1} − x_k)."""

    def loop(T: Operator, y: Any) -> Any:
        x = y
        for _ in range(N - 1):
            before = x
            x = (y + T(y)) / 2
            y = x + theta * (x - before)
        return y

    return ph.trace(loop)


def restarted(N: int, period: int = 8) -> ph.Method:
    """OHM, started again from its last iterate after each `period` steps."""

    def loop(T: Operator, y: Any) -> Any:
        for k in range(N - 1):
            i = k % period
            if i == 0:
                anchor = y
            y = (anchor + (i + 1) * T(y)) / (i + 2)
        return y

    return ph.trace(loop)


def corpus(N: int) -> dict[str, ph.Method]:
    """Return the ten methods with N evaluations, by their labels."""
    dual = ph.vertex(random_arcs(N)).dual()
    if N > _MOST_EXACT_DUAL:
        dual = ph.Method(dual.H)
    return {
        **{f"KM {alpha}": ph.km(N, alpha) for alpha in ("1/2", "9/10", "99/100")},
        "Halpern, shift 3": anchored(N, 1, 3),
        "Sabach–Shtern": anchored(N, 2, 3),
        "Fast KM": fast_km(N),
        "inertial": inertial(N),
        "restarted": restarted(N),
        "rounded": ph.Method(ph.fsdm(N).H.round(4)),
        "dual": dual,
    }
