"""Bounds on an optimal method's worst case when ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε."""

import math

from pepit_hinv.errors import InputError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.numbers import Number, Scalar, named_number


def checked_epsilon(epsilon: object) -> float:
    value = float(named_number(epsilon, "epsilon"))
    if value < 0:
        raise InputError(f"epsilon must not be negative, and it is {value}.")
    return value


def linear_bound(N: int, rho: Number, epsilon: Number, R: Number = 1, gamma: Number = 1) -> Scalar:
    """τR² + εw(1 + ρ), the paper's 4R²/N² + 2ε(1 + ρ)/N at γ = 1. Exact for exact input."""
    checked_epsilon(epsilon)
    N = numbers.whole_number(N, "N")
    given = [named_number(*pair) for pair in ((rho, "rho"), (epsilon, "epsilon"), (R, "R"))]
    given.append(classes.checked_gamma(gamma))
    exact = all(map(numbers.is_rational, given))
    rho, epsilon, R, gamma = (numbers.converted(value, exact) for value in given)
    rate, weight = classes.optimal_rate(N, gamma), classes.anchor_weight(N, gamma)
    return numbers.public(rate * R**2 + epsilon * weight * (1 + rho))


def sharp_bound(N: int, rho: Number, epsilon: float, R: float = 1.0) -> float:
    """(R + √(R² + Nε(1 + ρ)))²/N² for γ = 1, whose tangent at ε = 0 is the linear bound."""
    violation = checked_epsilon(epsilon) * (1 + float(named_number(rho, "rho")))
    return (R + math.sqrt(R**2 + N * violation)) ** 2 / N**2


def rho_from_worst_case(N: int, worst_case: float, epsilon: float) -> float:
    """The ρ whose sharp bound, at R = 1 and this ε > 0, is `worst_case`."""
    return (N * worst_case - 2 * math.sqrt(worst_case)) / epsilon - 1
