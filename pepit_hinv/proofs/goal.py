"""What the prover is given."""

from dataclasses import dataclass

import numpy as np
from gmpy2 import mpq

from pepit_hinv.caching import cached_property
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.question import Question
from pepit_hinv.theory import matrices
from pepit_hinv.theory.numbers import Array, Scalar


@dataclass(frozen=True, eq=False)
class Goal:
    """A square matrix H of rationals, and the question that is asked of it."""

    H: Array
    question: Question

    @property
    def N(self) -> int:
        """The number of evaluations."""
        return len(self.H) + 1

    @cached_property
    def claim(self) -> Claim:
        """The same in the checker's own terms, since the checker imports nothing of ours."""
        gamma, epsilon = mpq(self.question.gamma), mpq(self.question.epsilon)
        return Claim(matrices.triangle(self.H), gamma, epsilon, self.question.measure.name)

    @cached_property
    def optimal_rate(self) -> Scalar:
        """The least worst case of any method at ε = 0, as a rational."""
        return self.question.measure.optimal_rate(self.N, self.claim.gamma)

    def reached(self, points: Array, residuals: Array) -> Scalar:
        """Return the lower bound that the run with these iterates and residuals gives.

        At ε = 0 an instance can be scaled, so its measure is divided by ‖y_0‖².
        """
        measured = self.question.measure.vectors(points, residuals)
        value = min(vector @ vector for vector in measured)
        if self.question.epsilon:
            return value
        return value / (points[0] @ points[0])

    def weights_on_last_residual(self) -> list[Scalar] | None:
        """Return the measure's weights that pick r_{N−1} alone, or None if it is not measured.

        With them, a bound on the last residual is a bound on the measure.
        """
        # Each iterate and each residual is a unit vector of its own, and r_{N−1} is the last.
        basis = np.eye(2 * self.N)
        measured = self.question.measure.vectors(basis[: self.N], basis[self.N :])
        weights = [mpq(0)] * len(measured)
        for index, vector in enumerate(measured):
            if (vector == basis[-1]).all():
                weights[index] = mpq(1)
                return weights
        return None
