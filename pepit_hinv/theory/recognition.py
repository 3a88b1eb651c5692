"""What can be said of a bare H: whether it is optimal, its checkpoints and its diagram."""

import numpy as np

from pepit_hinv.theory.certificates import certificates_of
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar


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


def earlier_checkpoints(H: Array, gamma: Scalar = 1) -> list[int]:
    """Each c < N for which the first c − 1 steps are an optimal method themselves."""
    # The first invariant, on the sum of the entries, rules out most c at once.
    rows = H.astype(float).sum(axis=1)
    sums, sizes = np.cumsum(np.r_[0, rows]), np.cumsum(np.r_[1, np.abs(rows)])
    back = np.arange(len(sums))
    weights = float(gamma) ** (2 * back)
    dues = back - np.cumsum(back * weights) / np.cumsum(weights)  # (c − 1)/2 at γ = 1
    return [
        c
        for c in range(1, len(H) + 1)
        if abs(sums[c - 1] - dues[c - 1]) <= 1e-6 * sizes[c - 1]
        and proves_optimal(certificates_of(H[: c - 1, : c - 1], gamma))
    ]
