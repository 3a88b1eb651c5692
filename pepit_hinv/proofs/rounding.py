"""Exact bounds from the structured solver's feasible points."""

import math

import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs import decimals, instances, squares
from pepit_hinv.proofs.bounds import Claim, LowerBound, UpperBound
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.sdp.nodes import first_iterates
from pepit_hinv.theory.numbers import Array, Scalar

#: Of the strictly feasible point, the shares that are mixed in until the checker accepts.
_SHARES = (1e-11, 1e-9, 1e-7, 1e-5, 1e-2)


class Solved:
    """The claim's program, built from its exact numbers and then solved in floats."""

    def __init__(self, claim: Claim, formulation: Formulation, options: solver.Options) -> None:
        self.claim, self.formulation = claim, formulation
        self.bracket: Bracket = solver.solve(formulation.program, options)

    @property
    def rotation_value(self) -> float:
        return self.formulation.program.value(self.formulation.rotation())

    def mixed(self, share: float) -> Array:
        """The best factor, moved towards the inside."""
        best, inside = self.bracket.lowers[-1].point, self.formulation.inside()
        return np.hstack([math.sqrt(1 - share) * best, math.sqrt(share) * inside])

    def multipliers(self, weights: list[Scalar]) -> list[tuple[int, int, Scalar]]:
        """The pairs' nonzero weights, by the iterates that they join. Row 0 is no pair."""
        firsts = first_iterates(self.formulation.nodes)
        pairs = zip(*self.formulation.pairs, weights[1:], strict=True)
        return [(firsts[k], firsts[j], weight) for j, k, weight in pairs if weight]

    def lower(self) -> LowerBound | None:
        claim, formulation, bound = self.claim, self.formulation, None
        if self.rotation_value >= self.bracket.lower * (1 - 1e-10):
            bound = instances.from_rotation(claim, formulation, 1e-15, (24, 60))
        for share in _SHARES if self.bracket.lowers else ():
            bound = bound or instances.from_factor(claim, formulation, self.mixed(share), (24, 60))
        return bound

    def upper(self) -> UpperBound | None:
        """An earlier iterate's multipliers have more room, so they follow if the last ones fail."""
        for back in (1, 2, 4, 8, 16):
            if back > len(self.bracket.uppers):
                break
            weights = self.bracket.uppers[-back].point.tolist()
            exact = [mpq(repr(weight)) for weight in weights]
            value = decimals.outward(exact[0] + self.claim.epsilon * sum(exact[1:]), up=True)
            if bound := squares.completed(self.claim, value, self.multipliers(exact)):
                return bound
        return None
