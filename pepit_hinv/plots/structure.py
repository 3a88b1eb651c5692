"""What a method looks like: its arcs and its matrix."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv import limits
from pepit_hinv.display import brief
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.plots import canvas
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.numbers import Array, Number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

_ANGLES = np.linspace(0, np.pi, 49)
_MOST_SIGNED = 32
_MOST_DECADES = 200  # the ends of a colour scale must have a ratio that is a float


def _arc(left: float, right: float, base: float = 0) -> Array:
    radius = (right - left) / 2
    return np.column_stack([left + radius * (1 - np.cos(_ANGLES)), base + radius * np.sin(_ANGLES)])


def _rho(method: Method) -> str:
    return f"ρ = {brief.number(method.rho, most=9)}".replace("= ≈", "≈ ")


def _in_class(gamma: Number) -> str:
    return "" if gamma == 1 else f",  γ = {brief.number(gamma)}"


def plot_diagram(method: MethodLike, ax: Axes | None = None) -> Axes:
    """An arc for each certificate, as thick as it is large and red and dashed if negative.

    The checkpoints are the filled nodes.
    """
    from matplotlib.collections import LineCollection

    method = get_method(method)
    N, weights = method.N, method.certificates
    limits.require_size(N, limits.MAX_DENSE_N, "a picture")
    if weights is None:
        raise InputError(f"{method.name} is not invariant, so it has no diagram. Plot its matrix.")
    ax = canvas.axes(ax, height=3.4)
    largest = max((max(w, -w) for w in weights.values()), default=1)
    scale = 1 if N <= 64 else 0.7
    arcs = LineCollection(
        [_arc(j, k) for k, j in weights],
        linewidths=[scale * (0.7 + 2.8 * abs(float(w / largest))) for w in weights.values()],
        colors=["tab:blue" if w > 0 else "tab:red" for w in weights.values()],
        linestyles=["-" if w > 0 else "--" for w in weights.values()],
    )
    ax.add_collection(arcs)
    if len(weights) <= 16:
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5, "alpha": 0.9}
        for (k, j), weight in weights.items():
            text = brief.number(weight, most=7) if N <= 10 else numbers.digits(weight, 3)
            text = text.replace("-", "−")
            ax.text((j + k) / 2, (k - j) / 2, text, ha="center", va="center", size=8, bbox=box)
    size = min(36, 1200 / N)
    if N <= 128:
        ax.scatter(range(1, N + 1), np.zeros(N), size, "white", edgecolors="black", zorder=3)
    marked = method.checkpoints
    ax.scatter(marked, np.zeros(len(marked)), max(size, 6), "black", zorder=4)
    height = max((k - j for k, j in weights), default=1) / 2
    ax.set(xlim=(0.5 - N / 100, N + 0.5 + N / 100), ylim=(-0.06 * height, 1.1 * height), yticks=[])
    if N <= 20:
        ax.set_xticks(range(1, N + 1))
    ax.spines[:].set_visible(False)
    said = "" if "gamma=" in method.name else _in_class(method.gamma)
    rho = "" if method.rho is None else f",  {_rho(method)}"
    ax.set_title(canvas.label(method.name) + said + rho)
    return ax


def plot_matrix(method: MethodLike, ax: Axes | None = None) -> Axes:
    """A heat map of H, on a scale that is logarithmic away from zero. Zeros are grey.

    Up to N=32 each nonzero entry shows its sign, which greyscale would lose.
    """
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    method = get_method(method)
    (H, signs), edge = _entries(method), max(method.N, 2) - 0.5
    norm, ticks = _scale(np.abs(H[H != 0]) if H.any() else np.ones(1))
    ax = canvas.axes(ax, 5.2)
    image = ax.imshow(
        np.ma.masked_array(H, signs == 0),
        cmap=colormaps["RdBu_r"].with_extremes(bad="0.82"),
        norm=norm,
        extent=(0.5, edge, edge, 0.5),
        interpolation="nearest" if method.N <= 256 else "antialiased",
    )
    if method.N <= _MOST_SIGNED:
        for sign, marker in ((1, "+"), (-1, "_")):
            k, j = np.nonzero(signs == sign)
            dark = abs(np.asarray(image.norm(H[k, j])) - 0.5) > 0.3
            colors = np.where(dark, "white", "black").tolist()
            ax.scatter(j + 1, k + 1, min(30, 400 / method.N), colors, marker=marker, linewidths=0.8)
    ax.figure.colorbar(image, ax=ax, shrink=0.85, ticks=ticks).minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    ax.set(title=f"H of {canvas.label(method.name)}", xlabel="j", ylabel="k")
    return ax


def _entries(method: Method) -> tuple[Array, Array]:
    """H and its signs. A crossing vertex's floats have rounding errors in place of zeros."""
    if method.N == 1:
        return np.zeros((1, 1)), np.zeros((1, 1))
    H, scheme = method.H, scheme_of(method)
    if scheme.is_exact and method.N <= _MOST_SIGNED:
        with suppress(TooLargeError):
            return scheme.rationals.astype(float), np.sign(scheme.rationals).astype(int)
    # A contraction's true entries may be far smaller than such errors.
    if method.gamma == 1:
        H = np.where(np.abs(H) <= 1e-14 * np.abs(H).max(), 0, H)
    return H, np.sign(H)


