"""The proof checker. To trust a bound, this is the only mathematics that one has to read.

It imports nothing of the package. Every number is a rational, and every vector a NumPy array of
them. The fixed point y⋆ is the origin. H holds the rows of the lower triangle, and the method is

    y_{k+1} = y_k − Σ_{j ≤ k} H[k][j] r_j,    r_j = y_j − T y_j.

The measure of a run is the least squared norm among the vectors that `_vectors` names. The claim
is that its supremum lies between two bounds. That supremum is over all ‖y_0‖ ≤ 1, and all T with
T0 = 0 and ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε. A *fault* is a sentence that says what is wrong, or None.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

Rational = Any
Vector = Any
Rows = Sequence[Sequence[Any]]


class Claim(NamedTuple):
    """What the bounds are about: the method, a class with γ > 0 and ε ≥ 0, and the measure."""

    H: Rows
    gamma: Rational
    epsilon: Rational
    measure: str = "residual"


def _vectors(measure: str, points: Any, residuals: Any) -> Any:
    """The vectors of the measure, where row k of the arguments is y_k and r_k."""
    if measure == "residual":
        return residuals[-1:]
    if measure == "distance":
        return points[-1:]
    if measure == "best":
        return residuals
    raise ValueError(f"The checker does not know the measure {measure!r}.")


def _measured(measure: str, y: Any, r: Any) -> Any:
    """`_vectors` of what `_run` gives. A division of integers there would make floats."""
    vectors = _vectors(measure, y[1:], r[1:])
    if not all(hasattr(entry, "denominator") for entry in vectors.flat):
        raise TypeError(f"The measure {measure!r} must multiply by rationals, and never divide.")
    return vectors


def _run(H: Rows, y0: Vector, residual: Callable[[int, Vector], Vector]) -> tuple[Any, Any]:
    """The points and their residuals: the fixed point's at index 0, and y_{k−1}'s at index k."""
    points = [0 * y0, y0]
    residuals = [0 * y0, residual(0, y0)]
    for k, row in enumerate(H, 1):
        step = sum(h * r for h, r in zip(row, residuals[1:], strict=True) if h)
        points.append(points[-1] - step)
        residuals.append(residual(k, points[-1]))
    return np.array(points), np.array(residuals)


def _scaled(y: Any, r: Any) -> tuple[Any, Any, Rational]:
    """y and r times a positive number, which is only for speed, and what a squared 1 becomes."""
    scale = 1
    for entry in [*y.flat, *r.flat]:
        scale *= (scale * entry).denominator
    return scale * y, scale * r, scale * scale


def lower_bound_fault(claim: Claim, lower: Rational, y0: Vector, residuals: Rows) -> str | None:
    """Run the method on the given y_0 and residuals, and see that the measure reaches `lower`.

    Values that satisfy the inequality on finitely many distinct points extend to an operator of
    the class (by Kirszbraun's theorem), so the vectors are a real instance.
    """
    if any(len(residual) != len(y0) for residual in residuals):
        return "the instance's vectors differ in length"
    given = np.array(residuals, dtype=object)
    y, r, unit = _scaled(*_run(claim.H, np.array(y0, dtype=object), lambda k, _: given[k]))
    Ty = y - r
    for j, k in combinations(range(len(y)), 2):
        apart = _square(y[k] - y[j])
        images_apart = _square(Ty[k] - Ty[j])
        if images_apart > claim.gamma * claim.gamma * apart + claim.epsilon * unit:
            kind = "nonexpansive" if claim.gamma == 1 and claim.epsilon == 0 else "in the class"
            return f"the instance is not {kind} between the points {j} and {k}"
        if apart == 0 and images_apart != 0:
            return f"the instance is not a function between the points {j} and {k}"
    start = _square(y[1])
    radius = start if claim.epsilon == 0 else unit  # squared; at ε = 0 an instance can be scaled
    reached = min(_square(v) for v in _measured(claim.measure, y, r))
    if not 0 < start <= radius or reached < lower * radius:
        return "the instance does not reach the lower bound from ‖y_0‖ ≤ 1"
    return None


def _square(vector: Vector) -> Rational:
    return vector @ vector


def remainder(
    claim: Claim, upper: Rational, multipliers: Rows, squares: Rows, measure_weights: Sequence[Any]
) -> tuple[Any, Rational]:
    """Return a symmetric matrix and a positive number, whose quotient is the matrix of the form

        (upper − ε Σ w) ‖y_0‖² − Σ μ ‖m‖² − Σ w (γ²‖Δy‖² − ‖ΔTy‖²) − Σ s ‖v‖²

    in y_0, r_0, …, r_{N−1}. The multipliers are (k, j, w), where Δ is the difference between the
    points k and j. The squares are (s, v), and there is a weight μ for each measured vector m. A
    vector such as v is its list of coefficients on y_0 and the residuals.
    """
    basis = np.eye(len(claim.H) + 2, dtype=int).astype(object)
    seen: dict[tuple[Rational, ...], Vector] = {}

    def residual(k: int, point: Vector) -> Vector:
        """T is a function, so an iterate that repeats an earlier one has that one's residual."""
        return seen.setdefault(tuple(point), basis[k + 1])

    y, r, unit = _scaled(*_run(claim.H, basis[0], residual))
    form = 0 * basis

    def add(weight: Rational, u: Vector, v: Vector) -> None:
        """Add weight · ⟨u, v⟩ to the form."""
        rows, columns = np.flatnonzero(u), np.flatnonzero(v)
        form[np.ix_(rows, columns)] += np.outer(weight * u[rows], v[columns])

    def add_over_pairs(weight: Rational, u: Any, v: Any) -> None:
        """Add weight · Σ w ⟨Δu, Δv⟩, which is summed node by node because that is quicker."""
        sums = 0 * v
        for k, j, w in multipliers:
            term = w * (v[k] - v[j])
            sums[k] += term
            sums[j] -= term
        for node in range(len(u)):
            add(weight, u[node], sums[node])

    add(upper - claim.epsilon * sum(w for _, _, w in multipliers), y[1], y[1])
    for weight, m in zip(measure_weights, _measured(claim.measure, y, r), strict=True):
        add(-weight, m, m)
    # γ²‖Δy‖² − ‖ΔTy‖² = ⟨Δr, 2Δy − Δr⟩ − (1 − γ²)‖Δy‖²
    add_over_pairs(-1, r, 2 * y - r)
    if claim.gamma != 1:
        add_over_pairs(1 - claim.gamma * claim.gamma, y, y)
    for s, v in squares:
        add(-s * unit, np.array(v, dtype=object), np.array(v, dtype=object))
    return form + form.T, 2 * unit


def upper_bound_fault(
    claim: Claim, upper: Rational, multipliers: Rows, squares: Rows, measure_weights: Sequence[Any]
) -> str | None:
    """See that the form of `remainder`, which takes the same arguments, is never negative.

    Each bracket γ²‖Δy‖² − ‖ΔTy‖² is at least −ε. So then Σ μ ‖m‖² ≤ (upper − ε Σ w)‖y_0‖² + ε Σ w,
    which is at most `upper`. With Σ μ ≥ 1, the least of the ‖m‖² is no larger.
    """
    size = len(claim.H) + 2
    placeholders = np.ones((size, 1), dtype=object)
    weights = [w for _, _, w in multipliers]
    if any(len(v) != size for _, v in squares):
        return "a square has the wrong length"
    if len(measure_weights) != len(_measured(claim.measure, placeholders, placeholders)):
        return f"the weights of the measure are not those of the measure {claim.measure!r}"
    if any(weight < 0 for weight in [*weights, *measure_weights, *(s for s, _ in squares)]):
        return "a multiplier, or the weight of a square or of the measure, is negative"
    if sum(measure_weights) < 1:
        return "the weights of the measure sum to less than 1"
    # A symmetric matrix whose diagonal dominates its rows is positive semidefinite (Gershgorin).
    matrix, _ = remainder(claim, upper, multipliers, squares, measure_weights)
    dominant = all(2 * row[i] >= np.abs(row).sum() for i, row in enumerate(matrix))
    if not dominant or upper < claim.epsilon * sum(weights):
        return "the weighted inequalities and the squares do not add up to the upper bound"
    return None
