"""CVXOPT, which is under the GPL and so is never a dependency."""

from pepit_hinv.pep.solvers.base import Solver

SOLVER = Solver(
    "CVXOPT",
    limited=lambda count: {"max_iters": count},
    defaults={"kktsolver": "robust"},  # its default fails on a PEP's dependent constraints
    accuracy=lambda options: float(options.get("abstol", 1e-7)),
)
