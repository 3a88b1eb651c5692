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
    ph.verify("km:3")  # imports are not timed
    return timed(lambda: ph.verify(name, epsilons=[]))


def short() -> None:
    print("| N | method | speed-up | seconds | error | duals | plain: seconds | error |")
    for N, least in SPEED_UPS.items():
        crossing = ph.vertex(random_arcs(N)).name
        for label, name in (
            ("OHM", f"ohm:{N}"),
            ("Dual-OHM", f"dual-ohm:{N}"),
            ("crossing", crossing),
        ):
            H = ph.get_method(name).H
            # In turns, so that both see the machine at the same speed.
            runs = [
                (verified(name), timed(lambda H=H: plain_pepit(H))) for _ in range(2000 // N**2 + 1)
            ]
            (_, report), (_, value) = runs[0]
            ours, plain = np.min([[first[0], second[0]] for first, second in runs], axis=0)
            errors = [abs(found * N * N / 4 - 1) for found in (report.worst_case, value)]
            print(
                f"| {N} | {label} | {plain / ours:.1f} | {ours:.2g} | {errors[0]:.0e} | "
                f"{report.multiplier_error:.0e} | {plain:.2g} | {errors[1]:.0e} |",
                flush=True,
            )
            target(report.verdict == "optimal", f"a verdict, {label} at N={N}")
            target(plain >= least * ours, f"{least} times the speed, {label} at N={N}")


def solvers() -> None:
    """Which to try first on an optimal method, by the time of `verify`."""
    print("| N | SCS's time over the structured solver's, at γ = 1 | at γ = 9/10 |")
    for N in (8, 16, 24, 32, 40, 48):
        ratios = []
        for gamma, epsilons in (("1", [0.01]), ("9/10", [])):  # where the closed form is known
            verifying = partial(ph.verify, epsilons=epsilons, max_iters=3000)
            methods = [ph.ohm(N, gamma), ph.fsdm(N, gamma), ph.vertex(random_arcs(N), gamma)]
            scs, structured = (
                sum(timed(partial(verifying, method, solver=solver), 2)[0] for method in methods)
                for solver in ("SCS", "structured")
            )
            ratios.append(f"{scs / structured:.2f}")
        print(f"| {N} | {' | '.join(ratios)} |", flush=True)


def long() -> None:
    unit = np.mean([timed(lambda m=m: plain_clarabel(m.H))[0] for m in corpus(32).values()])
    print(f"The unit, Clarabel's mean time on the corpus at N=32, is {unit:.2f} s.")
    print("| N | method | seconds | units | MB | error | duals |")
    names = ["ohm:128", "dual-ohm:128", "fsdm:128", "rdo:128,period=7"]
    names += [ph.vertex(random_arcs(128)).name, "ohm:256", "dual-ohm:256", "km:256,alpha=1/2"]
    for name in names:
        (seconds, report), megabytes = alone(verified, name)
        N, label = report.N, "crossing" if name.startswith("vertex") else name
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
    for part in (short, solvers, long):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
    finish()
