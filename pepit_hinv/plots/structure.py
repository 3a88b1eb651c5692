"""What a method looks like: its arcs, and from `heat_map` its matrix."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import limits
from pepit_hinv.display import brief
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.plots import canvas
from pepit_hinv.plots.heat_map import plot_matrix
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.numbers import Array, Number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_diagram", "plot_gallery", "plot_matrix"]

_ANGLES = np.linspace(0, np.pi, 49)
#: What a diagram still shows at each size: a number on each arc, fractions for those, a tick at
#: each node, thick arcs, and a dot for each node that is no checkpoint.
_MOST_LABELLED_ARCS = 16
_MOST_NODES_WITH_FRACTIONS = 10
_MOST_NODES_WITH_TICKS = 20
_MOST_NODES_WITH_THICK_ARCS = 64
_MOST_NODES_WITH_DOTS = 128
#: A gallery has this many times as many columns as rows.
_GALLERY_SHAPE = 1.3


def plot_diagram(method: MethodLike, ax: Axes | None = None) -> Axes:
    """Draw a method's arc diagram.

    Each certificate is an arc between two nodes. The arc is thicker the larger the certificate is,
    and red and dashed if it is negative. The checkpoints are the filled nodes.

    Parameters
    ----------
    method : Method, str, path or Diagram
        Anything that `get_method` takes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If H is not invariant, so that it has no certificates.
    TooLargeError
        If N is above 8192.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.plots.plot_diagram("vertex:3,4,4").get_title()
    'vertex:3,4,4,  ρ = 61/18'
    """
    method = get_method(method)
    N = method.N
    limits.require_size(N, limits.MAX_DENSE_N, "a picture")
    certificates = method.certificates
    if certificates is None:
        raise InputError(f"{method.name} is not invariant, so it has no diagram. Plot its matrix.")
    ax = canvas.axes(ax, height=3.4)
    _draw_arcs(ax, N, certificates)
    if len(certificates) <= _MOST_LABELLED_ARCS:
        _label_arcs(ax, N, certificates)
    _draw_nodes(ax, N, method.checkpoints)
    height = max((k - j for k, j in certificates), default=1) / 2
    margin = 0.5 + N / 100
    ax.set(xlim=(1 - margin, N + margin), ylim=(-0.06 * height, 1.1 * height), yticks=[])
    if N <= _MOST_NODES_WITH_TICKS:
        ax.set_xticks(range(1, N + 1))
    ax.spines[:].set_visible(False)
    title = canvas.label(method.name)
    if "gamma=" not in method.name:
        title += _class_text(method.gamma)
    if method.rho is not None:
        title += f",  {_rho_text(method)}"
    ax.set_title(title)
    return ax


def _draw_arcs(ax: Axes, N: int, certificates: Mapping[tuple[int, int], Number]) -> None:
    from matplotlib.collections import LineCollection

    values = list(certificates.values())
    largest = max((max(value, -value) for value in values), default=1)
    thickness = 1 if N <= _MOST_NODES_WITH_THICK_ARCS else 0.7
    arcs = LineCollection(
        [_arc(j, k) for k, j in certificates],
        linewidths=[thickness * (0.7 + 2.8 * abs(float(value / largest))) for value in values],
        colors=["tab:blue" if value > 0 else "tab:red" for value in values],
        linestyles=["-" if value > 0 else "--" for value in values],
    )
    ax.add_collection(arcs)


def _label_arcs(ax: Axes, N: int, certificates: Mapping[tuple[int, int], Number]) -> None:
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5, "alpha": 0.9}
    for (k, j), value in certificates.items():
        if N <= _MOST_NODES_WITH_FRACTIONS:
            text = brief.number(value, most=7)
        else:
            text = numbers.digits(value, 3)
        text = text.replace("-", "−")
        ax.text((j + k) / 2, (k - j) / 2, text, ha="center", va="center", size=8, bbox=box)


def _draw_nodes(ax: Axes, N: int, checkpoints: list[int]) -> None:
    area = min(36, 1200 / N)
    if N <= _MOST_NODES_WITH_DOTS:
        ax.scatter(range(1, N + 1), np.zeros(N), area, "white", edgecolors="black", zorder=3)
    ax.scatter(checkpoints, np.zeros(len(checkpoints)), max(area, 6), "black", zorder=4)


def plot_gallery(
    N: int,
    ax: Axes | None = None,
    *,
    basic: bool = False,
    self_dual: bool = False,
    gamma: Number | str = 1,
) -> Axes:
    """Draw the diagram of every vertex, with its arcs and its ρ as a caption.

    A diagram is dashed if two of its arcs cross.

    Parameters
    ----------
    N : int
        The number of evaluations.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.
    basic : bool, default False
        Whether to draw only the vertices whose arcs do not cross.
    self_dual : bool, default False
        Whether to draw only the vertices that are their own H-duals.
    gamma : number or str, default 1
        The class for which the vertices are built, on which ρ depends.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there is no such vertex.
    TooLargeError
        If there are more than 132.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> len(ph.plots.plot_gallery(4, basic=True).texts)
    5
    """
    diagrams = Diagrams(N, basic, self_dual)
    checked = classes.checked_gamma(gamma)
    if diagrams.count > limits.MAX_GALLERY:
        raise TooLargeError(
            f"A gallery holds {limits.MAX_GALLERY} diagrams, and these are "
            f"{brief.count(diagrams.count)}. Take a smaller N, or only the basic ones."
        )
    if not diagrams.count:
        raise InputError(f"There is nothing to draw: no vertex is self-dual at the odd N={N}.")
    columns = math.ceil(math.sqrt(diagrams.count * _GALLERY_SHAPE))
    rows = math.ceil(diagrams.count / columns)
    cell_width = N + 0.6
    cell_height = 0.8 * N
    ax = canvas.axes(ax, 1.7 * columns, 1.25 * rows + 0.4)
    for index, diagram in enumerate(diagrams):
        row, column = divmod(index, columns)
        _draw_small(ax, diagram, checked, x=column * cell_width, y=-row * cell_height)
    ax.set_xlim(0, columns * cell_width + 0.4)
    ax.set_ylim(-(rows - 0.65) * cell_height, N / 2)
    ax.set_aspect("equal")
    if self_dual:
        kind = "self-dual"
    elif basic:
        kind = "basic"
    else:
        kind = "dashed where arcs cross"
    ax.set_title(f"N = {N}{_class_text(checked)}: {kind}", size=10)
    ax.set_axis_off()
    return ax


def _draw_small(ax: Axes, diagram: Diagram, gamma: Number, x: float, y: float) -> None:
    """Draw one diagram of a gallery, with node j at (x + j, y) and a caption below."""
    from matplotlib.collections import LineCollection

    N = diagram.N
    arcs = [_arc(x + j, x + k, y) for j, k in enumerate(diagram.arcs, 1)]
    color, line = ("C0", "-") if diagram.is_basic else ("C1", "--")
    ax.add_collection(LineCollection(arcs, colors=color, linestyles=line))
    ax.plot(x + np.arange(1, N + 1), np.full(N, y), "k.", markersize=4)
    caption = ",".join(map(str, diagram.arcs)) + "\n" + _rho_text(vertex(diagram, gamma))
    ax.text(x + (N + 1) / 2, y - N / 20, caption, ha="center", va="top", size=7)


def _arc(left: float, right: float, base: float = 0) -> Array:
    """Return points on the half circle from (left, base) to (right, base)."""
    radius = (right - left) / 2
    return np.column_stack([left + radius * (1 - np.cos(_ANGLES)), base + radius * np.sin(_ANGLES)])


def _rho_text(method: Method) -> str:
    return " ".join(["ρ", *brief.equated(method.rho, most=9)])


def _class_text(gamma: Number) -> str:
    return "" if gamma == 1 else f",  γ = {brief.number(gamma)}"
