"""`verify` on vertices: against a plain PEPit script, and on long methods against Clarabel.

python benchmarks/bench_verify.py [short | solvers | long]
"""

import sys
from functools import partial

import numpy as np
from baseline import plain_clarabel, plain_pepit
from corpus import corpus
from measure import alone, finish, random_arcs, target, timed

import pepit_hinv as ph

#: The least speed-up over the plain script, at each N.
SPEED_UPS = {8: 8.5, 16: 8.5, 32: 15}


def verified(name: str) -> tuple[float, ph.Report]:
    """Return the seconds and the report of `verify` with one SDP."""
    ph.verify("km:3")  # imports are not timed
    return timed(lambda: ph.verify(name, epsilons=[]))


def against_plain_pepit(label: str, method: ph.Method) -> None:
    """Print a row for one vertex. The two take turns, to see the machine at the same speed."""
    N = method.N
    ours = plain = np.inf
    for _ in range(2000 // N**2 + 1):
        seconds, report = verified(method.name)
        ours = min(ours, seconds)
        seconds, value = timed(lambda: plain_pepit(method.H))
        plain = min(plain, seconds)
    optimal_rate = 4 / N**2
    our_error = abs(report.worst_case / optimal_rate - 1)
    plain_error = abs(value / optimal_rate - 1)
    print(
        f"| {N} | {label} | {plain / ours:.1f} | {ours:.2g} | {our_error:.0e} | "
        f"{report.multiplier_error:.0e} | {plain:.2g} | {plain_error:.0e} |",
        flush=True,
    )
    target(report.verdict == "optimal", f"a verdict, {label} at N={N}")
    target(plain >= SPEED_UPS[N] * ours, f"{SPEED_UPS[N]} times the speed, {label} at N={N}")


def short() -> None:
    """Time short vertices against a plain PEPit script."""
    print("| N | method | speed-up | seconds | error | duals | plain: seconds | error |")
    for N in SPEED_UPS:
        against_plain_pepit("OHM", ph.ohm(N))
        against_plain_pepit("Dual-OHM", ph.get_method(f"dual-ohm:{N}"))
        against_plain_pepit("crossing", ph.vertex(random_arcs(N)))


def seconds_to_verify(methods: list[ph.Method], epsilons: list[float], solver: str) -> float:
    """Return the time that `verify` takes on all the methods with this solver."""
    verifying = partial(ph.verify, epsilons=epsilons, solver=solver, max_iters=3000)
    return sum(timed(partial(verifying, method), repeats=2)[0] for method in methods)


def solvers() -> None:
    """Show which solver to try first on an optimal method, by the time of `verify`."""
    print("| N | SCS's time over the structured solver's, at γ = 1 | at γ = 9/10 |")
    for N in (8, 16, 24, 32, 40, 48):
        ratios = []
        for gamma, epsilons in (("1", [0.01]), ("9/10", [])):  # where the closed form is known
            methods = [ph.ohm(N, gamma), ph.fsdm(N, gamma), ph.vertex(random_arcs(N), gamma)]
            scs = seconds_to_verify(methods, epsilons, "SCS")
            structured = seconds_to_verify(methods, epsilons, "structured")
            ratios.append(f"{scs / structured:.2f}")
        print(f"| {N} | {' | '.join(ratios)} |", flush=True)


def long() -> None:
    """Time long methods, whose worst cases are known, against Clarabel on short ones."""
    unit = np.mean([timed(lambda m=m: plain_clarabel(m.H))[0] for m in corpus(32).values()])
    print(f"The unit, Clarabel's mean time on the corpus at N=32, is {unit:.2f} s.")
    print("| N | method | seconds | units | MB | error | duals |")
    names = ["ohm:128", "dual-ohm:128", "fsdm:128", "rdo:128,period=7"]
    names += [ph.vertex(random_arcs(128)).name, "ohm:256", "dual-ohm:256", "km:256,alpha=1/2"]
    for name in names:
        (seconds, report), megabytes = alone(verified, name)
        N = report.N
        label = "crossing" if name.startswith("vertex") else name
        expected = 4 / N * (1 - 1 / N) ** (N - 1) if name.startswith("km") else 4 / N**2
        error = abs((report.worst_case or np.nan) / expected - 1)
        print(
            f"| {N} | {label} | {seconds:.1f} | {seconds / unit:.1f} | {megabytes:.0f} | "
            f"{error:.0e} | {report.multiplier_error or np.nan:.0e} |",
            flush=True,
        )
        target(report.verdict != "inconclusive" and error <= 1e-6, f"a verdict, {label}")
        target(seconds <= 10 * unit, f"10 units of time, {label}")
        target(megabytes <= 2048, f"2 GB, {label}")


if __name__ == "__main__":
    parts = {"short": short, "solvers": solvers, "long": long}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
    finish()
