"""Our own solver, in `sdp/`."""

from pepit_hinv.pep.solvers.base import Profile, Solver
from pepit_hinv.sdp import solver

SOLVER = Solver(
    "STRUCTURED",
    profiles=[Profile({}, value_tolerance=1e-6, multiplier_tolerance=1e-6)],
    limited=lambda count: {"max_iters": count},
    memory=solver.memory,
)
