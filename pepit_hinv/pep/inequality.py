"""A class's inequality as a PEPit expression that keeps its two factors."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from PEPit import Expression, Point

from pepit_hinv.sdp.formulation import factors
from pepit_hinv.sdp.program import Array


class PairInequality(Expression):
    """‖Tx − Ty‖² − γ²‖x − y‖² − ε, which is −⟨u, v⟩ − ε for u = γΔ − ΔT and v = γΔ + ΔT.

    PEPit's dictionary of terms is built only if it is asked for. For all the pairs of a long
    method, that takes longer than the solver.
    """

    def __init__(
        self, x: Point, Tx: Point, y: Point, Ty: Point, gamma: float, epsilon: float
    ) -> None:
        super().__init__(is_leaf=False, decomposition_dict={})
        del self.decomposition_dict
        self.points, self.gamma, self.epsilon = (x, Tx, y, Ty), gamma, epsilon

    @cached_property
    def decomposition_dict(self) -> dict[Any, float]:
        leaves = list({leaf: 0 for point in self.points for leaf in point.decomposition_dict})
        rows = np.array(
            [[p.decomposition_dict.get(leaf, 0) for leaf in leaves] for p in self.points]
        )
        u, v = (X[0] - X[1] for X in factors(rows[::2], rows[1::2], self.gamma))
        left, right = ([(leaves[i], X.item(i)) for i in np.flatnonzero(X)] for X in (u, v))
        terms: dict[Any, float] = {(p, q): -a * b for p, a in left for q, b in right}
        return terms | ({1: -self.epsilon} if self.epsilon else {})


def constant(expression: Expression) -> float:
    if isinstance(expression, PairInequality):
        return -expression.epsilon
    return float(expression.decomposition_dict.get(1, 0))


def coefficients(points: Sequence[Point], n: int) -> Array:
    """Each point in a row, as its weights on the n leaf points."""
    table = np.zeros((len(points), n))
    for row, point in zip(table, points, strict=True):
        terms = point.decomposition_dict
        row[[leaf.counter for leaf in terms]] = list(terms.values())
    return table


def stacked(inequalities: Sequence[PairInequality], n: int) -> tuple[Array, Array]:
    """Each one's u and v in a row, as coefficients on the n leaf points."""
    places: dict[Point, int] = {}
    at = [places.setdefault(point, len(places)) for item in inequalities for point in item.points]
    table = coefficients(list(places), n)
    x, Tx, y, Ty = np.array(at, dtype=int).reshape(-1, 4).T
    gammas = np.array([item.gamma for item in inequalities]).reshape(-1, 1)
    U, V = factors(table[x], table[Tx], gammas)
    for whole, other in zip((U, V), factors(table[y], table[Ty], gammas), strict=True):
        whole -= other
    return U, V
