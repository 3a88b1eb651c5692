"""A class's inequality as a PEPit expression that keeps its two factors."""

from collections.abc import Sequence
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
        self._terms: dict[Any, float] | None = None
        self.points = (x, Tx, y, Ty)
        self.gamma = gamma
        self.epsilon = epsilon

    @property
    def decomposition_dict(self) -> dict[Any, float]:
        """The weight of each product of two leaf points, and under the key 1 the constant."""
        if self._terms is None:
            self._terms = self._expanded()
        return self._terms

    @decomposition_dict.setter
    def decomposition_dict(self, terms: dict[Any, float]) -> None:
        self._terms = terms

    def _expanded(self) -> dict[Any, float]:
        leaves = list(dict.fromkeys(leaf for p in self.points for leaf in p.decomposition_dict))
        x, Tx, y, Ty = (
            np.array([point.decomposition_dict.get(leaf, 0) for leaf in leaves])
            for point in self.points
        )
        u_x, v_x = factors(x, Tx, self.gamma)
        u_y, v_y = factors(y, Ty, self.gamma)
        u = _nonzero_weights(leaves, u_x - u_y)
        v = _nonzero_weights(leaves, v_x - v_y)
        terms: dict[Any, float] = {(p, q): -a * b for p, a in u.items() for q, b in v.items()}
        if self.epsilon:
            terms[1] = -self.epsilon
        return terms


def _nonzero_weights(leaves: Sequence[Point], row: Array) -> dict[Point, float]:
    return {leaf: weight for leaf, weight in zip(leaves, row.tolist(), strict=True) if weight}


def constant(expression: Expression) -> float:
    """Return an expression's constant term, without expanding a `PairInequality`."""
    if isinstance(expression, PairInequality):
        return -expression.epsilon
    return float(expression.decomposition_dict.get(1, 0))


def combination(leaves: Sequence[Point], row: Array) -> Point:
    """Return the point that has these weights on the leaf points."""
    return Point(is_leaf=False, decomposition_dict=_nonzero_weights(leaves, row))


def coefficients(points: Sequence[Point], n: int) -> Array:
    """Return each point in a row, as its weights on the n leaf points."""
    table = np.zeros((len(points), n))
    for row, point in zip(table, points, strict=True):
        terms = point.decomposition_dict
        row[[leaf.counter for leaf in terms]] = list(terms.values())
    return table


def stacked_factors(inequalities: Sequence[PairInequality], n: int) -> tuple[Array, Array]:
    """Return U and V, whose rows are each inequality's u and v as weights on the n leaf points."""
    # The inequalities share their points, so each point is converted once.
    points = [point for item in inequalities for point in item.points]
    row_of = {point: row for row, point in enumerate(dict.fromkeys(points))}
    table = coefficients(list(row_of), n)
    x, Tx, y, Ty = np.array([row_of[point] for point in points], int).reshape(-1, 4).T
    gammas = np.array([item.gamma for item in inequalities]).reshape(-1, 1)
    U, V = factors(table[x], table[Tx], gammas)
    U_y, V_y = factors(table[y], table[Ty], gammas)
    U -= U_y
    V -= V_y
    return U, V
