"""SCS, a first-order solver: quick and very accurate on optimal methods, and slow on others."""

from pepit_hinv.pep.solvers.base import Options, Profile, Solver

_OPTIONS = {"eps_abs": 1e-10, "eps_rel": 1e-10, "max_iters": 20_000}


def _accuracy(options: Options) -> float:
    return float(options.get("eps") or options.get("eps_abs", 1e-5))


SOLVER = Solver(
    "SCS",
    profiles=[Profile(_OPTIONS, value_tolerance=1e-7, multiplier_tolerance=1e-6)],
    limited=lambda count: {"max_iters": count},
    accuracy=_accuracy,
    memory=lambda m, n: 12 * m * m,
)
