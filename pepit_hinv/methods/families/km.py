"""The Krasnosel'skii–Mann iteration, as a baseline."""

from fractions import Fraction

import numpy as np

from pepit_hinv import limits
from pepit_hinv.methods.families.base import checked_size
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Recipe, Scheme
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array, Number, Scalar


class _KMScheme(Scheme):
    def __init__(self, N: int, alpha: Scalar, gamma: Scalar) -> None:
        self._given = alpha
        self._alpha = numbers.spelled(alpha)
        name = classes.named_in_class(f"km:{N},alpha={numbers.to_text(alpha)}", gamma)
        super().__init__(N, name, numbers.is_rational(alpha), gamma)

    def matrix(self, exact: bool) -> Array:
        largest = limits.MAX_EXACT_N if exact else limits.MAX_DENSE_N
        limits.require_size(self.N, largest, "this H")
        H = numbers.zeros((self.N - 1, self.N - 1), exact)
        np.fill_diagonal(H, self._alpha)
        return H

    # On a linear T the last iterate is a polynomial with one root, and the optimal polynomial has
    # N − 1. So nothing past N = 2 is optimal, and a long run need not form H to learn it.
    def find_certificates(self, exact: bool) -> Certificates | None:
        return super().find_certificates(exact) if self.N <= 2 else None

    @property
    def checkpoints(self) -> list[int]:
        if self.N <= 3:
            return super().checkpoints
        # A checkpoint is an optimal beginning of the method, so there is none past 2 either.
        return _KMScheme(3, self._given, self.gamma).checkpoints

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        alpha = ratio(int(self._alpha.numerator), int(self._alpha.denominator))
        y = y0
        while True:
            y = y - alpha * (y - (yield y))

    def dual(self) -> Scheme:
        return self

    def in_class(self, gamma: Scalar) -> Scheme:
        return _KMScheme(self.N, self._given, gamma)

    def recipe(self) -> Recipe:
        return "km", {"N": self.N, "alpha": self._given, "gamma": self.gamma}


def km(N: int, alpha: Number | str = Fraction(1, 2), gamma: Number | str = 1) -> Method:
    """Return the Krasnosel'skii–Mann iteration y_{k+1} = (1 − α) y_k + α T y_k.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    alpha : number or str
        The step size. An integer, a ``Fraction`` or a string "p/q" makes an exact method.
    gamma : number or str
        The class in which the method is judged. It does not change the steps.

    Returns
    -------
    Method
        The method with H = αI, which is not optimal past N = 2.

    Raises
    ------
    InputError
        If N is not a positive whole number, α is no finite number, or γ is not in (0, 1].
    TooLargeError
        If N is above 2²⁴.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.km(3, alpha="1/4").H.tolist()
    [[0.25, 0.0], [0.0, 0.25]]
    """
    N = checked_size(N)
    return method_of(
        _KMScheme(N, numbers.named_number(alpha, "alpha"), classes.checked_gamma(gamma))
    )


FAMILIES = {"km": km}
