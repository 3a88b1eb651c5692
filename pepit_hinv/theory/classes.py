"""The class of γ-contractions, ‖Tx − Ty‖ ≤ γ‖x − y‖, and the constants of its optimal proof.

As in docs/contractions.md, U = 1 + 1/γ + … + 1/γ^(N−1). Each value is exact if γ is. In floats no
power of 1/γ is formed, so a value that is too small becomes zero and nothing overflows.
"""

import math
from typing import NamedTuple

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

#: The γ of the nonexpansive operators.
NONEXPANSIVE = numbers.ratio(1, 1, exact=True)
#: A power of γ that floats hold, with its reciprocal and with room for factors such as N².
_LEAST_POWER = 1e-280


def checked_gamma(value: object) -> Scalar:
    """Check that 0 < γ ≤ 1. Return γ as `numbers.coerce` does, except that 1.0 is the exact 1."""
    gamma = numbers.named_number(value, "gamma")
    if gamma == 1:
        return NONEXPANSIVE
    if not 0 < gamma < 1:
        raise InputError(
            f"gamma must be above 0 and at most 1, not {str(value)[:40]}. "
            "It is the factor in ‖Tx − Ty‖ ≤ γ‖x − y‖, the reciprocal of Park and Ryu's."
        )
    if float(gamma) == 0:
        raise InputError("gamma is too small for floating point.")
    return gamma


def same_class(gamma: Scalar, other: Scalar) -> bool:
    """Return whether two values of γ spell one number, as 0.9 and 9/10 do."""
    return bool(numbers.spelled(gamma) == numbers.spelled(other))


def named_in_class(name: str, gamma: Scalar) -> str:
    """Return a method's name with its γ appended, unless γ is 1."""
    if gamma == 1:
        return name
    return f"{name},gamma={numbers.to_text(gamma)}"


def geometric_sum(n: int, ratio: Scalar) -> Scalar:
    """Return 1 + ratio + … + ratio^(n−1), for a positive rational or float of at most 1."""
    if ratio == 1:
        return n * ratio
    power = ratio**n
    if isinstance(ratio, float) and power > 0.5:  # 1 − power would cancel
        return math.expm1(n * math.log(ratio)) / math.expm1(math.log(ratio))
    return (1 - power) / (1 - ratio)


def require_powers(N: int, gamma: Scalar, operations: float) -> None:
    """Refuse that many operations on an exact γ's powers up to γ^2N, if they take too long."""
    if gamma != 1 and numbers.is_rational(gamma):
        bits = int(2 * N * math.log2(int(gamma.denominator)))
        limits.require_exact_work(operations, bits)


def require_float_range(power: int, gamma: Scalar) -> None:
    """Refuse a float γ of which this power, or its reciprocal, is beyond floats."""
    if isinstance(gamma, float) and gamma**power < _LEAST_POWER:
        raise TooLargeError(
            f"At gamma={gamma:g} the certificates span the powers of γ up to γ^{power}, which is "
            "beyond floating point. Take a smaller N or a larger gamma."
        )


def native_gamma(gamma: object) -> Scalar:
    """Check γ, and return it as a rational if it is exact and otherwise as a float."""
    checked = checked_gamma(gamma)
    return numbers.converted(checked, numbers.is_rational(checked))


def optimal_rate(N: int, gamma: Scalar = 1) -> Scalar:
    """Return τ = (1 + γ)²/U², the least worst case of any method. It is 4/N² at γ = 1."""
    gamma = native_gamma(gamma)
    return (gamma * anchor_weight(N, gamma)) ** 2


def anchor_weight(N: int, gamma: Scalar = 1) -> Scalar:
    """Return w = (1 + γ)/(γU), the weight of the inequality between y_{N−1} and y⋆.

    In the same proof, the inequality between two nodes has the weight w λ*.
    """
    gamma = native_gamma(gamma)
    return (1 + gamma) * gamma ** (N - 2) / geometric_sum(N, gamma)


class Square(NamedTuple):
    """The term weight · ‖residual · r + last · y_{N−1} + start · y_0‖², for the last residual r."""

    weight: Scalar
    residual: Scalar
    last: Scalar
    start: Scalar


def optimal_square(N: int, gamma: Scalar = 1) -> Square:
    """Return τ‖y_0‖² − ‖r‖² less an optimal method's weighted inequalities, with y⋆ = 0."""
    gamma = native_gamma(gamma)
    return Square(
        weight=gamma ** (N - 2),
        residual=numbers.ratio(1, 1, numbers.is_rational(gamma)),
        last=(gamma - 1) * (gamma + 1),  # γ² − 1, with no cancellation near γ = 1
        start=-(gamma**2) * anchor_weight(N, gamma),
    )
