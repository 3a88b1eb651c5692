"""Bounds on an optimal method's worst case when ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε."""

import math

from pepit_hinv.errors import InputError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Number, Scalar, named_number


def checked_epsilon(epsilon: object) -> float:
    """Return ε as a float, or raise `InputError` unless it is a finite number of at least 0."""
    value = float(named_number(epsilon, "epsilon"))
    if value < 0:
        raise InputError(f"epsilon must not be negative, and it is {value}.")
    return value


def linear_bound(N: int, rho: Number, epsilon: Number, R: Number = 1, gamma: Number = 1) -> Scalar:
    """Bound the last squared residual of an optimal method under a perturbation ε.

    The bound holds for every T with a fixed point and ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε. At γ = 1 it is
    the paper's 4R²/N² + 2ε(1 + ρ)/N.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    rho : number
        The sum ρ of the method's certificates, ``method.rho``.
    epsilon : number
        The perturbation ε, at least 0.
    R : number, default 1
        The distance from the start to a fixed point.
    gamma : number, default 1
        The contraction factor γ for which the method is optimal.

    Returns
    -------
    Fraction or float
        τR² + εw(1 + ρ), where τ is the optimal rate and w = √τ/γ. It is a ``Fraction`` if every
        argument is exact.

    Raises
    ------
    InputError
        If an argument is not a finite number, or if N, ε or γ is out of range.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.linear_bound(4, ph.dual_ohm(4).rho, epsilon="1/100")
    Fraction(27, 100)
    """
    checked_epsilon(epsilon)
    N = numbers.whole_number(N, "N")
    given = [
        named_number(rho, "rho"),
        named_number(epsilon, "epsilon"),
        named_number(R, "R"),
        classes.checked_gamma(gamma),
    ]
    exact = all(map(numbers.is_rational, given))
    rho, epsilon, R, gamma = (numbers.converted(value, exact) for value in given)
    rate = classes.optimal_rate(N, gamma)
    weight = classes.anchor_weight(N, gamma)
    return numbers.public(rate * R**2 + epsilon * weight * (1 + rho))


def sharp_bound(N: int, rho: Number, epsilon: float, R: float = 1.0) -> float:
    """Return the exact worst case of an optimal method under a perturbation ε, at γ = 1.

    It is the largest last squared residual over the T with a fixed point and
    ‖Tx − Ty‖² ≤ ‖x − y‖² + ε. Its tangent at ε = 0 is ``linear_bound``.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    rho : number
        The sum ρ of the method's certificates, ``method.rho``.
    epsilon : number
        The perturbation ε, at least 0.
    R : float, default 1.0
        The distance from the start to a fixed point.

    Returns
    -------
    float
        (R + √(R² + Nε(1 + ρ)))²/N².

    Raises
    ------
    InputError
        If ρ or ε is not a finite number, or if ε is negative.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.theory.sharp_bound(4, ph.ohm(4).rho, epsilon=1)
    2.25
    """
    violation = checked_epsilon(epsilon) * (1 + float(named_number(rho, "rho")))
    return (R + math.sqrt(R**2 + N * violation)) ** 2 / N**2


def rho_from_worst_case(N: int, worst_case: float, epsilon: float) -> float:
    """Return the ρ whose sharp bound, at R = 1 and this ε > 0, is `worst_case`."""
    return (N * worst_case - 2 * math.sqrt(worst_case)) / epsilon - 1
