"""Series that can be told apart in greyscale, and a legend that covers none of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The two lengths share no factor, so that a pair of a marker and a line does not soon repeat.
_MARKERS = "os^Dv<>pX"
_LINES = ("-", (0, (4, 1.5)), (0, (5, 1.3, 1, 1.3)), (0, (1, 1)), (0, (8, 2)))
#: The last series' marker is smaller than the first one's by this share.
_SHRINKAGE = 0.55
# What a legend's entry takes, in inches: its sample of the line, and each letter of its label.
_HANDLE_WIDTH = 0.65
_LETTER_WIDTH = 0.055
#: The points between the axes and a legend under them, which hold the ticks and the axis' label.
_LEGEND_DROP = 34


def marks(index: int, count: int = 1, largest: float = 10) -> dict[str, Any]:
    """Return the style of one series among `count`, as keywords of `plot`.

    The markers are hollow, and each is smaller than the one before, so that equal points nest.
    """
    shrinkage = _SHRINKAGE * index / max(count - 1, 2) if count > 1 else 0
    return {
        "color": f"C{index}",
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": largest * (1 - shrinkage),
        "markerfacecolor": "none",
    }


def line(index: int) -> Any:
    """Return the line style of the series with this index."""
    return _LINES[index % len(_LINES)]


def legend(ax: Axes) -> None:
    """Add a legend: under the axes if the figure's layout makes room there, and else inside."""
    from matplotlib.transforms import offset_copy

    _, texts = ax.get_legend_handles_labels()
    if not texts:
        return
    figure = ax.figure.figure  # the whole figure, if these axes are in a part of it
    if figure.get_layout_engine() is None:
        ax.legend(fontsize=8, handlelength=3)
        return
    entry_width = _HANDLE_WIDTH + _LETTER_WIDTH * max(map(len, texts))
    axes_width = ax.get_position().width * figure.get_figwidth()
    ax.legend(
        fontsize=8,
        handlelength=3,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-_LEGEND_DROP, units="points"),
        ncols=max(1, int(axes_width / entry_width)),
        frameon=False,
        labelspacing=0.7,
    )
