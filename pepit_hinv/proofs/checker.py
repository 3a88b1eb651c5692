"""The proof checker. To trust a bound, this is the only mathematics that one has to read.

It imports nothing of the package. Every number is a rational, and every vector a NumPy array of
them. The fixed point y⋆ is the origin. H holds the rows of the lower triangle, and the method is

    y_{k+1} = y_k − Σ_{j ≤ k} H[k][j] r_j,    r_j = y_j − T y_j.

The claim is lower ≤ sup ‖r_{N−1}‖² ≤ upper, over ‖y_0‖ ≤ 1 and all T with T0 = 0 and
‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε, where γ > 0 and ε ≥ 0. A `fault` is what is wrong, or None.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

Rational = Any
Vector = Any
Rows = Sequence[Sequence[Any]]
Claim = tuple[Rows, Rational, Rational]  # H, γ and ε


def _run(H: Rows, y0: Vector, residual: Callable[[int, Vector], Vector]) -> tuple[Any, Any]:
    """The points and their residuals: first the fixed point's, and then y_{k−1}'s at index k."""
    points, residuals = [0 * y0, y0], [0 * y0, residual(0, y0)]
    for k, row in enumerate(H, 1):
        points.append(points[k] - sum(h * r for h, r in zip(row, residuals[1:], strict=True) if h))
        residuals.append(residual(k, points[-1]))
    return np.array(points), np.array(residuals)


def lower_bound_fault(claim: Claim, lower: Rational, y0: Vector, residuals: Rows) -> str | None:
    """Run the method on the given vectors, and see that its last residual is that large.

    Values that satisfy the inequality on finitely many distinct points extend to an operator of
    the class (by Kirszbraun's theorem), so the vectors are a real instance.
    """
    H, gamma, epsilon = claim
    if any(len(residual) != len(y0) for residual in residuals):
        return "the instance's vectors differ in length"
    y, r = _run(H, np.array(y0, dtype=object), lambda k, _: np.array(residuals[k], dtype=object))
    Ty = y - r
    for j, k in combinations(range(len(y)), 2):
        apart, images_apart = _square(y[k] - y[j]), _square(Ty[k] - Ty[j])
        if images_apart > gamma * gamma * apart + (epsilon if apart else 0):  # T is a function
            kind = "nonexpansive" if gamma == 1 and not epsilon else "in the class"
            kind = "a function" if epsilon and not apart else kind
            return f"the instance is not {kind} between the points {j} and {k}"
    radius = 1 if epsilon else _square(y[1])  # with ε = 0, an instance can be scaled
    if not 0 < _square(y[1]) <= radius or _square(r[-1]) < lower * radius:
        return "the instance does not reach the lower bound from ‖y_0‖ ≤ 1"
    return None


def _square(vector: Vector) -> Rational:
    return vector @ vector


def remainder(claim: Claim, upper: Rational, multipliers: Rows, squares: Rows) -> Any:
    """Twice the matrix of this form in y_0, r_0, …, r_{N−1}, for multipliers (k, j, w) and
    squares (s, v). A vector such as v is its list of coefficients on those.

        (upper − ε Σ w) ‖y_0‖² − ‖r_{N−1}‖² − Σ w (γ²‖Δy‖² − ‖ΔTy‖²) − Σ s ‖v‖²
    """
    H, gamma, epsilon = claim
    basis, seen = np.eye(len(H) + 2, dtype=int).astype(object), dict[Any, Vector]()
    # T is a function: an iterate that repeats an earlier one has that one's residual.
    y, r = _run(H, basis[0], lambda k, point: seen.setdefault(tuple(point), basis[k + 1]))
    products = [(-s, *[np.array(v, dtype=object)] * 2) for s, v in squares]
    products += [(upper - epsilon * sum(w for _, _, w in multipliers), y[1], y[1])]
    products += [(-1, r[-1], r[-1])]
    # γ²‖Δy‖² − ‖ΔTy‖² = ⟨Δr, 2Δy − Δr⟩ − (1 − γ²)‖Δy‖², summed node by node.
    for factor, left, right in ((-1, r, 2 * y - r), (1 - gamma * gamma, y, y))[: 1 + (gamma != 1)]:
        pulls = 0 * right
        for k, j, w in multipliers:
            pull = w * (right[k] - right[j])
            pulls[k] += pull
            pulls[j] -= pull
        products += [(factor, u, v) for u, v in zip(left, pulls, strict=True)]
    form = 0 * basis
    for weight, u, v in products:
        for i in np.flatnonzero(u):
            form[i] += weight * u[i] * v
    return form + form.T


def upper_bound_fault(
    claim: Claim, upper: Rational, multipliers: Rows, squares: Rows
) -> str | None:
    """See that the `remainder` is never negative. Then ‖r_{N−1}‖² ≤ (upper − ε Σ w)‖y_0‖² + ε Σ w,
    because each bracket is at least −ε, and that is at most `upper`.
    """
    if any(len(v) != len(claim[0]) + 2 for _, v in squares):
        return "a square has the wrong length"
    if any(w < 0 for _, _, w in multipliers) or any(s < 0 for s, _ in squares):
        return "a multiplier, or the weight of a square, is negative"
    # A symmetric matrix whose diagonal dominates its rows is positive semidefinite (Gershgorin).
    rows = enumerate(remainder(claim, upper, multipliers, squares))
    dominant = all(2 * row[i] >= np.abs(row).sum() for i, row in rows)
    if not dominant or upper < claim[2] * sum(w for _, _, w in multipliers):
        return "the weighted inequalities and the squares do not add up to the upper bound"
    return None
