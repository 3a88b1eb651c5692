"""Exact bounds from the structured solver's feasible points."""

import math
from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from pepit_hinv.proofs import decimals, instances, squares
from pepit_hinv.proofs.bounds import LowerBound, UpperBound
from pepit_hinv.proofs.goal import Goal
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.sdp.nodes import first_iterates
from pepit_hinv.theory.numbers import Array, Scalar

#: Of the strictly feasible point, the shares that are mixed in until the checker accepts.
_SHARES = (1e-11, 1e-9, 1e-7, 1e-5, 1e-2)
#: The lengths that are tried for the numbers of an instance.
_DIGITS = (24, 60)
#: How far from the end the solver's multipliers are tried. Earlier ones have more room.
_STEPS_BACK = (1, 2, 4, 8, 16)


class Rounding:
    """The way from a `bracket` of the goal's `formulation`, in floats, to exact bounds."""

    def __init__(self, goal: Goal, formulation: Formulation, bracket: Bracket) -> None:
        self.goal = goal
        self.formulation = formulation
        self.bracket = bracket

    @property
    def rotation_value(self) -> float:
        """The measure on the worst rotation."""
        return self.formulation.program.value(self.formulation.rotation())

    def mixed(self, share: float) -> Array:
        """Return the best factor, with this share of a strictly feasible one mixed in."""
        best = self.bracket.lowers[-1].point
        inside = self.formulation.inside()
        return np.hstack([math.sqrt(1 - share) * best, math.sqrt(share) * inside])

    def without_squares(self, value: Scalar, weights: Sequence[Scalar]) -> UpperBound:
        """Return the bound `value` with these exact weights on the program's rows."""
        formulation = self.formulation
        firsts = first_iterates(formulation.nodes)
        pairs = zip(*formulation.pairs, weights[formulation.pair_rows], strict=True)
        multipliers = [(firsts[k], firsts[j], weight) for j, k, weight in pairs if weight]
        measure_weights = formulation.measure_weights(np.array(weights, dtype=object))
        return UpperBound(value, multipliers, [], [mpq(weight) for weight in measure_weights])

    def lower(self) -> LowerBound | None:
        """Return the best instance that the checker accepts, in the plane if it can; or None."""
        goal, formulation = self.goal, self.formulation
        if self.rotation_value >= self.bracket.lower * (1 - 1e-10):
            bound = instances.from_rotation(goal, formulation, 1e-15, _DIGITS)
            if bound is not None:
                return bound
        if not self.bracket.lowers:
            return None
        for share in _SHARES:
            bound = instances.from_factor(goal, formulation, self.mixed(share), _DIGITS)
            if bound is not None:
                return bound
        return None

    def upper(self) -> UpperBound | None:
        """Return the bound of the best multipliers that the checker accepts, or None."""
        claim = self.goal.claim
        for back in _STEPS_BACK:
            if back > len(self.bracket.uppers):
                break
            weights = [mpq(repr(weight)) for weight in self.bracket.uppers[-back].point.tolist()]
            value = weights[0] + claim.epsilon * sum(weights[self.formulation.pair_rows])
            unfinished = self.without_squares(decimals.rounded_up(value), weights)
            bound = squares.completed(claim, unfinished)
            if bound is not None:
                return bound
        return None
