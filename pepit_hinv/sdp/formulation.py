"""The worst case of a method, in a class and a measure, as a `Program`.

The class is ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε, with the fixed point at the origin. Each inequality is
the product ⟨γΔy − ΔTy, γΔy + ΔTy⟩ + ε ≥ 0.

The rows of the program are the bound ‖y_0‖² ≤ 1, and then the pairs of nodes. If the measure is
the least of several squared norms ‖v‖², there is one more vector e, the objective is ‖e‖², and
the rows end with ⟨v − e, v + e⟩ ≥ 0 for each v.
"""

from typing import Any

import numpy as np
from gmpy2 import mpq
from scipy.linalg import solve_continuous_lyapunov

from pepit_hinv.caching import cached_property
from pepit_hinv.question import Question
from pepit_hinv.sdp import rotations
from pepit_hinv.sdp.bracket import joined
from pepit_hinv.sdp.nodes import distinct_iterates
from pepit_hinv.sdp.polish import single_square
from pepit_hinv.sdp.program import Array, Program, row_norms

#: A defect that is this much nearer to an earlier one than to zero is measured from that one.
_NEAR = 0.1
#: Floats hold the products of vectors whose sizes are within this factor of 1.
_RANGE = 1e100
#: The relative error that rounding may put into an iterate.
_STEP_ERROR = 3e-8
#: A strictly feasible point is this share of a feasible one.
_SHRINK = 0.9


def factors(points: Array, images: Array, gamma: Any) -> tuple[Array, Array]:
    """Return P and Q, whose rows k and j have γ²‖Δy‖² − ‖ΔTy‖² = ⟨P_k − P_j, Q_k − Q_j⟩."""
    return gamma * points - images, gamma * points + images


