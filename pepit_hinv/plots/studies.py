"""What the plots of `compare` and of `rates` share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pepit_hinv.display import rankings
from pepit_hinv.display.contents import Contents, Result
from pepit_hinv.display.record import exact_text
from pepit_hinv.plots import styles
from pepit_hinv.theory import numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# The size of a new figure, in inches.
WIDTH = 6.4
HEIGHT = 5.0
LEAST_LABEL = "least of any method"
PROVED_LABEL = "proved bounds"
#: On a logarithmic axis that spans less than this ratio, powers of ten are too few labels.
_SHORT_AXIS = 200
_SHORTEST_AXIS = 1.05


class Interval(NamedTuple):
    """Proved bounds, and where on the other axis they are drawn."""

    position: float
    lower: float
    upper: float


def marked_value(result: Result) -> float:
    """Return where a marker goes: on the SDP's value, or without one on the proved upper bound."""
    if result.values.get("worst_case") is not None:
        return float(result.values["worst_case"])
    if result.values.get("upper") is not None:
        return _as_float(result.values["upper"])
    return np.nan


def _as_float(bound: Fraction) -> float:
    """A bound may be beyond floats, and is then off the picture."""
    return float(numbers.approximate(bound))


def proved_intervals(placed: Iterable[tuple[float, Result]]) -> list[Interval]:
    """Return the interval of each result that has proved bounds, given its position."""
    intervals = []
    for position, result in placed:
        lower = result.values.get("lower")
        upper = result.values.get("upper")
        if lower is not None and upper is not None:
            intervals.append(Interval(position, _as_float(lower), _as_float(upper)))
    return intervals


def draw_proved(ax: Axes, placed: Iterable[tuple[float, Result]]) -> None:
    """Draw each proved interval as an upright bar at its x. Its ends mostly meet in one dash."""
    intervals = proved_intervals(placed)
    if intervals:
        x, lower, upper = zip(*intervals, strict=True)
        ax.vlines(x, lower, upper, "k", lw=0.8, zorder=4)
        ax.plot([*x, *x], [*lower, *upper], "k_", ms=3, zorder=4, label=PROVED_LABEL)


def proved_ranks(by_epsilon: dict[float, list[Result]]) -> dict[Result, int]:
    """Return each result's rank among those at its ε, or nothing if no ranks differ."""
    ranks: dict[Result, int] = {}
    for results in by_epsilon.values():
        ranks |= rankings.ranks(results)
    return ranks if len(set(ranks.values())) > 1 else {}


def value_label(table: Contents) -> str:
    """Return the label of the axis of worst cases, which names the measure if the table has one."""
    measure = table.shared.measure
    if measure is None:
        return "worst case, for R = 1"
    return f"worst case of {measure.formula}, for R = 1"


def title(table: Contents) -> str:
    """Return the part of the class that all the table's rows share."""
    shared = table.shared
    parts = []
    if shared.gamma is not None:
        parts.append(f"γ = {exact_text(shared.gamma)}")
    if shared.epsilon is not None and "epsilon" in table.columns:
        parts.append(f"ε = {exact_text(shared.epsilon)}")
    return ", ".join(parts)


def finish_log_log(ax: Axes, xlabel: str, table: Contents) -> None:
    """Give a plot with the worst case upwards its scales, labels, title and legend."""
    if not any(np.isfinite(np.asarray(line.get_ydata(), float)).any() for line in ax.lines):
        ax.set(xlim=(1e-4, 1), ylim=(1e-2, 1))  # all is inconclusive, and logarithms need a range
    ax.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=value_label(table), title=title(table))
    label_short_axis(ax.yaxis, ax.set_ylim)
    styles.legend(ax)


def label_short_axis(axis: Axis, set_limits: Callable[[float, float], object]) -> None:
    """Give a logarithmic axis enough labels, if it spans few powers of ten.

    `set_limits` is `set_xlim` or `set_ylim` of the same axis.
    """
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

    low, high = axis.get_view_interval()
    if high >= _SHORT_AXIS * low:
        return
    if high < _SHORTEST_AXIS * low:  # the values are equal, and their noise must not fill the plot
        set_limits(low / _SHORTEST_AXIS, high * _SHORTEST_AXIS)
    if high < 10 * low:
        axis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())
