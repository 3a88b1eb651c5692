"""Halpern's iteration, with any weights."""

from collections.abc import Iterable

from pepit_hinv import limits
from pepit_hinv.methods.families.per_step import PerStep
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array, Number


class _Halpern(PerStep):
    family = "halpern"
    parameter = "weights"

    def matrix(self, exact: bool) -> Array:
        H = self.blank_matrix(exact)
        travelled = numbers.zeros(len(H), exact)  # y_0 − y_k, as coefficients of the residuals
        for k, value in enumerate(self.values):
            weight = numbers.converted(value, exact)
            H[k, :k] = -weight * travelled[:k]
            H[k, k] = 1 - weight
            travelled[: k + 1] += H[k, : k + 1]
            if exact:  # the first entry is a product over all the weights so far
                limits.require_exact_work(H.size / 2, numbers.bit_length(travelled[:1]))
        return H

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        y = y0
        for weight in self.scalars(ratio):
            image = yield y
            y = image + weight * (y0 - image)
            del image
        yield y


def halpern(weights: Iterable[Number | str], gamma: Number | str = 1) -> Method:
    """Return Halpern's iteration with these weights on the starting point.

    The iteration is ``y[k+1] = w[k] y[0] + (1 − w[k]) T y[k]``. The weights 1/2, 1/3, 1/4, … give
    OHM. Its name lists them, as in "halpern:weights=1/2+1/3+1/4".

    Parameters
    ----------
    weights : sequence of numbers
        One weight for each of the N − 1 steps. The method is exact if they all are: integers,
        ``Fraction`` or strings such as "1/3".
    gamma : float, Fraction or str, optional
        The class in which the method is judged. It does not change the steps.

    Returns
    -------
    Method
        The method, which runs in a few vectors.

    Raises
    ------
    InputError
        If a weight is not a finite number, or γ is not above 0 and at most 1.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.halpern(["1/2", "1/3", "1/4"]) == ph.ohm(4)
    True
    """
    return method_of(_Halpern(weights, gamma))


FAMILIES = {"halpern": halpern}
