"""The paper's four experiments and its heat map. It writes experiments.png and fsdm.png."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import pepit_hinv as ph
from pepit_hinv.operators import contraction, hashed_perturbation, signed_shift

N = 1024
METHODS = [
    ph.ohm(N),
    ph.rdo(N, period=33).renamed("rdo, period 33"),
    ph.fsdm(N),
    ph.dual_ohm(N),
    ph.design(N, ph.fsdm(N).checkpoints).renamed("design, as FSDM"),
]


class Experiment(NamedTuple):
    """One panel: an operator whose fixed point is the origin, and a first iterate."""

    title: str
    T: Callable[[np.ndarray], np.ndarray]
    y0: np.ndarray
    epsilon: float | None  # None where the violation has no bound, and so nothing is guaranteed


_ONES = -np.ones(N) / np.sqrt(N)
_PADDED = np.concatenate([_ONES, np.zeros(N)])
EXPERIMENTS = [
    Experiment("worst case", signed_shift, _ONES, 0.0),
    Experiment("contraction", contraction(0.975), _ONES, 0.0),
    Experiment("bounded violation", hashed_perturbation(0.8, 0.5), _PADDED, 0.5**2 / (1 - 0.8**2)),
    Experiment("unbounded violation", hashed_perturbation(1.0, 0.5), 100 * _PADDED, None),
]


def main() -> None:
    """Print each run's last residual, and save the two pictures."""
    figure = Figure(figsize=(11, 9.5), layout="constrained")
    print(f"{'last squared residual':21}", *(f"{method.name:>15}" for method in METHODS))
    for ax, (title, T, y0, epsilon) in zip(figure.subplots(2, 2).flat, EXPERIMENTS, strict=True):
        runs = [ph.run(method, T, y0) for method in METHODS]
        print(f"{title:21}", *(f"{run.residuals[-1]:15.6g}" for run in runs))
        if epsilon is None:
            ph.plots.plot_residuals(runs, ax)
        else:
            ph.plots.plot_residuals(runs, ax, R=float(np.linalg.norm(y0)), epsilon=epsilon)
        ax.set_title(title)
    figure.savefig("experiments.png", dpi=100)

    figure = Figure(figsize=(5.4, 4.4), layout="constrained")
    ph.plots.plot_matrix(ph.fsdm(128), figure.add_subplot())
    figure.savefig("fsdm.png", dpi=100)


if __name__ == "__main__":
    main()
