"""Long things made short, for terminals and notebooks."""

import decimal
from collections.abc import Sequence
from typing import TypeVar

from pepit_hinv.display.description import Description, json_number
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array, Scalar

Item = TypeVar("Item")

_DIGITS = 6
_INTERVAL_DIGITS = 12
#: The characters that a shortened name keeps of its end, where its class is.
_NAME_ENDING = 20
_MOST_CERTIFICATES = 16
_LONGEST_RHO = 40
_LARGEST_FULL_COUNT = 10**30


def name(text: str, most: int = 60) -> str:
    """Return a name of at most `most` characters, with its middle left out if need be."""
    if len(text) <= most:
        return text
    return f"{text[: most - _NAME_ENDING - 1]}…{text[-_NAME_ENDING:]}"


def number(value: Scalar | None, most: int = 16) -> str:
    """Return a fraction of up to `most` characters as it is, and any other number as a decimal.

    A decimal that stands for a fraction is marked ≈, and None is a dash.
    """
    if value is None:
        return "–"
    if not numbers.is_rational(value):
        return f"{value:.{_DIGITS}g}"
    text = numbers.to_text(value)
    return text if len(text) <= most else f"≈{numbers.digits(value, _DIGITS)}"


def equated(value: Scalar, most: int = 16) -> tuple[str, str]:
    """Return "=" or "≈", and the value as `number` gives it without that sign."""
    if numbers.is_rational(value) and len(numbers.to_text(value)) > most:
        return "≈", numbers.digits(value, 6)
    return "=", number(value, most)


def ends(items: Sequence[Item], most: int) -> list[Item | None]:
    """Return all the items if there are at most `most`, or else both ends with None between."""
    if len(items) <= most:
        return list(items)
    first_count = most // 2
    last_count = (most - 1) // 2
    return [*items[:first_count], None, *items[len(items) - last_count :]]


def listing(items: Sequence[object], most: int = 24) -> str:
    """Return the items between commas. Past `most`, the middle is left out and they are counted."""
    text = ", ".join("…" if item is None else str(item) for item in ends(items, most))
    return text if len(items) <= most else f"{text} ({len(items)} in all)"


def matrix(H: Array, most: int) -> list[list[str]]:
    """Return the cells of H's lower triangle, without the middle if it has over `most` rows."""
    kept = ends(range(len(H)), most)
    return [[_cell(H, k, j) for j in kept[:length]] for length, k in enumerate(kept, 1)]


def _cell(H: Array, row: int | None, column: int | None) -> str:
    if row is None:
        return "⋱" if column is None else "⋮"
    return "⋯" if column is None else number(H[row, column])


def kind(about: Description) -> str:
    """Return a few words on what the method is, such as "optimal vertex, basic"."""
    if about.diagram:
        words = f"optimal vertex, {_crossing(about.diagram.crossing)}"
    elif about.optimal:
        words = "optimal, not a vertex"
    elif about.certificates is None:
        words = "not optimal: H is not invariant"
    else:
        words = "not optimal: a certificate is negative"
    return f"self-dual, {words}" if about.self_dual else words


def _crossing(arcs: Sequence[tuple[int, int]] | None) -> str:
    if arcs is None:
        return "basic"
    first, second = (f"{start} to {end}" for start, end in arcs)
    return f"not basic: the arcs {first} and {second} cross"


def facts(about: Description) -> list[tuple[str, str]]:
    """Return the lines that stand with the diagram and the matrix, each as a label and a text."""
    lines = []
    if about.gamma != 1:
        lines.append(("γ", name(numbers.to_text(about.gamma))))
    if about.diagram and about.diagram.arcs:
        lines.append(("arcs k(j)", listing(about.diagram.arcs)))
    if about.certificates:
        lines.append(("λ*(k,j)", _certificates(about.arc_weights)))
    if about.rho is not None:
        rho = number(about.rho, most=_LONGEST_RHO)
        if "/" in rho:
            rho += f" ≈ {numbers.digits(about.rho, _DIGITS)}"
        lines.append(("ρ", rho))
    if about.checkpoints:
        lines.append(("checkpoints", listing(about.checkpoints)))
    return lines


def _certificates(weights: Sequence[tuple[int, int, Scalar]]) -> str:
    shown = []
    for weight in ends(weights, _MOST_CERTIFICATES):
        if weight is None:
            shown.append("…")
        else:
            k, j, value = weight
            shown.append(f"({k},{j})" + "".join(equated(value)))
    text = ";  ".join(shown)
    return text if len(weights) <= _MOST_CERTIFICATES else f"{text} ({len(weights)} in all)"


def count(value: int) -> str:
    """Return a count with commas between the thousands, or roughly if it is huge."""
    if value < _LARGEST_FULL_COUNT:
        return f"{value:,}"
    return f"about {numbers.approximate(value):.2e}"


def bound(value: Scalar | None, up: bool, digits: int = 10) -> str:
    """Return a proved bound as a decimal, rounded `up` or down so that it stays true."""
    if value is None:
        return ""
    context = decimal.Context(digits, decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)
    return f"{context.divide(int(value.numerator), int(value.denominator)):g}"


def interval(lower: Scalar | None, upper: Scalar | None) -> str:
    """Return the statement that the worst case lies between these proved bounds."""
    if lower == upper:
        return f"worst case = {json_number(lower)}"
    low = bound(lower, up=False, digits=_INTERVAL_DIGITS)
    high = bound(upper, up=True, digits=_INTERVAL_DIGITS)
    return f"{low} ≤ worst case ≤ {high}"


def setting(N: int, gamma: Scalar, epsilon: Scalar) -> str:
    """Return N, and the class unless it is the nonexpansive one. Nothing is rounded."""
    if gamma == 1 and not epsilon:
        return f"N={N}"
    return f"N={N}, γ={numbers.to_text(gamma)}, ε={numbers.to_text(epsilon)}"
