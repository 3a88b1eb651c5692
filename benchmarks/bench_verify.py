"""`verify` against a plain PEPit script, at the same SCS tolerances.

    python benchmarks/bench_verify.py [N ...]

Each case runs in a process of its own, so that its peak memory is its own.
"""

import multiprocessing
import resource
import sys
import warnings
from unittest import mock

import numpy as np
from measure import finish, random_arcs, target, timed
from PEPit import PEP
from PEPit.operators import NonexpansiveOperator

import pepit_hinv as ph
from pepit_hinv.pep import conic
from pepit_hinv.pep.solvers import attempts


def plain_script(H: np.ndarray) -> tuple[float, float]:
    """The worst case as a PEPit user would find it, and the solver's seconds."""
    problem = PEP()
    T = problem.declare_function(NonexpansiveOperator)
    fixed, _, _ = T.fixed_point()
    y = problem.set_initial_point()
    problem.set_initial_condition((y - fixed) ** 2 <= 1)
    residuals = []
    for row in H.tolist():
        residuals.append(y - T.gradient(y))
        for h, residual in zip(row, residuals, strict=False):
            y = y - h * residual
    problem.set_performance_metric((y - T.gradient(y)) ** 2)
    options = attempts(len(H) + 1, "SCS", None, "cvxpy")[0].options
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the table shows its error
        value = problem.solve(wrapper="cvxpy", solver="SCS", verbose=0, **options)
    stats = problem.wrapper.prob.solver_stats
    return value, stats.solve_time + stats.setup_time


def verified(name: str) -> tuple[float, float]:
    solver_seconds, solve = [], conic.solve_conic

    def clocked(*arguments: object) -> conic.ConicSolution:
        seconds, solution = timed(lambda: solve(*arguments))
        solver_seconds.append(seconds)
        return solution

    with mock.patch.object(conic, "solve_conic", clocked):
        report = ph.verify(name, epsilons=[])
    assert report.verdict == "optimal", report
    return report.worst_case, sum(solver_seconds)


def measure(name: str, plain: bool) -> tuple[float, float, float, float]:
    """Seconds, the solver's share of them, the value's relative error, and peak megabytes."""
    work = (lambda name: plain_script(ph.get_method(name).H)) if plain else verified
    work("ohm:3")  # imports are not timed
    N = ph.get_method(name).N
    runs = [timed(lambda: work(name)) for _ in range(5 if N <= 16 else 1)]
    seconds, (value, solver_seconds) = min(runs)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / 2 ** (20 if sys.platform == "darwin" else 10)
    return seconds, solver_seconds / seconds, abs(value * N * N / 4 - 1), megabytes


def main() -> None:
    print("| N | method | speed-up |" + " s | in solver | error | MB |" * 2, "(verify, then plain)")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for N in map(int, sys.argv[1:] or (8, 16, 32, 64)):
            crossing = ph.vertex(random_arcs(N)).name
            for name in (f"ohm:{N}", f"dual-ohm:{N}", crossing):
                ours, plain = (pool.apply(measure, (name, plain)) for plain in (False, True))
                label = "crossing" if name == crossing else name.partition(":")[0]
                cells = [f"{s:.3g} | {p:.0%} | {e:.0e} | {m:.0f}" for s, p, e, m in (ours, plain)]
                print(
                    f"| {N} | {label} | {plain[0] / ours[0]:.1f} | {' | '.join(cells)} |",
                    flush=True,
                )
                target(N > 32 or plain[0] >= 5 * ours[0], f"5 times the speed, {label} at N={N}")
                target(N > 64 or ours[3] <= 1024, f"1 GB, {label} at N={N}")
    finish()


if __name__ == "__main__":
    main()
