"""How methods behave: against their checkpoints, and along a run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.plots import canvas, styles
from pepit_hinv.running.results import Run
from pepit_hinv.theory import classes
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.gluing import vertex_certificates
from pepit_hinv.theory.robustness import linear_bound, sharp_bound

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most guarantees that are marked for one run. More would hide the curves.
_MOST_GUARANTEES = 64
#: A curve is jagged if it more than doubles at more steps than this.
_MOST_JUMPS = 20
#: A rate is drawn down to this times the least residual. A contraction's rate falls far below
#: where rounding stops a run, and would take up the whole axis.
_LEAST_RATE = 1e-8
#: How far the two kinds of vertex are drawn to either side of their number of checkpoints.
_SIDESTEP = 0.07


def plot_tradeoff(N: int, ax: Axes | None = None) -> Axes:
    """Plot ρ against the number of checkpoints, for every vertex with N evaluations.

    Parameters
    ----------
    N : int
        The number of evaluations. There are (N − 1)! vertices.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If N is not a positive whole number.
    TooLargeError
        If there are too many vertices to draw.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> from matplotlib.figure import Figure
    >>> ph.plots.plot_tradeoff(5, Figure().add_subplot()).get_title()
    'All 24 vertices at N = 5'
    """
    diagrams = Diagrams(N)
    limits.require_size(N, limits.MAX_TRADEOFF_N, "a plot of every vertex")
    ax = canvas.axes(ax)
    basic: list[tuple[float, float]] = []
    crossing: list[tuple[float, float]] = []
    for diagram in diagrams:
        rho = sum(vertex_certificates(diagram, exact=False).values())
        if diagram.is_basic:
            basic.append((len(diagram.checkpoints) - _SIDESTEP, rho))
        else:
            crossing.append((len(diagram.checkpoints) + _SIDESTEP, rho))
    for points, name, marker in ((basic, "basic", "o"), (crossing, "crossing", "x")):
        counts, rhos = np.reshape(points, (-1, 2)).T
        ax.scatter(counts, rhos, s=14, marker=marker, alpha=0.6, label=name)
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
    """Plot each run's squared residuals against the evaluations of T.

    Parameters
    ----------
    runs : Run, iterable of Run, or dict
        What `run` returned. A dict's keys are the labels. They are drawn as plain text, unless
        they are `Math`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure.
    R : float, optional
        The distance ‖y_0 − y⋆‖, in the norm of the runs. With it, each run that did not restart
        gets the optimal rate of its class, which is 4R²/c² at γ = 1, and a hollow marker at each
        of its guarantees, if it has at most 64.
    epsilon : float
        By how much T may violate its class. If it is positive, a run's one guarantee is the
        bound on its last iterate.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If anything in ``runs`` is not a `Run`.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> from matplotlib.figure import Figure
    >>> result = ph.run("fsdm:16", ph.operators.signed_shift, [0.25] * 16)
    >>> ax = ph.plots.plot_residuals({"FSDM": result}, Figure().add_subplot(), R=1)
    >>> ax.get_legend_handles_labels()[1]
    ['FSDM', '4R²/c²', 'hollow: guarantee']
    """
    labelled = _labelled(runs)
    ax = canvas.axes(ax, height=5)
    has_guarantees = False
    for index, (label, run) in enumerate(labelled):
        _draw_run(ax, run, label, index, len(labelled))
        if R is None or run.restarts:
            continue
        guarantees = _guarantees(run, R, epsilon)
        if 0 < len(guarantees) <= _MOST_GUARANTEES:
            marks = styles.marks(index, len(labelled), largest=9)
            ax.plot(list(guarantees), list(guarantees.values()), ls="", **marks)
            has_guarantees = True
    if R is not None:
        unbroken = [run for _, run in labelled if not run.restarts]
        _draw_rates(ax, unbroken, R, remark=" at ε = 0" if epsilon else "")
    if has_guarantees:
        ax.plot([], [], "ko", ms=7, mfc="none", label="hollow: guarantee")
    ax.set(xlabel="evaluations c", ylabel="‖y − Ty‖²")
    styles.legend(ax)
    return ax


def _labelled(given: Iterable[Run] | Mapping[str, Run]) -> list[tuple[str, Run]]:
    """Each run with its label: its key in a dict, or else its method's name."""
    if isinstance(given, Mapping):
        return [(canvas.label(key), _checked(run)) for key, run in given.items()]
    runs = given if isinstance(given, Iterable) else [given]
    labelled = []
    for run in map(_checked, runs):
        label = canvas.label(run.method.name)
        if run.restarts:
            label += ", restarted"
        labelled.append((label, run))
    return labelled


def _checked(run: object) -> Run:
    if not isinstance(run, Run):
        raise InputError("This plot needs what run(method, T, y0) returns: one, a list or a dict.")
    return run


def _draw_run(ax: Axes, run: Run, label: str, index: int, count: int) -> None:
    residuals = run.residuals
    # Each curve gets about eight markers, at other counts than the other curves.
    spacing = max(1, len(residuals) // 8)
    first_marked = spacing * index // count
    style = styles.marks(index)
    style |= {"markevery": (first_marked, spacing), "markersize": 5, "mew": 0.5}
    style |= {"markerfacecolor": style["color"], "markeredgecolor": "k", "ls": styles.line(index)}
    # A jagged curve fills an area, so it is drawn thin and behind the others.
    jumps = np.count_nonzero(residuals[1:] / 2 > residuals[:-1])
    style |= {"lw": 0.5, "zorder": 1.5} if jumps > _MOST_JUMPS else {"lw": 1.5}
    ax.semilogy(np.arange(1, len(residuals) + 1), residuals, label=label, **style)


def _guarantees(run: Run, R: float, epsilon: float) -> dict[int, float]:
    """The bound on the squared residual after each count of evaluations that has one."""
    if not epsilon:
        return {c: guarantee * R**2 for c, guarantee in run.checkpoints.items()}
    N, gamma = run.method.N, run.method.gamma
    if len(run.residuals) < N:
        return {}
    rho = run.method.rho
    if rho is None:
        return {}
    if gamma == 1:
        return {N: sharp_bound(N, rho, epsilon, R)}
    return {N: float(linear_bound(N, rho, epsilon, R, float(gamma)))}


def _draw_rates(ax: Axes, runs: list[Run], R: float, remark: str) -> None:
    """Draw the optimal rate of each class among the runs. `remark` ends its label."""
    by_class: dict[float, list[Run]] = {}
    for run in runs:
        by_class.setdefault(float(run.method.gamma), []).append(run)
    for index, (gamma, members) in enumerate(by_class.items()):
        longest = max(len(run.residuals) for run in members)
        # The rate bends most at the start, so half of the points are spaced geometrically.
        points = np.concatenate([np.geomspace(1, longest, 200), np.linspace(1, longest, 200)])
        counts = np.unique(points.round())
        rates = R**2 * np.array([classes.optimal_rate(int(c), gamma) for c in counts], dtype=float)
        residuals = np.concatenate([run.residuals for run in members])
        least_residual = residuals[residuals > 0].min(initial=rates[0])
        visible = rates > _LEAST_RATE * least_residual
        label = "4R²/c²" if gamma == 1 else f"τR² at γ = {gamma:g}"
        style = {"color": "0.75", "lw": 2.5, "ls": styles.line(index), "zorder": 1}
        ax.semilogy(counts[visible], rates[visible], label=label + remark, **style)
