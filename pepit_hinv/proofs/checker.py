"""The proof checker. To trust a bound, this is the only mathematics that one has to read.

It imports nothing of the package. Every number is a rational, and every vector a NumPy array of
them. The fixed point y⋆ is the origin. H holds the rows of the lower triangle, and the method is

    y_{k+1} = y_k − Σ_{j ≤ k} H[k][j] r_j,    r_j = y_j − T y_j.

The claim is lower ≤ sup ‖r_{N−1}‖²/‖y_0‖² ≤ upper, over all nonexpansive T with T0 = 0.
Each function returns what is wrong, or None.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

Rational = Any
Vector = Any
Matrix = Sequence[Sequence[Rational]]


def _run(
    H: Matrix, y0: Vector, residual: Callable[[int, Vector], Vector]
) -> list[tuple[Vector, Vector]]:
    """The pairs (y, Ty): first the fixed point's, and then y_{k−1}'s at index k."""
    y, pairs, residuals = y0, [(0 * y0, 0 * y0)], []
    for k, row in enumerate([*H, []]):
        residuals.append(residual(k, y))
        pairs.append((y, y - residuals[k]))
        for h, r in zip(row, residuals, strict=False):
            y = y - h * r
    return pairs


def lower_bound_fault(H: Matrix, y0: Vector, residuals: Matrix, lower: Rational) -> str | None:
    """Run the method on the given vectors, and see that its last residual is that large.

    Values that are nonexpansive on finitely many points extend to a nonexpansive operator on
    the whole space (Kirszbraun's theorem), so the vectors are a real instance.
    """
    if any(len(residual) != len(y0) for residual in residuals):
        return "the instance's vectors differ in length"
    pairs = _run(H, np.array(y0, dtype=object), lambda k, y: np.array(residuals[k], dtype=object))
    for (j, (x, Tx)), (k, (y, Ty)) in combinations(enumerate(pairs), 2):
        if _square(Ty - Tx) > _square(y - x):
            return f"the instance is not nonexpansive between the points {j} and {k}"
    start, (y, Ty) = pairs[1][0], pairs[-1]
    if _square(start) == 0 or _square(y - Ty) < lower * _square(start):
        return "the instance does not reach the lower bound"
    return None


def _square(vector: Vector) -> Rational:
    return vector @ vector


def upper_bound_fault(
    H: Matrix, multipliers: Sequence[tuple[int, int, Rational]], squares: Matrix, upper: Rational
) -> str | None:
    """See that, whatever the vectors y_0, r_0, …, r_{N−1} are, this form is not negative:

        upper ‖y_0‖² − ‖r_{N−1}‖² − Σ w (‖Δy‖² − ‖ΔTy‖²) − Σ ‖square‖².

    Each bracket is nonnegative when T is nonexpansive, so with w ≥ 0 the bound follows. Here a
    vector is its list of coefficients on y_0, r_0, …, r_{N−1}, and a form is its matrix.
    """
    n = len(H) + 2
    if any(len(square) != n for square in squares):
        return "a square has the wrong length"
    basis = np.eye(n, dtype=int).astype(object)
    seen: dict[tuple[Rational, ...], Vector] = {}
    # T is a function: an iterate that repeats an earlier one has that one's residual.
    pairs = _run(H, basis[0], lambda k, y: seen.setdefault(tuple(y), basis[k + 1]))
    form = np.zeros((n, n), dtype=object)

    def add_product(weight: Rational, u: Vector, v: Vector) -> None:
        for i in np.flatnonzero(u):
            form[i] += weight * u[i] * v

    y, Ty = pairs[-1]
    add_product(upper, basis[0], basis[0])
    add_product(-1, y - Ty, y - Ty)
    for k, j, weight in multipliers:
        if weight < 0:
            return f"the multiplier of the points {k} and {j} is negative"
        dy, dT = pairs[k][0] - pairs[j][0], pairs[k][1] - pairs[j][1]
        add_product(-weight, dy - dT, dy + dT)  # ‖a‖² − ‖b‖² = ⟨a − b, a + b⟩
    for square in squares:
        add_product(-1, np.array(square, dtype=object), np.array(square, dtype=object))

    # A symmetric matrix whose diagonal dominates its rows is positive semidefinite (Gershgorin).
    for i, row in enumerate(form + form.T):
        if 2 * row[i] < np.abs(row).sum():
            return "the weighted inequalities and the squares do not add up to the upper bound"
    return None
