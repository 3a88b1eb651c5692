"""How methods behave: against ε, against their checkpoints, and along a run."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepit_hinv import limits
from pepit_hinv.display import tables
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas
from pepit_hinv.running.run import Run
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.gluing import vertex_certificates
from pepit_hinv.theory.robustness import linear_bound, sharp_bound

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_robustness(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """From a table of `compare`: the SDP's worst case at each ε, and the two bounds on it."""
    columns = tables.epsilon_columns(table.columns) if isinstance(table, pd.DataFrame) else {}
    columns = {column: epsilon for column, epsilon in columns.items() if epsilon > 0}
    if not columns:
        raise InputError("This plot needs a table from compare(methods, epsilons) with an ε > 0.")
    ax = canvas.axes(ax)
    grid = np.geomspace(min(columns.values()) / 2, max(columns.values()) * 2, 60)
    for row in tables.records(table):
        values = np.array([row[column] for column in columns], dtype=float)
        (dots,) = ax.loglog(list(columns.values()), values, "o", label=canvas.label(row["method"]))
        if row["rho"] is not None:
            for bound, style in ((sharp_bound, "-"), (linear_bound, ":")):
                curve = [bound(row["N"], row["rho"], epsilon) for epsilon in grid]
                ax.loglog(grid, curve, style, color=dots.get_color())
    ax.plot([], [], "k-", label="sharp bound")
    ax.plot([], [], "k:", label="linear bound")
    ax.set(xlabel="ε", ylabel="worst case of ‖y − Ty‖², for R = 1")
    ax.legend(fontsize=8)
    return ax


def plot_tradeoff(N: int, ax: Axes | None = None) -> Axes:
    """ρ against the number of checkpoints, for every vertex."""
    diagrams = Diagrams(N)
    limits.require_size(N, limits.MAX_TRADEOFF_N, "a plot of every vertex")
    ax = canvas.axes(ax)
    found = [
        (d.is_basic, len(d.checkpoints), sum(vertex_certificates(d, exact=False).values()))
        for d in diagrams
    ]
    for basic, shift, name in ((True, -0.07, "basic"), (False, 0.07, "crossing")):
        points = np.array([point for kind, *point in found if kind == basic]).reshape(-1, 2)
        ax.scatter(points[:, 0] + shift, points[:, 1], 14, alpha=0.6, label=name)
    ax.set(xlabel="checkpoints, with 1 and N", ylabel="ρ", xticks=range(min(2, N), N + 1))
    ax.set_title(f"All {diagrams.count:,} vertices at N = {N}")
    ax.legend()
    return ax


def plot_residuals(
    runs: Iterable[Run], ax: Axes | None = None, *, R: float | None = None, epsilon: float = 0.0
) -> Axes:
    """Each run's squared residuals, against the evaluations of T.

    With R = ‖y_0 − y⋆‖ the curve 4R²/c² is drawn, and rings mark each method's guarantees, if it
    has at most 64. With
    ε > 0 the ring is the sharp bound on the last iterate.
    """
    runs = [runs] if isinstance(runs, Run) else list(runs)
    ax = canvas.axes(ax)
    for run in runs:
        method, counts = run.method, np.arange(1, len(run.residuals) + 1)
        (line,) = ax.semilogy(counts, run.residuals, lw=1, label=canvas.label(method.name))
        if R is None:
            continue
        marks = {c: guarantee * R**2 for c, guarantee in run.checkpoints.items()}
        if epsilon:
            reached = method.rho is not None and method.N in marks
            marks = (
                {method.N: sharp_bound(method.N, method.rho or 0, epsilon, R)} if reached else {}
            )
        if len(marks) <= 64:  # more would hide the curves
            ax.plot(list(marks), list(marks.values()), "o", ms=5, mfc="none", c=line.get_color())
    if R is not None and runs:
        counts = np.arange(1, max(len(run.residuals) for run in runs) + 1)
        ax.semilogy(counts, 4 * R**2 / counts**2, "k--", lw=0.8, label="4R²/c²")
        ax.plot([], [], "ko", ms=5, mfc="none", label="sharp bound" if epsilon else "guarantee")
    ax.set(xlabel="evaluations c", ylabel="‖y − Ty‖²")
    ax.legend(fontsize=7)
    return ax
