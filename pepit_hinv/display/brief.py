"""Long things made short, for terminals and notebooks."""

import decimal
from collections.abc import Sequence
from typing import TypeVar

from pepit_hinv.display.description import Description, json_number
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array, Scalar

Item = TypeVar("Item")


def name(text: str, most: int = 60) -> str:
    return text if len(text) <= most else f"{text[: most - 21]}…{text[-20:]}"


def number(value: Scalar | None, most: int = 16) -> str:
    """A fraction where it is short, and else a decimal, marked ≈ if it stands for a fraction."""
    if value is None:
        return "–"
    if not numbers.is_rational(value):
        return f"{value:.6g}"
    text = numbers.to_text(value)
    return text if len(text) <= most else f"≈{numbers.digits(value, 6)}"


def ends(items: Sequence[Item], most: int) -> list[Item | None]:
    """All the items, or the first and last few with None for the gap."""
    if len(items) <= most:
        return list(items)
    return [*items[: most // 2], None, *items[len(items) - (most - 1) // 2 :]]


def listing(items: Sequence[object], most: int = 24) -> str:
    text = ", ".join("…" if item is None else str(item) for item in ends(items, most))
    return text if len(items) <= most else f"{text} ({len(items)} in all)"


def matrix(H: Array, most: int) -> list[list[str]]:
    """The cells of H's lower triangle, with its middle rows and columns left out if need be."""
    kept = ends(range(len(H)), most)

    def cell(k: int | None, j: int | None) -> str:
        if k is None or j is None:
            return "⋮" if j is not None else "⋯" if k is not None else "⋱"
        return number(H[k, j])

    return [[cell(k, j) for j in kept[: i + 1]] for i, k in enumerate(kept)]


def kind(about: Description) -> str:
    """A few words on what the method is."""
    words = "optimal, not a vertex" if about.optimal else "not optimal: H is not invariant"
    if about.diagram:
        crossing = ["{} to {}".format(*arc) for arc in about.diagram.crossing or ()]
        words = "optimal vertex, " + (
            f"not basic: the arcs {crossing[0]} and {crossing[1]} cross" if crossing else "basic"
        )
    elif not about.optimal and about.certificates is not None:
        words = "not optimal: a certificate is negative"
    return "self-dual, " * about.self_dual + words


def facts(about: Description) -> list[tuple[str, str]]:
    """The labelled lines that stand with the diagram and the matrix."""
    weights = about.arc_weights
    shown = [w and f"({w[0]},{w[1]})={number(w[2])}" for w in ends(weights, 16)]
    count = f" ({len(weights)} in all)" if None in shown else ""
    rho = number(about.rho, most=40)
    lines = [
        ("γ", "" if about.gamma == 1 else name(numbers.to_text(about.gamma))),
        ("arcs k(j)", listing(about.diagram.arcs) if about.diagram else ""),
        ("λ*(k,j)", ";  ".join((text or "…").replace("=≈", "≈") for text in shown) + count),
        ("ρ", f"{rho} ≈ {numbers.digits(about.rho, 6)}" if "/" in rho else rho.strip("–")),
        ("checkpoints", listing(about.checkpoints)),
    ]
    return [(label, text) for label, text in lines if text]


def count(value: int) -> str:
    return f"{value:,}" if value < 10**30 else f"about {numbers.approximate(value):.2e}"


def bound(value: Scalar | None, up: bool, digits: int = 10) -> str:
    """A proved bound as a decimal, rounded to the side on which it stays true."""
    if value is None:
        return ""
    context = decimal.Context(digits, decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)
    return f"{context.divide(int(value.numerator), int(value.denominator)):g}"


def interval(lower: Scalar | None, upper: Scalar | None) -> str:
    if lower == upper:
        return f"worst case = {json_number(lower)}"
    return f"{bound(lower, False, 12)} ≤ worst case ≤ {bound(upper, True, 12)}"


def setting(N: int, gamma: Scalar, epsilon: Scalar) -> str:
    """N, and the class unless it is the nonexpansive one. Nothing is rounded."""
    named = [("N", N), *[("γ", gamma), ("ε", epsilon)] * bool(gamma != 1 or epsilon)]
    return ", ".join(f"{symbol}={numbers.to_text(value)}" for symbol, value in named)
