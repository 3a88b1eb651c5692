"""The Optimal Halpern Method."""

import itertools

from pepit_hinv.methods.families.base import BasicFamily, Endless, checked_size
from pepit_hinv.methods.families.rdo import dual_ohm
from pepit_hinv.methods.method import Method, method_of, scheme_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Recipe, Scheme
from pepit_hinv.theory.numbers import Number


def ohm_steps(y0: Vector, ratio: Ratio) -> Steps:
    """Yield y_{k+1} = T y_k + (y_0 − T y_k)/(k + 2), without end."""
    y = y0
    for k in itertools.count():
        y = _towards(y0, ratio(1, k + 2), (yield y))


def _towards(anchor: Vector, weight: Number, image: Vector) -> Vector:
    # With a weight of at most 1/2, this difference is in range whenever the two points are.
    return image + (weight * anchor - weight * image)


class _OHMScheme(BasicFamily):
    def arcs(self) -> range:
        return range(2, self.N + 1)

    @property
    def checkpoints(self) -> list[int]:
        return list(range(1, self.N + 1))

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        if self.gamma == 1:
            return ohm_steps(y0, ratio)
        return super().steps(y0, ratio)

    def dual(self) -> Scheme:
        return scheme_of(dual_ohm(self.N, self.gamma))

    def recipe(self) -> Recipe:
        return "ohm", {"N": self.N, "gamma": self.gamma}


def ohm(N: int, gamma: Number | str = 1) -> Method:
    """Return the Optimal Halpern Method, whose every iterate has the optimal guarantee.

    At γ = 1 it is y_{k+1} = y_0/(k+2) + (k+1)/(k+2) T y_k, and has ρ = (N² − 1)/3. For γ < 1 it is
    Park and Ryu's OC-Halpern.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    gamma : number or str
        The class that the method is built for: the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.

    Returns
    -------
    Method
        The vertex whose arcs are k(j) = j + 1.

    Raises
    ------
    InputError
        If N is not a positive whole number, or γ is not in (0, 1].
    TooLargeError
        If N is above 2²⁴.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.ohm(4).checkpoints, ph.ohm(4).rho
    ([1, 2, 3, 4], Fraction(5, 1))
    """
    N = checked_size(N)
    return method_of(_OHMScheme(N, f"ohm:{N}", gamma))


FAMILIES = {"ohm": ohm}
ENDLESS_OHM = Endless(
    ohm_steps, arcs=lambda: itertools.count(2), checkpoints=lambda: itertools.count(1)
)
