"""The course of a tuning."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import measures
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, styles
from pepit_hinv.theory import numbers
from pepit_hinv.tuning.result import Tuning

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Trial points are shown up to this factor above the start. A wild one would flatten the rest.
_HEADROOM = 2.0
#: Values that span more than this factor get a logarithmic axis.
_WIDE_RANGE = 10.0


def plot_tuning(found: Tuning, ax: Axes | None = None) -> Axes:
    """Plot the worst case against the number of solves, as a tuning went.

    Each trial point is a dot, and the best so far is a line. A dashed line is the least worst case
    of any method, where that is known.

    Parameters
    ----------
    found : Tuning
        The result of ``tune``.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default they are those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes.

    Raises
    ------
    InputError
        If ``found`` is not a result of ``tune``.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.plots.plot_tuning(ph.tune(ph.mann, {"steps": [0.3, 0.3]})).get_xlabel()
    'solves'
    """
    if not isinstance(found, Tuning):
        raise InputError(f"plot_tuning takes the result of tune, not {type(found).__name__}.")
    from matplotlib.ticker import MaxNLocator

    ax = canvas.axes(ax)
    values = np.array(found.history, dtype=float)  # a failed solve becomes NaN
    solves = np.arange(1, len(values) + 1)
    shown = values <= _HEADROOM * found.start
    ax.plot(solves[shown], values[shown], ".", color="0.6", label="trial point")
    best = np.fmin.accumulate(values)
    ax.step(solves, best, where="post", color="C0", label=f"best so far: {found.worst_case:.6g}")
    if found.least:
        label = f"least of any method: {found.least:.6g}"
        ax.axhline(found.least, color="black", linestyle="--", linewidth=1, label=label, zorder=1)
    if found.start > _WIDE_RANGE * (found.least or found.worst_case):
        ax.set_yscale("log")

    proof = found.proof
    gamma, epsilon = numbers.digits(proof.gamma, 6), numbers.digits(proof.epsilon, 6)
    ax.set_title(f"Tuning at N = {proof.N}, γ = {gamma}, ε = {epsilon}")
    ax.set_xlabel("solves")
    ax.set_ylabel(f"worst case of {measures.named(proof.measure).formula}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    styles.legend(ax)
    return ax
