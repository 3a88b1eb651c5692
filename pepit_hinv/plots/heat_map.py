"""A method's H as a heat map."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.plots import canvas
from pepit_hinv.theory.numbers import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

_MOST_NODES_WITH_SIGNS = 32
#: Past this N an entry is smaller than a pixel, and neighbours are blended.
_MOST_NODES_WITH_SHARP_CELLS = 256
#: An entry below this share of the largest may be a float's error in place of a zero.
_ROUNDING = 1e-14
#: The scale reaches down to this quantile of the entries' sizes, so a few tiny ones are ignored.
_SMALL_QUANTILE = 0.1
#: The scale is linear if the largest entry is at most this many times a small one.
_MOST_LINEAR_RANGE = 10
#: The ends of a colour scale must have a ratio that is a float.
_MOST_DECADES = 200
_MOST_TICKS_PER_SIGN = 4


def plot_matrix(method: MethodLike, ax: Axes | None = None) -> Axes:
    """Draw a heat map of a method's H, with its zeros in grey.

    The scale is linear if the entries are of one size, within a factor of ten. Otherwise it is
    logarithmic away from zero. Up to N=32 each nonzero entry shows its sign, which greyscale would
    lose.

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
    TooLargeError
        If N is above 8192.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.plots.plot_matrix("fsdm:8").get_title()
    'H of fsdm:8'
    """
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    method = get_method(method)
    H, signs = _entries(method)
    norm, ticks = _scale(np.abs(H[H != 0]) if H.any() else np.ones(1))
    edge = len(H) + 0.5
    ax = canvas.axes(ax, 5.2)
    image = ax.imshow(
        np.ma.masked_array(H, signs == 0),
        cmap=colormaps["RdBu_r"].with_extremes(bad="0.82"),
        norm=norm,
        extent=(0.5, edge, edge, 0.5),
        interpolation="nearest" if method.N <= _MOST_NODES_WITH_SHARP_CELLS else "antialiased",
    )
    if method.N <= _MOST_NODES_WITH_SIGNS:
        area = min(30, 400 / method.N)
        for sign, marker in ((1, "+"), (-1, "_")):
            k, j = np.nonzero(signs == sign)
            is_dark = abs(np.asarray(norm(H[k, j])) - 0.5) > 0.3
            colors = np.where(is_dark, "white", "black").tolist()
            ax.scatter(j + 1, k + 1, area, colors, marker=marker, linewidths=0.8)
    ax.figure.colorbar(image, ax=ax, shrink=0.85, ticks=ticks).minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    ax.set(title=f"H of {canvas.label(method.name)}", xlabel="j", ylabel="k")
    return ax


def _entries(method: Method) -> tuple[Array, Array]:
    """Return H and its signs. A crossing vertex's floats have rounding errors in place of zeros."""
    if method.N == 1:
        return np.zeros((1, 1)), np.zeros((1, 1))
    if method.is_exact and method.N <= _MOST_NODES_WITH_SIGNS:
        with suppress(TooLargeError):
            exact = scheme_of(method).rationals
            return exact.astype(float), np.sign(exact).astype(int)
    H = method.H
    # A contraction's true entries may be far smaller than such errors.
    if method.gamma == 1:
        H = np.where(np.abs(H) <= _ROUNDING * np.abs(H).max(), 0, H)
    return H, np.sign(H)


def _scale(sizes: Array) -> tuple[Normalize, list[float] | None]:
    """Return the colours for entries of these sizes, and the ticks unless Matplotlib's will do."""
    from matplotlib.colors import Normalize, SymLogNorm

    largest = sizes.max()
    small = np.quantile(sizes, _SMALL_QUANTILE)
    if largest / _MOST_LINEAR_RANGE <= small:
        return Normalize(-largest, largest), None
    top = math.floor(math.log10(largest))
    decades = min(top - math.floor(math.log10(small)), _MOST_DECADES)
    step = decades // _MOST_TICKS_PER_SIGN + 1
    powers = [10.0**exponent for exponent in range(top, top - decades - 1, -step)]
    norm = SymLogNorm(10.0 ** (top - decades), step, vmin=-largest, vmax=largest)
    return norm, sorted([0, *powers, *(-power for power in powers)])
