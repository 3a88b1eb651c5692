"""A semidefinite program in which each inequality is a product of two vectors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pepit_hinv.caching import cached_property

Array: TypeAlias = NDArray[Any]

#: What is allowed for the rounding of a sum, relative to the sum of its terms' sizes.
ROUNDING = 2 * np.finfo(float).eps


def row_products(left: Array, right: Array) -> Array:
    """Return the inner product of each row of `left` with the same row of `right`."""
    return np.asarray(np.vecdot(left, right))


def row_norms(matrix: Array) -> Array:
    """Return the length of each row."""
    return np.asarray(np.sqrt(row_products(matrix, matrix)))


def symmetric(matrix: Array) -> Array:
    """Return the symmetric part of a square matrix."""
    return np.asarray(0.5 * (matrix + matrix.T))


@dataclass(frozen=True)
class Program:
    """Maximise ⟨C, G⟩ over G ⪰ 0 with u_iᵀ G v_i + b_i ≥ 0, for the rows u_i of U and v_i of V.

    A point G is passed around as a factor F with G = F Fᵀ, whose rows are vectors that have G as
    their Gram matrix. Multipliers w ≥ 0 whose `dual_matrix` is semidefinite bound the value by b·w.
    """

    U: Array
    V: Array
    b: Array
    C: Array

    @property
    def order(self) -> int:
        """The number of rows of G."""
        return len(self.C)

    @cached_property
    def _magnitudes(self) -> tuple[Array, Array]:
        return np.abs(self.U), np.abs(self.V)

    def value(self, factor: Array) -> float:
        """Return the objective at the point with this factor."""
        return float(np.vdot(factor, self.C @ factor))

    def slacks(self, factor: Array) -> Array:
        """Return each inequality's left side at the point with this factor."""
        return np.asarray(row_products(self.U @ factor, self.V @ factor) + self.b)

    def slack_rounding(self, factor: Array) -> Array:
        """Return what outweighs the likely rounding error in each of the `slacks`."""
        U, V = self._magnitudes
        lengths = row_norms(factor)
        return np.asarray(2 * ROUNDING * ((U @ lengths) * (V @ lengths) + np.abs(self.b)))

    def products(self, matrix: Array) -> Array:
        """Return u_iᵀ matrix v_i, for each i."""
        return row_products(self.U @ matrix, self.V)

    def combination(self, weights: Array) -> Array:
        """Return the symmetric part of Σ w_i u_i v_iᵀ: the adjoint of `products`."""
        return symmetric(self.U.T @ (weights[:, None] * self.V))

    def dual_matrix(self, multipliers: Array) -> Array:
        """Return −C − Σ w_i u_i v_iᵀ, made symmetric, for the multipliers w."""
        return np.asarray(-self.C - self.combination(multipliers))

    def dual_rounding(self, multipliers: Array) -> Array:
        """Return a diagonal that outweighs the likely rounding errors in `dual_matrix`."""
        U, V = self._magnitudes
        terms = symmetric(U.T @ (multipliers[:, None] * V))
        return np.asarray(ROUNDING * row_norms(terms + np.abs(self.C)))

    def part(self, rows: Array) -> Program:
        """Return the program with these inequalities alone, whose value is at least as large."""
        return Program(self.U[rows], self.V[rows], self.b[rows], self.C)

    def padded(self, multipliers: Array, rows: Array) -> Array:
        """Return the multipliers of a `part` as the whole program's, with zeros elsewhere."""
        everywhere = np.zeros(len(self.b))
        everywhere[rows] = multipliers
        return everywhere

    def rebased(self, W: Array) -> Program:
        """Return the same program for X, where G = W X Wᵀ."""
        # Rounding makes C lopsided, and the next bases would amplify that.
        return Program(self.U @ W, self.V @ W, self.b, symmetric(W.T @ self.C @ W))
