"""A semidefinite program in which each inequality is a product of two vectors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

#: What is allowed for the rounding of a sum, relative to the sum of its terms' sizes.
ROUNDING = 2 * np.finfo(float).eps


def row_products(left: Array, right: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", left, right))


def row_norms(matrix: Array) -> Array:
    return np.asarray(np.sqrt(row_products(matrix, matrix)))


def symmetric(matrix: Array) -> Array:
    return np.asarray((matrix + matrix.T) / 2)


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
        return len(self.C)

    def value(self, factor: Array) -> float:
        return float(np.vdot(factor, self.C @ factor))

    def slacks(self, factor: Array) -> Array:
        return np.asarray(row_products(self.U @ factor, self.V @ factor) + self.b)

    def products(self, matrix: Array) -> Array:
        """u_iᵀ matrix v_i, for each i."""
        return row_products(self.U @ matrix, self.V)

    def combination(self, weights: Array) -> Array:
        """The symmetric part of Σ w_i u_i v_iᵀ: the adjoint of `products`."""
        return symmetric(self.U.T @ (weights[:, None] * self.V))

    def dual_matrix(self, multipliers: Array) -> Array:
        return np.asarray(-self.C - self.combination(multipliers))

    def dual_rounding(self, multipliers: Array) -> Array:
        """A diagonal that outweighs the likely rounding errors in `dual_matrix`."""
        terms = symmetric(np.abs(self.U).T @ (multipliers[:, None] * np.abs(self.V)))
        return np.asarray(ROUNDING * row_norms(terms + np.abs(self.C)))

    def part(self, rows: Array) -> Program:
        """The program with these inequalities alone, whose value is at least as large."""
        return Program(self.U[rows], self.V[rows], self.b[rows], self.C)

    def padded(self, multipliers: Array, rows: Array) -> Array:
        """The multipliers of a `part` as the whole program's, with zeros in the other rows."""
        everywhere = np.zeros(len(self.b))
        everywhere[rows] = multipliers
        return everywhere

    def rebased(self, W: Array) -> Program:
        """The same program for X, where G = W X Wᵀ."""
        # Rounding makes C lopsided, and the next bases would amplify that.
        return Program(self.U @ W, self.V @ W, self.b, symmetric(W.T @ self.C @ W))
