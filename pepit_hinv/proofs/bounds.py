"""The two sides of a proof, and their way to the checker. All numbers are rationals, and y⋆ = 0."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from pepit_hinv.proofs import checker
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.proofs.work import Budget, common_bits
from pepit_hinv.theory.numbers import Array, Scalar

#: Weights (k, j, w) on the inequalities between the points k and j. Point 0 is y⋆.
Multipliers: TypeAlias = list[tuple[int, int, Scalar]]


def evaluations(claim: Claim) -> int:
    """Return the N of the claim's method."""
    return len(claim.H) + 1


def _claim_bits(claim: Claim) -> int:
    return common_bits([claim.H, claim.gamma, claim.epsilon])


class LowerBound(NamedTuple):
    """A value, and an instance that reaches it: the vector y_0 and the N residuals y_k − T y_k."""

    value: Scalar
    y0: list[Scalar]
    residuals: list[list[Scalar]]

    def budget(self, claim: Claim) -> Budget:
        """Return the budget for checking this, or raise `TooLargeError` if it is far too small."""
        instance_bits = common_bits([self.y0, self.residuals])
        bits = 2 * (_claim_bits(claim) + instance_bits) + common_bits(self.value)
        operations = 4 * (evaluations(claim) + 1) ** 2 * len(self.y0)
        return Budget(claim, list(self), operations, bits)

    def fault(self, claim: Claim) -> str | None:
        """Return the checker's reason to refuse this bound on the claim, or None."""
        return self.budget(claim).run(checker.lower_bound_fault)


class UpperBound(NamedTuple):
    """A value, and the weights of the inequalities, squares and measured vectors that prove it."""

    value: Scalar
    multipliers: Multipliers
    squares: list[tuple[Scalar, list[Scalar]]]
    measure_weights: Sequence[Scalar] = (1,)

    def budget(self, claim: Claim) -> Budget:
        """Return the budget for checking this, or raise `TooLargeError` if it is far too small."""
        n = evaluations(claim) + 1
        passes = 1 if claim.gamma == 1 else 2  # of the checker, over the pairs
        square_weights = [weight for weight, _ in self.squares]
        weights = [self.value, self.multipliers, square_weights, self.measure_weights]
        bits = passes * _claim_bits(claim) + common_bits(weights) + 2 * common_bits(self.squares)
        vector_operations = passes * (2 * len(self.multipliers) + n * n) + n * len(self.squares)
        return Budget(claim, list(self), 2 * n * vector_operations, bits)

    def fault(self, claim: Claim) -> str | None:
        """Return the checker's reason to refuse this bound on the claim, or None."""
        return self.budget(claim).run(checker.upper_bound_fault)

    def remainder(self, claim: Claim) -> Array:
        """Return the matrix of the quadratic form that the inequalities and the squares leave."""
        matrix, divisor = checker.remainder(claim, *self)
        remainder: Array = matrix / mpq(divisor)
        return remainder
