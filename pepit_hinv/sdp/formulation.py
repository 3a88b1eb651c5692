"""The worst case of a method in a class (γ, ε), as a `Program`.

The class is ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε, with the fixed point at the origin. Each inequality is
the product ⟨γΔy − ΔTy, γΔy + ΔTy⟩ + ε ≥ 0.
"""

from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq
from scipy.linalg import solve_continuous_lyapunov

from pepit_hinv.question import Question
from pepit_hinv.sdp import rotations
from pepit_hinv.sdp.bracket import joined
from pepit_hinv.sdp.nodes import distinct_iterates
from pepit_hinv.sdp.polish import single_square
from pepit_hinv.sdp.program import Array, Program

#: A defect that is this much nearer to an earlier one than to zero is measured from that one.
_NEAR = 0.1
_RANGE = 1e100


def factors(points: Array, images: Array, gamma: Any) -> tuple[Array, Array]:
    """P and Q, for which the rows k and j have γ²‖Δy‖² − ‖ΔTy‖² = ⟨P_k − P_j, Q_k − Q_j⟩."""
    return gamma * points - images, gamma * points + images


class Formulation:
    """The program of H and γ, which hold floats, or rationals as objects. It is a solver's `Guide`.

    The Gram matrix is that of y_0 and a leaf for each node but 0; see `nodes.py`. The defect of
    node i is that of the earlier node `parents[i]` plus `sizes[i]` times leaf i, which gives each
    leaf a norm of about 1 on the worst rotation.
    """

    def __init__(self, H: Array, question: Question) -> None:
        self.H, self.question = H, question
        self.gamma = gamma = mpq(question.gamma) if H.dtype == object else float(question.gamma)
        self.epsilon = float(question.epsilon)
        with np.errstate(all="ignore"):
            self.nodes, self._coefficients = distinct_iterates(H, gamma)
            try:
                self._floats = self._coefficients.astype(float)
            except OverflowError:
                self._floats = np.full(self._coefficients.shape, np.inf)
            self._choose_leaves()

    def _choose_leaves(self) -> None:
        gamma = float(self.gamma)
        z = gamma * np.exp(1j * rotations.angles(self._floats))
        points = rotations.trajectories(self._floats, gamma, z)
        defects, noise = (gamma - z) * points, np.sqrt(self.epsilon * len(self.nodes) / 2)
        #: About the largest norm of each iterate's residual.
        self.residual_sizes = np.hypot(np.abs((1 - z) * points).max(axis=1), noise)[self.nodes]
        self.sizes = np.hypot(np.abs(defects).max(axis=1), noise)
        self.sizes[0], self.parents = 1, np.zeros(len(points), dtype=int)
        coarse = defects[:, ::4]
        for i in range(2, len(points)):
            distances = np.abs(coarse[1:i] - coarse[i]).max(axis=1)
            distance = np.hypot(distances.min(), np.sqrt(self.epsilon))
            if distance < _NEAR * self.sizes[i]:
                self.parents[i] = 1 + distances.argmin()
                self.sizes[i] = max(distance, 1e-15 * self.sizes[i])

    @property
    def in_range(self) -> bool:
        """Whether floats can hold the program."""
        return bool(((self.sizes < _RANGE) & (self.sizes > 1 / _RANGE)).all())

    @property
    def survives_rounding(self) -> bool:
        """Whether the steps in floats stay within about 3e-8 of the true ones, relatively.

        They do not where large terms cancel, as they must when γ^N is tiny.
        """
        sizes = self.residual_sizes
        terms = 1 + np.cumsum(np.abs(self.H.astype(float)) @ sizes[:-1])
        return bool((np.finfo(float).eps * terms <= 3e-8 * sizes[1:]).all())

    @cached_property
    def vectors(self) -> tuple[Array, Array]:
        """Each node's point and image, as coefficients on y_0 and the leaves."""
        points, defects = self._coefficients.copy(), 0 * self._coefficients
        sizes = np.array([type(self.gamma)(size) for size in self.sizes.tolist()], points.dtype)
        for i in range(1, len(sizes)):
            defects[i] = defects[self.parents[i]]
            defects[i, i] = sizes[i]
        for i in np.flatnonzero(self.parents)[::-1]:
            points[:, self.parents[i]] += points[:, i]
        points *= sizes
        return points, self.gamma * points - defects

    @cached_property
    def pairs(self) -> tuple[Array, Array]:
        """The nodes j < k of each inequality. They come after the one that bounds ‖y_0‖."""
        j, k = np.triu_indices(len(self.sizes), 1)
        return j, k

    @cached_property
    def program(self) -> Program:
        points, images = self.vectors
        (j, k), start = self.pairs, points[1].astype(float)
        U, V = (_differences(X, k, j) for X in factors(points, images, self.gamma))
        last = (points[self.nodes[-1]] - images[self.nodes[-1]]).astype(float)
        b = np.r_[1.0, np.full(len(k), self.epsilon)]
        return Program(np.vstack([start, U]), np.vstack([-start, V]), b, np.outer(last, last))

    def first_rows(self) -> Array:
        """The radius, neighbours, and the pairs that hold the fixed point or the last node."""
        j, k = self.pairs
        chosen = (j == 0) | (k == j + 1) | (k == self.nodes[-1]) | (j == self.parents[k])
        return np.flatnonzero(np.r_[True, chosen])

    def _mean(self, modulus: float, thetas: Array) -> Array:
        """The factor of the mean over the operators y → z y, for z = modulus · γ exp(iθ)."""
        gamma = float(self.gamma)
        z = modulus * gamma * np.exp(1j * thetas)
        defects = (gamma - z) * rotations.trajectories(self._floats, gamma, z)
        leaves = (defects - defects[self.parents]) / self.sizes[:, None]
        leaves[0] = 1
        return np.asarray(leaves.view(float) / np.sqrt(len(z)))

    @cached_property
    def worst_angle(self) -> float:
        return rotations.worst_angle(self._floats, float(self.gamma), self.nodes[-1])

    def rotation(self) -> Array:
        return self._mean(1, np.array([self.worst_angle]))

    def inside(self) -> Array:
        """All the rotations, shrunk a little."""
        n = len(self.sizes)
        return 0.9 * joined(self._mean(1 - 1 / n, np.pi * (np.arange(2 * n) + 0.5) / (2 * n)))

    def complement(self, dual_matrix: Array) -> Array | None:
        """The factor on which every inequality is tight, and the dual matrix's one square is zero.

        It does for ε > 0 what a rotation does for ε = 0. The square gives y_0 in terms of the
        defects, whose Gram matrix then solves a Lyapunov equation.
        """
        square = single_square(dual_matrix, 1e-3) if self.epsilon else None
        if square is None or not square[0]:
            return None
        P, Q = (X[1:].astype(float) for X in factors(*self.vectors, self.gamma))
        to_leaves, right = np.linalg.inv(P[:, 1:]), -self.epsilon * (np.eye(len(P)) + 1)

        def factor(stretch: float) -> tuple[Array, float]:
            basis = np.vstack([-stretch * square[1:] / square[0] @ to_leaves, to_leaves])
            found = basis @ np.linalg.cholesky(solve_continuous_lyapunov(Q @ basis, right))
            return found, float(found[0] @ found[0]) - 1

        # The square is inexact. That costs to first order only through ‖y_0‖ = 1: so mend that.
        try:
            found, miss = factor(1)
            slope = (factor(1 + 1e-7)[1] - miss) / 1e-7
            stretch = 1.0
            for _ in range(3):
                found, miss = factor(stretch := stretch - miss / slope)
        except (np.linalg.LinAlgError, ValueError, ZeroDivisionError):
            return None
        return found


def _differences(X: Array, k: Array, j: Array) -> Array:
    """X[k] − X[j] in floats. Rationals are taken as two floats each, so close rows keep digits."""
    high = X.astype(float)
    if X.dtype != object:
        return np.asarray(high[k] - high[j])
    low = (X - np.frompyfunc(type(X.flat[0]), 1, 1)(high)).astype(float)
    return np.asarray((high[k] - high[j]) + (low[k] - low[j]))
