"""What a proof is made of. All numbers are rationals, and y⋆ = 0."""

from typing import NamedTuple

from pepit_hinv.proofs import checker
from pepit_hinv.proofs.work import Budget, common_bits
from pepit_hinv.theory.numbers import Scalar


class Claim(NamedTuple):
    """The method, as the rows of H's triangle, and the class that the bounds are about."""

    H: list[list[Scalar]]
    gamma: Scalar
    epsilon: Scalar

    @property
    def N(self) -> int:
        return len(self.H) + 1

    @property
    def is_nonexpansive(self) -> bool:
        return bool(self.gamma == 1 and self.epsilon == 0)


class LowerBound(NamedTuple):
    """An instance: the vector y_0 and the N residuals y_k − T y_k."""

    value: Scalar
    y0: list[Scalar]
    residuals: list[list[Scalar]]

    def budget(self, claim: Claim) -> Budget:
        bits = 2 * (common_bits(claim) + common_bits(self[1:])) + common_bits(self.value)
        return Budget([claim, *self], 4 * (claim.N + 1) ** 2 * len(self.y0), bits)

    def fault(self, claim: Claim) -> str | None:
        return self.budget(claim).run(checker.lower_bound_fault)


class UpperBound(NamedTuple):
    """Weights (k, j, w) on the inequalities, j = 0 being y⋆, and the weighted squares left."""

    value: Scalar
    multipliers: list[tuple[int, int, Scalar]]
    squares: list[tuple[Scalar, list[Scalar]]]

    def budget(self, claim: Claim) -> Budget:
        n, passes = claim.N + 1, 1 + (claim.gamma != 1)
        weights = [self.value, self.multipliers, [weight for weight, _ in self.squares]]
        bits = passes * common_bits(claim) + common_bits(weights) + 2 * common_bits(self.squares)
        rows = passes * (2 * len(self.multipliers) + n * n) + n * len(self.squares)
        return Budget([claim, *self], 2 * n * rows, bits)

    def fault(self, claim: Claim) -> str | None:
        return self.budget(claim).run(checker.upper_bound_fault)
