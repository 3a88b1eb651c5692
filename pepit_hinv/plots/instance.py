"""A worst case to look at: the iterates, where T sends each, and what is measured."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import measures
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, styles
from pepit_hinv.studies.instance import WorstCase, headline, kind
from pepit_hinv.theory.numbers import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Measured vectors whose squared norms are this near, relatively, all count as the least.
_TIE = 1e-5
#: Two iterates that are nearer than this share of the picture do not both get a number.
_ROOM_FOR_A_NUMBER = 0.06


def plot_worst_case(instance: WorstCase, ax: Axes | None = None) -> Axes:
    """Draw a worst case: the iterates, each with an arrow to its image under T.

    What is measured is a bold arrow: the last residual, the least of the residuals, or the way from
    the last iterate to the fixed point. A worst case in one dimension is drawn against k. One in
    more than two dimensions is projected on its two principal axes, which may shorten the arrows.

    Parameters
    ----------
    instance : WorstCase
        What `worst_case` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If ``instance`` is no `WorstCase`.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ax = ph.plots.plot_worst_case(ph.worst_case("km:8"))
    >>> ax.get_legend_handles_labels()[1]
    ['iterates y', 'images Ty', 'the last residual', 'fixed point']
    """
    from matplotlib.ticker import MaxNLocator

    if not isinstance(instance, WorstCase):
        raise InputError("This plot needs what worst_case(method) returns.")
    ax = canvas.axes(ax, 6, 6)
    measure = measures.named(instance.measure)
    points, images = _in_the_plane(instance)
    ax.plot(*points.T, "o-", color="C0", ms=5, lw=1, zorder=3, label="iterates y")
    ax.plot(*images.T, "s", color="C1", mfc="none", ms=8, label="images Ty")
    for point, image in zip(points, images, strict=True):
        _draw_arrow(ax, point, image, color="0.6", width=0.7)
    for tail, head in _measured_arrows(instance, points, images):
        _draw_arrow(ax, tail, head, color="k", width=2)
    ax.plot([], [], "k-", lw=2, label=measure.words)

    if instance.dimension == 1:
        ax.axhline(0, color="k", ls=":", lw=0.8, label="fixed point")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        ax.set(xlabel="k")
    else:
        ax.plot(0, 0, "k*", ms=10, zorder=5, label="fixed point")
        _number_iterates(ax, points)
        axis = "principal axis" if instance.dimension > 2 else "coordinate"
        ax.set(xlabel=f"first {axis}", ylabel=f"second {axis}")
        ax.set_aspect("equal", adjustable="datalim")
        ax.margins(0.08)
    setting = f"{canvas.label(instance.method)} at γ = {instance.gamma:g}, ε = {instance.epsilon:g}"
    finding = f"worst case of {measure.formula}: {headline(instance)}, {kind(instance)}"
    ax.set_title(f"{setting}\n{finding}", size=9)
    styles.legend(ax)
    return ax


def _in_the_plane(instance: WorstCase) -> tuple[Array, Array]:
    """The points and the images as they are drawn."""
    points = instance.points
    images = instance.images
    if instance.dimension == 1:
        steps = np.arange(instance.N)
        return np.column_stack([steps, points]), np.column_stack([steps, images])
    if instance.dimension == 2:
        return points, images
    _, _, directions = np.linalg.svd(np.vstack([points, images]), full_matrices=False)
    axes = directions[:2].T
    axes = axes * np.copysign(1, points[0] @ axes)  # y_0 goes in the first quadrant
    return points @ axes, images @ axes


def _measured_arrows(
    instance: WorstCase, points: Array, images: Array
) -> list[tuple[Array, Array]]:
    """The tail and the head in the plane of each measured vector that has the least norm."""
    vectors = measures.named(instance.measure).vectors
    norms = np.sum(vectors(instance.points, instance.points - instance.images) ** 2, axis=1)
    # A residual y − Ty and a displacement y − y⋆ both start at their iterate y.
    tails = vectors(points, points)
    heads = tails - vectors(points, points - images)
    if instance.dimension == 1:
        heads[:, 0] = tails[:, 0]  # the first coordinate is k, and no part of the vector
    is_least = norms <= norms.min() * (1 + _TIE)
    return list(zip(tails[is_least], heads[is_least], strict=True))


def _draw_arrow(ax: Axes, tail: Array, head: Array, color: str, width: float) -> None:
    style = {"arrowstyle": "-|>", "color": color, "lw": width, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(head), tuple(tail), arrowprops=style, zorder=2 + width)


def _number_iterates(ax: Axes, points: Array) -> None:
    """Write k beside the first and the last iterate, and beside each other that has room."""
    with_origin = np.vstack([points, [0, 0]])
    room = _ROOM_FOR_A_NUMBER * np.ptp(with_origin, axis=0).max()
    numbered: list[int] = []
    for k in dict.fromkeys([0, len(points) - 1, *range(len(points))]):
        if all(np.linalg.norm(points[k] - points[other]) > room for other in numbered):
            ax.annotate(str(k), points[k], (5, 5), textcoords="offset points", size=8, zorder=6)
            numbered.append(k)
