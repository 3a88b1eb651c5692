"""The Optimal Halpern Method."""

import itertools

from pepit_hinv.methods.families.base import Family, checked_size
from pepit_hinv.methods.families.rdo import dual_ohm
from pepit_hinv.methods.method import Method, method_of, scheme_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Scheme


def ohm_steps(y0: Vector, ratio: Ratio) -> Steps:
    """y_{k+1} = y_0/(k+2) + (k+1)/(k+2) T y_k."""
    y = y0
    for k in itertools.count():
        y = ratio(k + 1, k + 2) * (yield y) + ratio(1, k + 2) * y0


class _OHM(Family):
    def arcs(self) -> list[int]:
        return list(range(2, self.N + 1))

    @property
    def checkpoints(self) -> list[int]:
        return list(range(1, self.N + 1))

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        return ohm_steps(y0, ratio)

    def dual(self) -> Scheme:
        return scheme_of(dual_ohm(self.N))


def ohm(N: int) -> Method:
    """OHM: k(j) = j + 1. Every iterate is a checkpoint, and ρ = (N² − 1)/3."""
    N = checked_size(N)
    return method_of(_OHM(N, f"ohm:{N}"))


FAMILIES = {"ohm": ohm}
