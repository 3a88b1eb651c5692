"""Bounds on an optimal method's worst case when ‖Tx − Ty‖² ≤ ‖x − y‖² + ε."""

import math

from pepit_hinv.errors import InputError
from pepit_hinv.theory.numbers import Number, named_number


def checked_epsilon(epsilon: object) -> float:
    value = float(named_number(epsilon, "epsilon"))
    if value < 0:
        raise InputError(f"epsilon must not be negative, and it is {value}.")
    return value


def _violation(rho: Number, epsilon: float) -> float:
    """ε(1 + ρ). A method that is not optimal has None for ρ, and no such bound."""
    return checked_epsilon(epsilon) * (1 + float(named_number(rho, "rho")))


def linear_bound(N: int, rho: Number, epsilon: float, R: float = 1.0) -> float:
    """The paper's bound, 4R²/N² + 2ε(1 + ρ)/N."""
    return 4 * R**2 / N**2 + 2 * _violation(rho, epsilon) / N


def sharp_bound(N: int, rho: Number, epsilon: float, R: float = 1.0) -> float:
    """(R + √(R² + Nε(1 + ρ)))²/N², whose tangent at ε = 0 is the linear bound."""
    return (R + math.sqrt(R**2 + N * _violation(rho, epsilon))) ** 2 / N**2


def rho_from_worst_case(N: int, worst_case: float, epsilon: float) -> float:
    """The ρ whose sharp bound, at R = 1 and this ε > 0, is `worst_case`."""
    return (N * worst_case - 2 * math.sqrt(worst_case)) / epsilon - 1
