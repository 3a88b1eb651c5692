"""How methods behave: against their checkpoints, and along a run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, styles
from pepit_hinv.running.run import Run
from pepit_hinv.theory import classes
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.gluing import vertex_certificates
from pepit_hinv.theory.robustness import linear_bound, sharp_bound

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_tradeoff(N: int, ax: Axes | None = None) -> Axes:
    """ρ against the number of checkpoints, for every vertex."""
    diagrams = Diagrams(N)
    limits.require_size(N, limits.MAX_TRADEOFF_N, "a plot of every vertex")
    ax = canvas.axes(ax)
    found = [
        (d.is_basic, len(d.checkpoints), sum(vertex_certificates(d, exact=False).values()))
        for d in diagrams
    ]
    for basic, shift, name, marker in ((True, -0.07, "basic", "o"), (False, 0.07, "crossing", "x")):
        points = np.array([point for kind, *point in found if kind == basic]).reshape(-1, 2)
        ax.scatter(points[:, 0] + shift, points[:, 1], 14, marker=marker, alpha=0.6, label=name)
    ax.set(xlabel="checkpoints, with 1 and N", ylabel="ρ", xticks=range(min(2, N), N + 1))
    ax.set_title(f"All {diagrams.count:,} vertices at N = {N}")
    ax.legend()
    return ax


def plot_residuals(
    runs: Iterable[Run] | Mapping[str, Run],
    ax: Axes | None = None,
    *,
    R: float | None = None,
    epsilon: float = 0.0,
) -> Axes:
    """Each run's squared residuals, against the evaluations of T. A dict's keys are the labels.

    With R = ‖y_0 − y⋆‖, hollow markers are each run's guarantees, if it has at most 64. With
    ε > 0 that is the bound on the last iterate. The optimal rate of a method's class is drawn too,
    4R²/c² at γ = 1. A run that restarted gets neither.
    """
    labelled = _labelled(runs)
    runs = [run for _, run in labelled]
    ax, marked = canvas.axes(ax, height=5), False
    for index, (label, run) in enumerate(labelled):
        marks = styles.marks(index, len(runs), largest=9)
        _draw_run(ax, run, label, index, len(runs))
        guarantees = {} if R is None or run.restarts else _guarantees(run, R, epsilon)
        if 0 < len(guarantees) <= 64:  # more would hide the curves
            ax.plot(list(guarantees), list(guarantees.values()), ls="", **marks)
            marked = True
    if R is not None:
        _draw_rates(ax, [run for run in runs if not run.restarts], R, " at ε = 0" * bool(epsilon))
    if marked:
        ax.plot([], [], "ko", ms=7, mfc="none", label="hollow: guarantee")
    ax.set(xlabel="evaluations c", ylabel="‖y − Ty‖²")
    styles.legend(ax)
    return ax


def _labelled(given: Iterable[Run] | Mapping[str, Run]) -> list[tuple[str, Run]]:
    runs = given.values() if isinstance(given, Mapping) else given
    found = list(runs) if isinstance(runs, Iterable) and not isinstance(runs, Run) else [runs]
    if not all(isinstance(run, Run) for run in found):
        raise InputError("This plot needs what run(method, T, y0) returns: one, a list or a dict.")
    if isinstance(given, Mapping):
        return [(canvas.label(str(key)), run) for key, run in given.items()]
    return [(canvas.label(r.method.name) + ", restarted" * bool(r.restarts), r) for r in found]


def _draw_run(ax: Axes, run: Run, label: str, index: int, count: int) -> None:
    residuals, style = run.residuals, styles.marks(index)
    every = max(1, len(residuals) // 8)  # and each run's markers at other counts
    style |= {"markevery": (every * index // count, every), "markersize": 5, "mew": 0.5}
    style |= {"markerfacecolor": style["color"], "markeredgecolor": "k", "ls": styles.line(index)}
    # A jagged curve fills an area, so it is drawn thin and behind the others.
    jagged = np.count_nonzero(residuals[1:] / 2 > residuals[:-1]) > 20
    style |= {"lw": 0.5, "zorder": 1.5} if jagged else {"lw": 1.5}
    ax.semilogy(np.arange(1, len(residuals) + 1), residuals, label=label, **style)


def _guarantees(run: Run, R: float, epsilon: float) -> dict[int, float]:
    if not epsilon:
        return {c: guarantee * R**2 for c, guarantee in run.checkpoints.items()}
    N, gamma = run.method.N, run.method.gamma
    if len(run.residuals) < N or (rho := run.method.rho) is None:
        return {}
    if gamma == 1:
        return {N: sharp_bound(N, rho, epsilon, R)}
    return {N: float(linear_bound(N, rho, epsilon, R, float(gamma)))}


def _draw_rates(ax: Axes, runs: list[Run], R: float, remark: str) -> None:
    for index, gamma in enumerate(dict.fromkeys(float(run.method.gamma) for run in runs)):
        own = [run.residuals for run in runs if float(run.method.gamma) == gamma]
        longest = max(map(len, own))
        counts = np.unique(
            np.r_[np.geomspace(1, longest, 200), np.linspace(1, longest, 200)].round()
        )
        rates = R**2 * np.array([classes.optimal_rate(int(c), gamma) for c in counts], dtype=float)
        # A contraction's rate falls far below where rounding stops a run, and would take the axis.
        shown = rates > 1e-8 * min(found[found > 0].min(initial=rates[0]) for found in own)
        label = "4R²/c²" if gamma == 1 else f"τR² at γ = {gamma:g}"
        style = {"color": "0.75", "lw": 2.5, "ls": styles.line(index), "zorder": 1}
        ax.semilogy(counts[shown], rates[shown], label=label + remark, **style)
