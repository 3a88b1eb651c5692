"""What can be said of a bare H: its checkpoints, its diagram, and why it is not optimal."""

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import matrices, numbers, qfunctions
from pepit_hinv.theory.certificates import certificates_of, solve_lyapunov
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.gluing import vertex_matrix
from pepit_hinv.theory.numbers import Array, Scalar

#: The most that rounding to two decimals changes an entry.
_ROUNDING = 0.005 + 1e-12


def proves_optimal(certificates: Certificates | None) -> bool:
    return certificates is not None and all(value > 0 for value in certificates.values())


def diagram_of(N: int, certificates: Certificates) -> Diagram | None:
    """An optimal method's diagram, if it is a vertex: one certificate for each j."""
    ends = {j: k for k, j in certificates}
    if not len(certificates) == len(ends) == N - 1:
        return None
    return Diagram(ends[j] for j in range(1, N))


def joint_of(N: int, certificates: Certificates) -> int | None:
    """The node at which an optimal method is a gluing: its arc to N alone leaves 1…c."""
    joint = min((j for k, j in certificates if k == N), default=0)
    leaving = [(k, j) for k, j in certificates if j <= joint < k]
    return joint if leaving == [(N, joint)] else None


def earlier_checkpoints(H: Array) -> list[int]:
    """Each c < N for which the first c − 1 steps are an optimal method themselves."""
    # The first invariant, that the entries sum to (c − 1)/2, rules out most c at once.
    rows = H.astype(float).sum(axis=1)
    sums, sizes = np.cumsum(np.r_[0, rows]), np.cumsum(np.r_[1, np.abs(rows)])
    return [
        c
        for c in range(1, len(H) + 1)
        if abs(sums[c - 1] - (c - 1) / 2) <= 1e-6 * sizes[c - 1]
        and proves_optimal(certificates_of(H[: c - 1, : c - 1]))
    ]


def rounding_hint(H: Array) -> str | None:
    """A sentence that names the vertex of which a float H may be a rounding, if there is one.

    The candidate joins each j to the k with the largest would-be certificate.
    """
    with np.errstate(all="ignore"):
        P = solve_lyapunov(H)
    diagram = Diagram(j + 1 + int(np.argmin(P[j:, j - 1])) for j in range(1, len(P)))
    distance = float(np.abs(H - vertex_matrix(diagram, exact=False)).max(initial=0))
    if not distance <= _ROUNDING:
        return None
    return (
        f"It is within {distance:.1e} of {diagram.name}, which is optimal: "
        "if H was rounded from that, use its name or its fractions"
    )


def _digits(value: Scalar, count: int) -> str:
    close = numbers.approximate(value)
    return format(float(close) if abs(close.adjusted()) < 300 else close, f".{count}g")


def _shown(value: Scalar, exact: bool, digits: int = 6) -> str:
    text = numbers.to_text(value) if exact else ""
    return text if 0 < len(text) <= 24 else _digits(value, digits)


def fault(H: Array, certificates: Certificates | None) -> str:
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
        for m, (has, due) in enumerate(qfunctions.invariants(matrices.spelled(H)), 1):
            if abs(has - due) > tolerance * due:
                return (
                    f"H is not invariant: the sum Σ_j Q({m},j) is {_shown(has, exact, 14)} and "
                    f"not {_shown(due, True, 14)}, off by {_digits(has - due, 3)}"
                )
    except TooLargeError:
        pass
    return "H is not invariant: its Lyapunov solution P does not have P·1 = e_N"
