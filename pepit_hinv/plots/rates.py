"""A table of `rates`: the worst case against N."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pepit_hinv.display.contents import Contents, RecordedQuestion, Result
from pepit_hinv.display.record import exact_text
from pepit_hinv.errors import InputError
from pepit_hinv.measures import RESIDUAL
from pepit_hinv.plots import canvas, studies, styles

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_rates(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw each method's worst case against N, on logarithmic axes.

    A broad grey line is the optimal rate at ε = 0. At ε > 0, a darker one is the least worst case
    of any method, where that is known. Where the SDP is inconclusive, the marker is on the proved
    upper bound.

    Parameters
    ----------
    table : pandas.DataFrame
        What `rates` returned, or some of its rows.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the table is not from `rates`, or is empty.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ax = ph.plots.plot_rates(ph.rates(["ohm:N", "km:N"], up_to=4))
    >>> ax.get_ylabel()
    'worst case of ‖y − Ty‖², for R = 1'
    """
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    contents = Contents(table if isinstance(table, pd.DataFrame) else pd.DataFrame())
    if not (contents.has_rates and contents.rows):
        raise InputError("This plot needs a table from rates(methods, up_to).")
    ax = canvas.axes(ax, studies.WIDTH, studies.HEIGHT)
    names = list(dict.fromkeys(row["method"] for row in contents.rows))
    results = sorted((own[0] for own in contents.results), key=lambda result: result.row["N"])
    for index, name in enumerate(names):
        own = [result for result in results if result.method == name]
        ax.plot(
            [result.row["N"] for result in own],
            [studies.marked_value(result) for result in own],
            ls=styles.line(index),
            lw=1,
            label=canvas.label(name),
            **styles.marks(index, len(names), largest=9),
        )
    _draw_optimal_rates(ax, results)
    _draw_least(ax, results)
    studies.draw_proved(ax, [(result.row["N"], result) for result in results])
    studies.finish_log_log(ax, "evaluations N", contents)
    ax.xaxis.set_major_locator(LogLocator(2))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    return ax


def _draw_optimal_rates(ax: Axes, results: list[Result]) -> None:
    """One curve for each γ and measure, of which a joined table may have several."""
    curves: dict[RecordedQuestion, dict[int, float]] = {}
    for result in results:
        any_epsilon = result.setting._replace(epsilon=None)
        curves.setdefault(any_epsilon, {})[result.row["N"]] = result.row["optimal_rate"]
    is_perturbed = any(result.setting.epsilon for result in results)
    for setting, curve in curves.items():
        is_the_papers = setting.gamma == 1 and setting.measure == RESIDUAL
        label = "optimal rate 4/N²" if is_the_papers else "optimal rate τ"
        if is_perturbed:
            label += " at ε = 0"
        ax.plot(list(curve), list(curve.values()), color="0.8", lw=5, zorder=1, label=label)


def _draw_least(ax: Axes, results: list[Result]) -> None:
    """At ε = 0 the least worst case is the optimal rate, which is drawn already."""
    curves: dict[RecordedQuestion, dict[int, float]] = {}
    for result in results:
        if result.setting.epsilon and result.values.get("least") is not None:
            curves.setdefault(result.setting, {})[result.row["N"]] = result.values["least"]
    for setting, curve in curves.items():
        label = studies.LEAST_LABEL
        if len(curves) > 1 and setting.epsilon is not None:
            label += f" at ε = {exact_text(setting.epsilon)}"
        ax.plot(list(curve), list(curve.values()), color="0.55", lw=3, zorder=1.1, label=label)
