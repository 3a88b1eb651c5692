"""Why an H is not optimal, in words."""

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import matrices, numbers, qfunctions
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array, Scalar


def _shown(value: Scalar, exact: bool, digits: int = 6) -> str:
    text = numbers.to_text(value) if exact else ""
    return text if 0 < len(text) <= 24 else numbers.digits(value, digits)


def fault(H: Array, certificates: Certificates | None, gamma: Scalar = 1) -> str:
    """Why an H that is not optimal is not: a negative certificate, or an invariant that fails."""
    exact = numbers.is_exact(H)
    if certificates is not None:
        negative = sorted((value, pair) for pair, value in certificates.items() if value < 0)
        listed = ", ".join(f"λ*_{{{k},{j}}} = {_shown(v, exact)}" for v, (k, j) in negative[:3])
        more = f" and {len(negative) - 3} more" if len(negative) > 3 else ""
        return f"H is invariant, but has a negative certificate: {listed}{more}"
    # A float H gets the first invariant that misses by more than its rounding could explain.
    tolerance = 0 if exact else limits.TOLERANCE / 1000
    try:
        for m, (has, due) in enumerate(qfunctions.invariants(matrices.spelled(H), gamma), 1):
            if abs(has - due) > tolerance * due:
                return (
                    f"H is not invariant: the sum Σ_j Q({m},j) is {_shown(has, exact, 14)} and not "
                    f"{_shown(due, True, 14)}, off by {numbers.digits(has - due, 3)}"
                )
    except TooLargeError:
        pass
    if gamma != 1:
        return "H is not invariant: on a linear T, its last iterate is not the optimal polynomial"
    return "H is not invariant: its Lyapunov solution P does not have P·1 = e_N"
