"""Mann's iteration: Krasnosel'skii–Mann with a step size of its own for each step."""

from collections.abc import Iterable

from pepit_hinv.methods.families.per_step import PerStep
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Scheme
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array, Number


class _Mann(PerStep):
    family = "mann"
    parameter = "steps"

    def matrix(self, exact: bool) -> Array:
        H = self.blank_matrix(exact)
        for k, value in enumerate(self.values):
            H[k, k] = numbers.converted(value, exact)
        return H

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        y = y0
        for size in self.scalars(ratio):
            y = y - size * (y - (yield y))
        yield y

    def dual(self) -> Scheme:
        return _Mann(self.values[::-1], self.gamma)


def mann(steps: Iterable[Number | str], gamma: Number | str = 1) -> Method:
    """Return Mann's iteration with these step sizes, which are the diagonal of its H.

    The iteration is ``y[k+1] = y[k] − h[k] (y[k] − T y[k])``. Equal step sizes give ``km``. Its
    name lists them, as in "mann:steps=0.5+0.6+0.7".

    Parameters
    ----------
    steps : sequence of numbers
        One step size for each of the N − 1 steps. The method is exact if they all are: integers,
        ``Fraction`` or strings such as "1/3".
    gamma : float, Fraction or str, optional
        The class in which the method is judged. It does not change the steps.

    Returns
    -------
    Method
        The method, which keeps no vector but its iterate.

    Raises
    ------
    InputError
        If a step size is not a finite number, or γ is not above 0 and at most 1.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.mann([0.5, 0.6]).H.tolist()
    [[0.5, 0.0], [0.0, 0.6]]
    """
    return method_of(_Mann(steps, gamma))


FAMILIES = {"mann": mann}