def _scale(sizes: Array) -> tuple[Normalize, list[float]]:
    """Colours for entries of these sizes, and at most nine ticks, none of them close together."""
    from matplotlib.colors import SymLogNorm

    top = math.floor(math.log10(largest := sizes.max()))
    decades = min(top - math.floor(math.log10(np.quantile(sizes, 0.1))), _MOST_DECADES)
    step = decades // 4 + 1
    powers = [10.0**power for power in range(top, top - decades - 1, -step)]
    norm = SymLogNorm(10.0 ** (top - decades), step, vmin=-largest, vmax=largest)
    return norm, sorted([0, *powers, *(-power for power in powers)])


def plot_gallery(
    N: int,
    ax: Axes | None = None,
    *,
    basic: bool = False,
    self_dual: bool = False,
    gamma: Number | str = 1,
) -> Axes:
    """Every vertex's diagram with its arcs and ρ: solid if basic, dashed if crossing."""
    from matplotlib.collections import LineCollection

    diagrams, checked = Diagrams(N, basic, self_dual), classes.checked_gamma(gamma)
    if diagrams.count > limits.MAX_GALLERY:
        raise TooLargeError(
            f"A gallery holds {limits.MAX_GALLERY} diagrams, and these are "
            f"{brief.count(diagrams.count)}. Take a smaller N, or only the basic ones."
        )
    if not diagrams.count:
        raise InputError(f"There is nothing to draw: no vertex is self-dual at the odd N={N}.")
    columns = math.ceil(math.sqrt(diagrams.count * 1.3))
    rows, width, height = -(-diagrams.count // columns), N + 0.6, 0.8 * N
    ax = canvas.axes(ax, 1.7 * columns, 1.25 * rows + 0.4)
    for index, diagram in enumerate(diagrams):
        x, y = index % columns * width, -(index // columns) * height
        arcs = [_arc(x + j, x + k, y) for j, k in enumerate(diagram.arcs, 1)]
        color, line = ("C0", "-") if diagram.is_basic else ("C1", "--")
        ax.add_collection(LineCollection(arcs, colors=color, linestyles=line))
        ax.plot(x + np.arange(1, N + 1), np.full(N, y), "k.", markersize=4)
        ax.text(
            x + (N + 1) / 2, y - N / 20, _caption(diagram, checked), ha="center", va="top", size=7
        )
    ax.set(xlim=(0, columns * width + 0.4), ylim=(-(rows - 0.65) * height, N / 2), aspect="equal")
    kind = "self-dual" if self_dual else "basic" if basic else "dashed where arcs cross"
    ax.set_title(f"N = {N}{_in_class(checked)}: {kind}", size=10)
    ax.set_axis_off()
    return ax


def _caption(diagram: Diagram, gamma: Number) -> str:
    return f"{diagram.name.partition(':')[2]}\n{_rho(vertex(diagram, gamma))}"
