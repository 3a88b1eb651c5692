"""A table of `compare`: the worst case against ε."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepit_hinv.display.contents import Contents, Result
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, league, studies, styles
from pepit_hinv.theory.numbers import Array
from pepit_hinv.theory.robustness import linear_bound, sharp_bound

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: More series than this cannot be told apart by their markers, so each method gets a row.
_MOST_SERIES = 6
#: The line style of each bound that follows from ρ.
_BOUND_STYLES = {"sharp bound": "-", "linear bound": ":"}
_POINTS_ON_A_CURVE = 60


def plot_robustness(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw how each method's worst case grows with ε, and how the methods rank.

    Up to six methods are drawn against ε. A grey bar marks the least worst case of any method,
    where that is known, and curves give the bounds that ρ implies for an optimal method's residual.
    In the strip at the top, a method is proved better than each that stands above it.

    More methods get a row each, with the best at the top, a marker for each ε, and the proved ranks
    on the right. In both forms, where the SDP is inconclusive the marker is on the proved upper
    bound.

    Parameters
    ----------
    table : pandas.DataFrame
        What `compare` returned, or a part of it, with some ε above 0.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the table is not from `compare`, or has no worst case at an ε above 0.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> table = ph.compare(["ohm:4", "dual-ohm:4"], epsilons=[0.01, 0.1])
    >>> ph.plots.plot_robustness(table).get_xlabel()
    'ε'
    """
    contents = Contents(table if isinstance(table, pd.DataFrame) else pd.DataFrame())
    by_epsilon = _results_by_epsilon(contents)
    if not by_epsilon or "method" not in contents.columns:
        raise InputError("This plot needs a table from compare(methods, epsilons) with an ε > 0.")
    ax = canvas.axes(ax, *figure_size(len(contents.rows)))
    if len(contents.rows) > _MOST_SERIES:
        league.draw(ax, contents, by_epsilon)
    else:
        _draw_against_epsilon(ax, contents, by_epsilon)
    return ax


def figure_size(methods: int) -> tuple[float, float]:
    """Return the width and the height, in inches, of a figure for that many methods."""
    height = league.height(methods) if methods > _MOST_SERIES else studies.HEIGHT
    return studies.WIDTH, height


def _results_by_epsilon(table: Contents) -> dict[float, list[Result]]:
    """For each ε that a logarithmic axis can hold, each row's result."""
    by_epsilon: dict[float, list[Result]] = {}
    for _, *perturbed in table.results:
        for result in perturbed:
            epsilon = float(result.setting.epsilon or 0)
            if epsilon > 0 and "worst_case" in result.values:
                by_epsilon.setdefault(epsilon, []).append(result)
    return by_epsilon


def _draw_against_epsilon(ax: Axes, table: Contents, by_epsilon: dict[float, list[Result]]) -> None:
    epsilons = list(by_epsilon)
    grid = np.geomspace(min(epsilons) / 2, max(epsilons) * 2, _POINTS_ON_A_CURVE)
    drawn_bounds = set()
    for index, own in enumerate(zip(*by_epsilon.values(), strict=True)):
        marks = styles.marks(index, len(table.rows), largest=14)
        values = [studies.marked_value(result) for result in own]
        ax.plot(epsilons, values, ls="", label=canvas.label(own[0].method), zorder=3, **marks)
        for name, curve in _bounds_from_rho(own[0], grid).items():
            ax.plot(grid, curve, _BOUND_STYLES[name], lw=1, color=marks["color"])
            drawn_bounds.add(name)
    for name, style in _BOUND_STYLES.items():
        if name in drawn_bounds:
            ax.plot([], [], style, color="k", lw=1, label=name)

    placed = [(epsilon, result) for epsilon, results in by_epsilon.items() for result in results]
    _draw_least(ax, placed)
    studies.draw_proved(ax, placed)
    studies.finish_log_log(ax, "ε", table)
    ranks = studies.proved_ranks(by_epsilon)
    if ranks:
        _draw_ranks(ax, by_epsilon, ranks)


def _bounds_from_rho(result: Result, grid: Array) -> dict[str, list[float]]:
    """Only an optimal method's residual has a ρ. No sharp bound is known for γ < 1."""
    N = result.row.get("N")
    rho = result.row.get("rho")
    gamma = result.setting.gamma
    if N is None or rho is None or gamma is None:
        return {}
    curves = {}
    if gamma == 1:
        curves["sharp bound"] = [sharp_bound(N, rho, epsilon) for epsilon in grid]
    curves["linear bound"] = [
        float(linear_bound(N, rho, epsilon, gamma=float(gamma))) for epsilon in grid
    ]
    return curves


def _draw_least(ax: Axes, placed: list[tuple[float, Result]]) -> None:
    """Bars, because a line between them would pass above the true curve."""
    points = {(epsilon, result.values.get("least")) for epsilon, result in placed}
    known = sorted(point for point in points if point[1] is not None)
    if known:
        epsilons, values = zip(*known, strict=True)
        ax.plot(epsilons, values, "_", c="0.6", ms=26, mew=2.5, zorder=1, label=studies.LEAST_LABEL)
    # Each N has a bar of its own, and a longer method may well be below a shorter one's.
    sizes = {(e, result.values.get("least")): result.row.get("N") for e, result in placed}
    if len(set(sizes.values())) > 1:
        for point in known:
            ax.annotate(
                f"N = {sizes[point]}",
                point,
                xytext=(15, 0),
                textcoords="offset points",
                va="center",
                size=7,
                color="0.4",
            )


def _draw_ranks(ax: Axes, by_epsilon: dict[float, list[Result]], ranks: dict[Result, int]) -> None:
    """The ranks go in a strip over the top of the axes, which grow to keep their content clear."""
    by_method = list(zip(*by_epsilon.values(), strict=True))
    count = len(by_method)
    share = 0.04 + 0.05 * count  # of the axes' height

    low, high = ax.get_ylim()
    for minor in (False, True):  # no ticks beside the strip
        ax.set_yticks([y for y in ax.get_yticks(minor=minor) if low <= y <= high], minor=minor)
    ax.set_ylim(low, low * (high / low) ** (1 / (1 - share)))

    strip = ax.inset_axes((0, 1 - share, 1, share), sharex=ax, facecolor="0.96")
    for index, own in enumerate(by_method):
        heights = [ranks.get(result, np.nan) for result in own]
        strip.plot(list(by_epsilon), heights, ls="", **styles.marks(index, count, largest=9))
    strip.set(ylim=(0.3, count + 0.7), yticks=range(1, count + 1))
    strip.set_ylabel("proved\nrank", size=8)
    strip.yaxis.set_label_position("right")
    strip.yaxis.tick_right()
    strip.tick_params(which="both", bottom=False, labelbottom=False, labelsize=7)
