"""A worst case to look at: the iterates, and where T sends each."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, styles
from pepit_hinv.studies.instance import WorstCase, headline, kind
from pepit_hinv.theory.numbers import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_worst_case(instance: WorstCase, ax: Axes | None = None) -> Axes:
    """The iterates, each with an arrow to its image; the last arrow is the worst case's residual.

    One dimension is drawn against k. More than two are projected on their two principal axes.
    """
    from matplotlib.ticker import MaxNLocator

    if not isinstance(instance, WorstCase):
        raise InputError("This plot needs what worst_case(method) returns.")
    ax, (points, images) = canvas.axes(ax, 6, 6), _in_the_plane(instance)
    ax.plot(*points.T, "o-", color="C0", ms=5, lw=1, zorder=3, label="iterates y")
    ax.plot(*images.T, "s", color="C1", mfc="none", ms=8, label="images Ty")
    for k, (point, image) in enumerate(zip(points, images, strict=True)):
        color, width = ("k", 2) if k == instance.N - 1 else ("0.6", 0.7)
        arrow = {"arrowstyle": "-|>", "color": color, "lw": width, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", image, point, arrowprops=arrow, zorder=2 + width)
    ax.plot([], [], "k-", lw=2, label="last residual")
    if instance.dimension == 1:
        ax.axhline(0, color="k", ls=":", lw=0.8, label="fixed point")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.set(xlabel="k")
    else:
        ax.plot(0, 0, "k*", ms=10, zorder=5, label="fixed point")
        _number(ax, points)
        shadow = "principal axis" if instance.dimension > 2 else "coordinate"
        ax.set(xlabel=f"first {shadow}", ylabel=f"second {shadow}")
        ax.set_aspect("equal", adjustable="datalim")
        ax.margins(0.08)
    heading = f"{canvas.label(instance.method)} at γ = {instance.gamma:g}, ε = {instance.epsilon:g}"
    ax.set_title(f"{heading}\nworst case {headline(instance)}, {kind(instance)}", size=10)
    styles.legend(ax)
    return ax


def _in_the_plane(instance: WorstCase) -> tuple[Array, Array]:
    points, images = instance.points, instance.images
    if instance.dimension == 1:
        steps = np.arange(instance.N)
        return np.column_stack([steps, points]), np.column_stack([steps, images])
    if instance.dimension == 2:
        return points, images
    axes = np.linalg.svd(np.vstack([points, images]), full_matrices=False)[2][:2].T
    axes = axes * np.copysign(1, points[0] @ axes)
    return points @ axes, images @ axes


def _number(ax: Axes, points: Array) -> None:
    """k beside the first and the last iterate, and beside each other that has room."""
    room, placed = 0.06 * np.ptp(np.vstack([points, [0, 0]]), axis=0).max(), np.empty((0, 2))
    for k in dict.fromkeys([0, len(points) - 1, *range(len(points))]):
        if (np.linalg.norm(placed - points[k], axis=1) > room).all():
            ax.annotate(str(k), points[k], (5, 5), textcoords="offset points", size=8, zorder=6)
            placed = np.vstack([placed, points[k]])
