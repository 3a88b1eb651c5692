"""The method with the least worst case in a perturbed class. docs/best-method.md derives it."""

from fractions import Fraction

import numpy as np

from pepit_hinv import limits
from pepit_hinv.caching import cached_property
from pepit_hinv.methods.families.base import checked_size
from pepit_hinv.methods.families.rdo import dual_ohm
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Recipe, Scheme
from pepit_hinv.theory import classes, least, matrices, numbers, robustness
from pepit_hinv.theory.numbers import Array, Number, Scalar


class _Robust(Scheme):
    def __init__(self, N: int, epsilon: Scalar, gamma: Scalar) -> None:
        super().__init__(N, _name(N, epsilon, gamma), is_exact=False, gamma=gamma)
        self._epsilon = epsilon

    @cached_property
    def _coefficients(self) -> least.Coefficients:
        shape = least.best_shape(self.N, float(self.gamma), float(self._epsilon))
        return least.coefficients(self.N, float(self.gamma), shape)

    def matrix(self, exact: bool) -> Array:
        limits.require_size(self.N, limits.MAX_EXACT_N if exact else limits.MAX_DENSE_N, "this H")
        if exact:
            return matrices.spelled(self.floats)
        n = self.N - 1
        step, memory, share, lag, pull = self._coefficients
        # The recurrence, on each vector's coefficients of the residuals.
        H, mean_residual, offset = np.zeros((n, n)), np.zeros(n), np.zeros(n)
        for k in range(n):
            H[k] = -memory[k] * mean_residual
            H[k, k] = step[k]
            if k < n - 1:
                mean_residual *= 1 - share[k]
                mean_residual[k] = share[k]
                offset = (1 - share[k]) * offset - lag[k] * H[k]
        H[-1] += pull * offset
        return H

    def hints(self) -> list[str]:
        epsilon = numbers.to_text(self._epsilon)
        value = least.least_worst_case(self.N, float(self.gamma), float(self._epsilon))
        return [
            f"This method is built for ε = {epsilon}, not for ε = 0. At that ε its worst case is "
            f"{value:.7g}, the least of any method"
        ]

    def name_for_class(self, gamma: Scalar) -> str:
        return _name(self.N, self._epsilon, gamma)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        if ratio is Fraction:
            return super().steps(y0, ratio)
        return _robust_steps(y0, self._coefficients)

    def recipe(self) -> Recipe:
        return "robust", {"N": self.N, "epsilon": self._epsilon, "gamma": self.gamma}


def _name(N: int, epsilon: Scalar, gamma: Scalar) -> str:
    return classes.named_in_class(f"robust:{N},epsilon={numbers.to_text(epsilon)}", gamma)


def _robust_steps(y0: Vector, coefficients: least.Coefficients) -> Steps:
    """The recurrence of `least.Coefficients`. All but y is zero at a fixed point."""
    y = y0
    mean_residual = offset = 0.0 * y0
    last = len(coefficients.step) - 1
    for k in range(last + 1):
        residual = y - (yield y)
        move = coefficients.memory.item(k) * mean_residual - coefficients.step.item(k) * residual
        if k < last:
            share = coefficients.share.item(k)
            mean_residual = mean_residual + share * (residual - mean_residual)
            offset = offset + (coefficients.lag.item(k) * move - share * offset)
        else:
            move = move - coefficients.pull * offset
        y = y + move
        del residual, move
    yield y


def robust(N: int, epsilon: Number | str = 0, gamma: Number | str = 1) -> Method:
    """Return the method with the least worst case in a perturbed class of operators.

    The class is the T with a fixed point and ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε, and the start is within
    a distance of 1 from that point. For a distance R, give ε/R². The method's worst case of
    ‖y − Ty‖² there is ``theory.least_worst_case``, which no fixed-step method beats. It runs in a
    few vectors. Its name is "robust:10,epsilon=0.01", with ",gamma=9/10" for a γ below 1.

    Parameters
    ----------
    N : int
        The number of evaluations of T. Only the last iterate has the guarantee.
    epsilon : float, Fraction or str, optional
        The perturbation ε that the method is built for, at least 0.
    gamma : float, Fraction or str, optional
        The factor γ that it is built for, above 0 and at most 1.

    Returns
    -------
    Method
        At ε = 0 it is ``dual_ohm(N, gamma)``. For ε > 0 it is a floating-point method, which
        gives up a little at ε = 0, so that ``verify`` calls it suboptimal there.

    Raises
    ------
    InputError
        If an argument is outside its range.
    TooLargeError
        If ε > 0 and N is above 1,000,000.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> best = ph.robust(10, epsilon=0.01)
    >>> round(float(ph.prove(best, epsilon=0.01).upper), 6)
    0.055064
    >>> ph.robust(10) == ph.dual_ohm(10)
    True
    """
    N = checked_size(N)
    checked_gamma = classes.checked_gamma(gamma)
    if robustness.checked_epsilon(epsilon) == 0 or N == 1:
        return dual_ohm(N, gamma)
    limits.require_size(N, limits.MAX_ROBUST_N, "the robust method")
    return method_of(_Robust(N, numbers.coerce(epsilon), checked_gamma))


FAMILIES = {"robust": robust}
