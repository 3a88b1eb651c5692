"""A comparison of many methods as a league table: a row for each, with the best at the top."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv.display.contents import Contents, Result
from pepit_hinv.plots import canvas, studies, styles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In inches: one row, and the title, the axis and the legend together.
_ROW_HEIGHT = 0.21
_MARGINS = 1.7
#: The points from one column of ranks to the next.
_RANK_SPACING = 16


def height(methods: int) -> float:
    """Return the height in inches of a figure for that many methods."""
    return _MARGINS + _ROW_HEIGHT * (methods + 1)


def draw(ax: Axes, table: Contents, by_epsilon: dict[float, list[Result]]) -> None:
    """Draw the table, given each row's result at each ε. The largest ε sets the rows' order."""
    by_epsilon = dict(sorted(by_epsilon.items()))
    last = by_epsilon[max(by_epsilon)]
    order = np.argsort([studies.marked_value(result) for result in last], kind="stable")
    by_epsilon = {e: [results[i] for i in order] for e, results in by_epsilon.items()}
    names = [canvas.label(last[i].method) for i in order]
    least_rows = _least_rows(by_epsilon)
    # The methods are at 0, 1, … from the top, and the least worst cases above them.
    rows = range(len(names))
    rows_above = range(-len(least_rows), 0)

    for index, (epsilon, results) in enumerate(by_epsilon.items()):
        marks = styles.marks(index, len(by_epsilon), largest=10)
        values = [studies.marked_value(result) for result in results]
        ax.plot(values, rows, ls="", label=f"ε = {epsilon:g}", zorder=3, **marks)
        least = [row.get(epsilon, math.nan) for row in least_rows.values()]
        ax.plot(least, rows_above, ls="", zorder=3, **marks)
        if len(least) == 1 and math.isfinite(least[0]):
            ax.axvline(least[0], color=marks["color"], lw=0.6, alpha=0.6, zorder=1)
    _draw_proved(ax, by_epsilon)
    if least_rows:
        ax.axhspan(rows_above[0] - 0.6, -0.5, color="0.92", zorder=0)
    ranks = studies.proved_ranks(by_epsilon)
    if ranks:
        _draw_ranks(ax, by_epsilon, ranks)

    if not any(np.isfinite(np.asarray(line.get_xdata(), float)).any() for line in ax.lines):
        ax.set_xlim(1e-2, 1)  # all is inconclusive, and logarithms need a range
    ax.set(xscale="log", xlabel=studies.value_label(table), title=studies.title(table))
    ax.set_yticks([*rows_above, *rows], [*least_rows, *names], size=8)
    ax.set_ylim(len(names) - 0.4, rows_above.start - 0.6)
    ax.grid(axis="y", color="0.88", lw=0.5)
    studies.label_short_axis(ax.xaxis, ax.set_xlim)
    styles.legend(ax)


def _least_rows(by_epsilon: dict[float, list[Result]]) -> dict[str, dict[float, float]]:
    """For each N, the label of a row and the least worst case at each ε.

    Joined tables of several classes or measures have no one least for an N, and get no such row.
    """
    by_size: dict[object, dict[float, float]] = {}
    for epsilon, results in by_epsilon.items():
        if len({result.setting for result in results}) > 1:
            return {}
        for result in results:
            if result.values.get("least") is not None and result.row.get("N") is not None:
                by_size.setdefault(result.row["N"], {})[epsilon] = result.values["least"]
    if len(by_size) == 1:
        (row,) = by_size.values()
        return {studies.LEAST_LABEL: row}
    return {f"{studies.LEAST_LABEL}, N={N}": row for N, row in by_size.items()}


def _draw_proved(ax: Axes, by_epsilon: dict[float, list[Result]]) -> None:
    placed = [pair for results in by_epsilon.values() for pair in enumerate(results)]
    intervals = studies.proved_intervals(placed)
    if intervals:
        y, lower, upper = zip(*intervals, strict=True)
        ax.hlines(y, lower, upper, "k", lw=0.8, zorder=4)
        ax.plot([*lower, *upper], [*y, *y], "k|", ms=3, zorder=4, label=studies.PROVED_LABEL)


def _draw_ranks(ax: Axes, by_epsilon: dict[float, list[Result]], ranks: dict[Result, int]) -> None:
    """A column of ranks for each ε, to the right of the axes, with its ε above it."""

    def write(text: str, column: float, row: float, va: str = "center", rotation: int = 0) -> None:
        ax.annotate(
            text,
            (1, row),
            (_RANK_SPACING * (column + 0.8), 0),
            xycoords=ax.get_yaxis_transform(),
            textcoords="offset points",
            annotation_clip=False,
            size=8,
            ha="center",
            va=va,
            rotation=rotation,
        )

    for column, (epsilon, results) in enumerate(by_epsilon.items()):
        write(f"ε = {epsilon:g}", column, -0.6, rotation=90, va="bottom")
        for row, result in enumerate(results):
            write(str(ranks.get(result, "–")), column, row)
    count = len(next(iter(by_epsilon.values())))
    write("proved\nrank", (len(by_epsilon) - 1) / 2, count - 0.2, va="top")
