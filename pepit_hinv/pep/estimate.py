"""What one SDP says of a method's worst case."""

from dataclasses import dataclass, field

from pepit_hinv.pep.doubt import Doubt
from pepit_hinv.pep.solvers import Attempt

#: The index that stands for y⋆ among the nodes 1…N.
FIXED_POINT = 0


@dataclass(frozen=True)
class Estimate:
    """A worst case in floating point, as a solver found it.

    Attributes
    ----------
    attempt
        The solver, with its options and tolerances.
    status
        How the solve ended, in CVXPY's words, or why it did not start.
    value
        The worst case, or None if the solver did not converge.
    duals
        At (k, j), the dual value of the inequality between y_{k−1} and y_{j−1}.
    radius_dual
        The dual value of ‖y_0 − y⋆‖² ≤ 1.
    bounds
        The values of a primal and of a dual feasible point, if any were sought.
    doubt
        Why the estimate cannot be trusted. It is set by the checks in `evidence.py`.
    """

    attempt: Attempt
    status: str
    value: float | None = None
    duals: dict[tuple[int, int], float] = field(default_factory=dict)
    radius_dual: float = 0.0
    bounds: tuple[float, float] | None = None
    doubt: Doubt | None = None
