"""What can be said of a bare H: whether it is optimal, its checkpoints and its diagram."""

import numpy as np

from pepit_hinv.theory.certificates import certificates_of
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar

#: The relative tolerance of a quick test, which only spares the full one for hopeless nodes.
_SCREENING_TOLERANCE = 1e-6


def proves_optimal(certificates: Certificates | None) -> bool:
    """Return whether a method with these nonzero certificates is optimal. None is not invariant."""
    return certificates is not None and all(value > 0 for value in certificates.values())


def diagram_of(N: int, certificates: Certificates) -> Diagram | None:
    """Return an optimal method's diagram, or None unless it has one certificate for each j < N."""
    ends = {j: k for k, j in certificates}
    if not len(certificates) == len(ends) == N - 1:
        return None
    return Diagram(ends[j] for j in range(1, N))


def joint_of(N: int, certificates: Certificates) -> int | None:
    """Return the node c at which an optimal method is a gluing, or None if it is not one.

    That is the c for which (N, c) is the only certificate between 1…c and the later nodes.
    """
    joint = min((j for k, j in certificates if k == N), default=0)
    leaving = [(k, j) for k, j in certificates if j <= joint < k]
    return joint if leaving == [(N, joint)] else None


def earlier_checkpoints(H: Array, gamma: Scalar = 1) -> list[int]:
    """Return each c < N for which the first c − 1 steps of H are an optimal method themselves."""
    # The first invariant fixes the sum of the entries, which rules out most c at once.
    # In each of these arrays, the index is the number of steps.
    row_sums = H.astype(float).sum(axis=1)
    totals = np.cumsum(np.r_[0, row_sums])
    magnitudes = np.cumsum(np.r_[1, np.abs(row_sums)])
    steps = np.arange(len(totals))
    weights = float(gamma) ** (2 * steps)
    required = steps - np.cumsum(steps * weights) / np.cumsum(weights)  # steps/2 at γ = 1
    plausible = np.abs(totals - required) <= _SCREENING_TOLERANCE * magnitudes

    checkpoints = []
    for c in range(1, len(H) + 1):
        if plausible[c - 1] and proves_optimal(certificates_of(H[: c - 1, : c - 1], gamma)):
            checkpoints.append(c)
    return checkpoints
