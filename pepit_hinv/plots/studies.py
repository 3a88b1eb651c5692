"""The tables of `compare` and `rates`: the worst case against ε, and against N."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pepit_hinv.display import tables
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, styles
from pepit_hinv.theory import numbers
from pepit_hinv.theory.robustness import linear_bound, sharp_bound

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORST_CASE = "worst case of ‖y − Ty‖², for R = 1"


def plot_robustness(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """From a table of `compare`: the SDP's worst case at each ε, and the bounds on it.

    A strip at the top has the ranks: a method is proved better than each that stands above it.
    """
    found = tables.perturbations(table.columns) if isinstance(table, pd.DataFrame) else {}
    columns = {float(e): keys for e, keys in found.items() if float(e) and "worst_case" in keys}
    if not columns:
        raise InputError("This plot needs a table from compare(methods, epsilons) with an ε > 0.")
    ax, rows = canvas.axes(ax, height=5), tables.records(tables.with_class(table))
    cells = {
        epsilon: [{"method": row["method"]} | {key: row[keys[key]] for key in keys} for row in rows]
        for epsilon, keys in columns.items()
    }
    grid, drawn = np.geomspace(min(columns) / 2, max(columns) * 2, 60), set()
    for index, row in enumerate(rows):
        marks = styles.marks(index, len(rows), largest=14)
        values = [_marked(at[index]) for at in cells.values()]
        ax.plot(list(cells), values, ls="", label=canvas.label(row["method"]), zorder=3, **marks)
        for (name, style), curve in _bounds(row, grid).items():
            ax.plot(grid, curve, style, lw=1, color=marks["color"])
            drawn.add((name, style))
    for name, style in sorted(drawn, reverse=True):
        ax.plot([], [], style, color="k", lw=1, label=name)
    _draw_proved(ax, [(epsilon, cell) for epsilon, at in cells.items() for cell in at])
    _finish(ax, "ε", rows)
    if any(cell.get("better_than") for at in cells.values() for cell in at):
        _draw_ranks(ax, {epsilon: _ranks(at) for epsilon, at in cells.items()})
    return ax


def _ranks(cells: list[dict[str, Any]]) -> list[float]:
    """Ranks from 1, such that a lower one is proved better. A method with no proof has NaN."""
    beaten = {c["method"]: set(c.get("better_than") or ()) for c in cells if c.get("upper")}
    order = sorted(beaten, key=lambda name: -len(beaten[name]))
    ranks, rank = {}, 1
    for i, name in enumerate(order):
        if all(beaten[better] >= {*order[i:]} for better in order[:i]):
            rank = i + 1
        ranks[name] = rank
    return [ranks.get(cell["method"], np.nan) for cell in cells]


def _draw_ranks(ax: Axes, ranks: dict[float, list[float]]) -> None:
    by_method = np.array(list(ranks.values())).T
    count = len(by_method)
    share, (low, high) = min(0.04 + 0.05 * count, 0.4), ax.get_ylim()
    for minor in (False, True):  # no ticks beside the strip
        ax.set_yticks([y for y in ax.get_yticks(minor=minor) if low <= y <= high], minor=minor)
    ax.set_ylim(low, low * (high / low) ** (1 / (1 - share)))
    strip = ax.inset_axes((0, 1 - share, 1, share), sharex=ax, facecolor="0.96")
    for index, own in enumerate(by_method):
        strip.plot(list(ranks), own, ls="", **styles.marks(index, count, largest=9))
    strip.set(ylim=(0.3, count + 0.7), yticks=range(1, count + 1, 1 + count // 8))
    strip.set_ylabel("proved\nrank", size=8)
    strip.yaxis.set_label_position("right")
    strip.yaxis.tick_right()
    strip.tick_params(which="both", bottom=False, labelbottom=False, labelsize=7)


def _bounds(row: dict[str, Any], grid: Any) -> dict[tuple[str, str], list[float]]:
    """What ρ says of an optimal method. No sharp bound is known for γ < 1."""
    N, rho, gamma = row.get("N"), row.get("rho"), row.get("gamma")
    if N is None or rho is None or gamma is None:
        return {}
    gamma = float(gamma)
    sharp = {("sharp bound", "-"): [sharp_bound(N, rho, e) for e in grid]} if gamma == 1 else {}
    return sharp | {("linear bound", ":"): [linear_bound(N, rho, e, gamma=gamma) for e in grid]}


def plot_rates(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """From a table of `rates`: the worst case against N on log-log axes, with the optimal rate."""
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    table = tables.with_class(table) if isinstance(table, pd.DataFrame) else pd.DataFrame()
    if not (tables.is_rates(table) and len(table)):
        raise InputError("This plot needs a table from rates(methods, up_to).")
    ax, rows = canvas.axes(ax, height=5), tables.records(table.sort_values("N"))
    names = list(dict.fromkeys(table["method"]))
    for index, name in enumerate(names):
        own = [row for row in rows if row["method"] == name]
        sizes = np.array([row["N"] for row in own])
        values = [_marked(row) for row in own]
        marks = styles.marks(index, len(names), largest=9)
        ax.plot(sizes, values, ls=styles.line(index), lw=1, label=canvas.label(name), **marks)
    for gamma in dict.fromkeys(row.get("gamma") for row in rows):
        rates = {row["N"]: row["optimal_rate"] for row in rows if row.get("gamma") == gamma}
        label = "optimal rate " + ("4/N²" if gamma == 1 else "τ")
        label += " at ε = 0" * any(row["epsilon"] for row in rows)
        ax.plot(list(rates), list(rates.values()), color="0.8", lw=5, zorder=1, label=label)
    _draw_proved(ax, [(row["N"], row) for row in rows])
    _finish(ax, "evaluations N", rows)
    ax.xaxis.set_major_locator(LogLocator(2))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    return ax


def _size(bound: Fraction) -> float:
    """A bound may be beyond floats, and is then off the picture."""
    return float(numbers.approximate(bound))


def _marked(cell: dict[str, Any]) -> float:
    """Where a marker goes: on the SDP's value, or without one on the proved upper bound."""
    if cell["worst_case"] is not None:
        return float(cell["worst_case"])
    return np.nan if cell.get("upper") is None else _size(cell["upper"])


def _draw_proved(ax: Axes, cells: list[tuple[float, dict[str, Any]]]) -> None:
    """Each proved interval as a bar. Its ends mostly meet in one dash."""
    found = [
        (x, _size(cell["lower"]), _size(cell["upper"]))
        for x, cell in cells
        if cell.get("lower") is not None and cell.get("upper") is not None
    ]
    if found:
        x, lower, upper = zip(*found, strict=True)
        ax.vlines(x, lower, upper, "k", lw=0.8, zorder=4)
        ax.plot([*x, *x], [*lower, *upper], "k_", ms=3, zorder=4, label="proved bounds")


def _finish(ax: Axes, xlabel: str, rows: list[dict[str, Any]]) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    setting = [
        f"{symbol} = {tables.class_text(rows[0][key])}"
        for symbol, key in (("γ", "gamma"), ("ε", "epsilon"))
        if len({row.get(key) for row in rows} - {None}) == 1 and key in rows[0]
    ]
    if not any(np.isfinite(np.asarray(line.get_ydata(), float)).any() for line in ax.lines):
        ax.set(xlim=(1e-4, 1), ylim=(1e-2, 1))  # all is inconclusive, and logarithms need a range
    ax.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=_WORST_CASE, title=", ".join(setting))
    low, high = ax.get_ylim()
    if high < 200 * low:  # powers of ten would be too few labels
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.yaxis.set_minor_formatter(NullFormatter())
    styles.legend(ax)