class Formulation:
    """The program that asks `question` of the matrix H, and a `Guide` for its solver.

    H holds floats, or rationals as objects. `nodes` gives each iterate's node, and node 0 is the
    fixed point; see `nodes.py`. The program's Gram matrix is that of the *leaves*: y_0, one vector
    for each other node, and e if the measure needs it.

    The defect γy − Ty of node i is that of the earlier node `parents[i]`, plus `sizes[i]` times
    leaf i. The sizes give each leaf a norm of about 1 on the worst rotation. In the same way
    `residual_sizes` is about the largest norm of each iterate's residual, and e is `measure_size`
    times the last leaf.
    """

    def __init__(self, H: Array, question: Question) -> None:
        self.H = H
        self.question = question
        self.gamma = mpq(question.gamma) if H.dtype == object else float(question.gamma)
        self.epsilon = float(question.epsilon)
        with np.errstate(all="ignore"):
            self.nodes, self._coefficients = distinct_iterates(H, self.gamma)
            try:
                self._floats = self._coefficients.astype(float)
            except OverflowError:
                self._floats = np.full(self._coefficients.shape, np.inf)
            self._choose_leaves()

    def _choose_leaves(self) -> None:
        """Estimate the size of every vector, from the method's runs on rotations."""
        gamma = float(self.gamma)
        z = gamma * np.exp(1j * rotations.angles(self._floats))
        points = rotations.trajectories(self._floats, gamma, z)
        residuals = (1 - z) * points
        defects = (gamma - z) * points
        noise = np.sqrt(self.epsilon * len(self.nodes) / 2)  # about what ε adds to a norm

        measured = self._measured(points, residuals)
        #: Whether the measure is the least of several norms, so that the program has the leaf e.
        self.takes_least = len(measured) > 1
        self.measure_size = float(np.hypot(np.abs(measured).min(axis=0).max(), noise))
        self.residual_sizes = np.hypot(np.abs(residuals).max(axis=1), noise)[self.nodes]

        self.sizes = np.hypot(np.abs(defects).max(axis=1), noise)
        self.sizes[0] = 1
        self.parents = np.zeros(len(points), dtype=int)
        coarse = defects[:, ::4]
        for i in range(2, len(points)):
            distances = np.abs(coarse[1:i] - coarse[i]).max(axis=1)
            distance = np.hypot(distances.min(), np.sqrt(self.epsilon))
            if distance < _NEAR * self.sizes[i]:
                self.parents[i] = 1 + distances.argmin()
                self.sizes[i] = max(distance, 1e-15 * self.sizes[i])

    def _measured(self, points: Array, residuals: Array) -> Array:
        """The measure's vectors, from a point and a residual for each node."""
        return self.question.measure.vectors(points[self.nodes], residuals[self.nodes])

    @property
    def in_range(self) -> bool:
        """Whether floats can hold the program."""
        sizes = np.r_[self.sizes, self.measure_size]
        return bool(((sizes < _RANGE) & (sizes > 1 / _RANGE)).all())

    @property
    def survives_rounding(self) -> bool:
        """Whether the steps in floats stay close to the true ones.

        They do not where large terms cancel, as they must when γ^N is tiny.
        """
        sizes = self.residual_sizes
        terms = 1 + np.cumsum(np.abs(self.H.astype(float)) @ sizes[:-1])
        return bool((np.finfo(float).eps * terms <= _STEP_ERROR * sizes[1:]).all())

    @cached_property
    def vectors(self) -> tuple[Array, Array]:
        """Each node's point and each node's image, in rows, as coefficients on the leaves."""
        number = type(self.gamma)
        points = self._coefficients.copy()
        defects = 0 * points
        sizes = np.array([number(size) for size in self.sizes.tolist()], points.dtype)
        for i in range(1, len(sizes)):
            defects[i] = defects[self.parents[i]]
            defects[i, i] = sizes[i]
        for i in np.flatnonzero(self.parents)[::-1]:
            points[:, self.parents[i]] += points[:, i]
        points *= sizes
        images = self.gamma * points - defects
        if self.takes_least:
            no_e = 0 * points[:, :1]
            return np.hstack([points, no_e]), np.hstack([images, no_e])
        return points, images

    @cached_property
    def measured(self) -> Array:
        """The measure's vectors, in rows, as float coefficients on the leaves."""
        points, images = self.vectors
        return self._measured(points, points - images).astype(float)

    @cached_property
    def pairs(self) -> tuple[Array, Array]:
        """The nodes j and the nodes k of the class's inequalities, with j < k."""
        j, k = np.triu_indices(len(self.sizes), 1)
        return j, k

    @property
    def pair_rows(self) -> slice:
        """The rows of the program that belong to the `pairs`."""
        return slice(1, 1 + len(self.pairs[0]))

    def measure_weights(self, multipliers: Array) -> Array:
        """Return the weight that the program's multipliers give to each `measured` vector."""
        if self.takes_least:
            return multipliers[self.pair_rows.stop :]
        return np.ones(1, dtype=multipliers.dtype)

    @cached_property
    def program(self) -> Program:
        """The semidefinite program, in floats."""
        points, images = self.vectors
        j, k = self.pairs
        start = points[1].astype(float)
        P, Q = factors(points, images, self.gamma)
        U = [start, _differences(P, k, j)]
        V = [-start, _differences(Q, k, j)]
        b = [np.ones(1), np.full(len(k), self.epsilon)]
        objective = self.measured[0]
        if self.takes_least:
            objective = np.zeros(len(start))
            objective[-1] = self.measure_size
            U.append(self.measured - objective)
            V.append(self.measured + objective)
            b.append(np.zeros(len(self.measured)))
        C = np.outer(objective, objective)
        return Program(np.vstack(U), np.vstack(V), np.concatenate(b), C)

    def first_rows(self) -> Array:
        """Return the first working set: all but the pairs that are seldom active.

        It keeps the pairs of neighbours, and those that hold the fixed point or the last node.
        """
        j, k = self.pairs
        chosen = np.ones(len(self.program.b), dtype=bool)
        neighbours = (k == j + 1) | (j == self.parents[k])
        chosen[self.pair_rows] = neighbours | (j == 0) | (k == self.nodes[-1])
        return np.flatnonzero(chosen)

    def _with_e(self, factor: Array, share: float = 1.0) -> Array:
        """Complete a factor of the other leaves by an e that is this share of its longest."""
        if not self.takes_least:
            return factor
        least = row_norms(self.measured[:, :-1] @ factor).min()
        e = np.zeros(factor.shape[1])
        e[0] = share * least / self.measure_size
        return np.vstack([factor, e])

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
        """The θ for which the method does worst on γ times the rotation by θ."""
        gamma = float(self.gamma)

        def reached(thetas: Array) -> Array:
            z = gamma * np.exp(1j * thetas)
            points = rotations.trajectories(self._floats, gamma, z)
            return np.asarray(np.abs(self._measured(points, (1 - z) * points)).min(axis=0))

        return rotations.highest_peak(reached, rotations.angles(self._floats))

    def rotation(self) -> Array:
        """Return the factor of the worst rotation."""
        return self._with_e(self._mean(1, np.array([self.worst_angle])))

    def inside(self) -> Array:
        """Return a strictly feasible factor: the mean of all the rotations, shrunk a little."""
        n = len(self.sizes)
        thetas = np.pi * (np.arange(2 * n) + 0.5) / (2 * n)
        return self._with_e(_SHRINK * joined(self._mean(1 - 1 / n, thetas)), _SHRINK)

    def complement(self, dual_matrix: Array) -> Array | None:
        """Return the factor that complements a dual matrix of rank one, or None.

        On that factor every pair is tight, and the dual matrix's one square is zero. It does for
        ε > 0 what a rotation does for ε = 0. The square gives y_0 in terms of the defects, whose
        Gram matrix then solves a Lyapunov equation.
        """
        if not self.epsilon:
            return None
        n = len(self.sizes)
        square = single_square(dual_matrix[:n, :n], 1e-3)
        if square is None or not square[0]:
            return None
        P, Q = (X[1:, :n].astype(float) for X in factors(*self.vectors, self.gamma))
        to_leaves = np.linalg.inv(P[:, 1:])
        right = -self.epsilon * (np.eye(len(P)) + 1)

        def stretched(stretch: float) -> tuple[Array, float]:
            """The factor with y_0 stretched, and by how much ‖y_0‖² is then above 1."""
            basis = np.vstack([-stretch * square[1:] / square[0] @ to_leaves, to_leaves])
            factor = basis @ np.linalg.cholesky(solve_continuous_lyapunov(Q @ basis, right))
            return factor, float(factor[0] @ factor[0]) - 1

        # The square is inexact. To first order that matters only through ‖y_0‖ = 1, which a few
        # secant steps restore.
        try:
            stretch = 1.0
            factor, excess = stretched(stretch)
            slope = (stretched(stretch + 1e-7)[1] - excess) / 1e-7
            for _ in range(3):
                stretch -= excess / slope
                factor, excess = stretched(stretch)
        except (np.linalg.LinAlgError, ValueError, ZeroDivisionError):
            return None
        return self._with_e(factor)


def _differences(X: Array, k: Array, j: Array) -> Array:
    """X[k] − X[j] in floats. Rationals are taken as two floats each, so close rows keep digits."""
    high = X.astype(float)
    if X.dtype != object:
        return np.asarray(high[k] - high[j])
    low = (X - np.frompyfunc(mpq, 1, 1)(high)).astype(float)
    return np.asarray((high[k] - high[j]) + (low[k] - low[j]))
