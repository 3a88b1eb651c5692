"""Why an H is not optimal, in words."""

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import matrices, numbers, qfunctions
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array, Scalar

#: A fraction with more characters than this is shown as a decimal.
_LONGEST_FRACTION = 24
#: The most negative certificates that are named.
_MOST_NAMED = 3
#: An invariant of a float H is blamed only if it misses by more than this, relatively.
_ROUNDING = limits.TOLERANCE / 1000


def fault(H: Array, certificates: Certificates | None, gamma: Scalar = 1) -> str:
    """Say why H is not optimal in the class γ, given what `certificates_of` found for it."""
    if certificates is not None:
        negative = _negative_certificates(certificates, numbers.is_exact(H))
        return f"H is invariant, but has a negative certificate: {negative}"
    try:
        cause = _failed_invariant(H, gamma)
    except TooLargeError:
        cause = None
    if cause is not None:
        return f"H is not invariant: {cause}"
    if gamma != 1:
        return "H is not invariant: on a linear T, its last iterate is not the optimal polynomial"
    return "H is not invariant: its Lyapunov solution P does not have P·1 = e_N"


def _negative_certificates(certificates: Certificates, exact: bool) -> str:
    """List the most negative certificates."""
    negative = sorted((value, pair) for pair, value in certificates.items() if value < 0)
    text = ", ".join(
        f"λ*_{{{k},{j}}} = {_shown(value, exact, digits=6)}"
        for value, (k, j) in negative[:_MOST_NAMED]
    )
    if len(negative) > _MOST_NAMED:
        text += f" and {len(negative) - _MOST_NAMED} more"
    return text


def _failed_invariant(H: Array, gamma: Scalar) -> str | None:
    """Describe the first invariant that misses by more than rounding could explain, if any."""
    exact = numbers.is_exact(H)
    tolerance = 0 if exact else _ROUNDING
    for m, (actual, required) in enumerate(qfunctions.invariants(matrices.spelled(H), gamma), 1):
        if abs(actual - required) > tolerance * required:
            return (
                f"the sum Σ_j Q({m},j) is {_shown(actual, exact, digits=14)} "
                f"and not {_shown(required, exact=True, digits=14)}, "
                f"off by {numbers.digits(actual - required, 3)}"
            )
    return None


def _shown(value: Scalar, exact: bool, digits: int) -> str:
    """Write a number as a fraction if it is exact and short, and otherwise as a decimal."""
    if exact:
        fraction = numbers.to_text(value)
        if len(fraction) <= _LONGEST_FRACTION:
            return fraction
    return numbers.digits(value, digits)
