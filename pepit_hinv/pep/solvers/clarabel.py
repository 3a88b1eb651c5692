"""Clarabel, a general interior-point solver."""

from pepit_hinv.pep.solvers.base import Options, Profile, Solver


def _asking(accuracy: float) -> Options:
    return dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), accuracy)


SOLVER = Solver(
    "CLARABEL",
    # It often stalls just short of 1e-8 on these problems.
    profiles=[
        Profile(_asking(1e-8), value_tolerance=1e-5, multiplier_tolerance=2e-3),
        Profile(_asking(1e-6), value_tolerance=1e-4, multiplier_tolerance=1e-2),
    ],
    limited=lambda count: {"max_iter": count},
    accuracy=lambda options: float(options.get("tol_gap_abs", 1e-8)),
)
