"""Series that can be told apart in greyscale, and a legend that covers none of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The lengths share no factor, so that a pair does not soon repeat.
_MARKERS = "os^Dv<>pX"
_LINES = ("-", (0, (4, 1.5)), (0, (5, 1.3, 1, 1.3)), (0, (1, 1)), (0, (8, 2)))


def marks(index: int, count: int = 1, largest: float = 10) -> dict[str, Any]:
    """Hollow markers, each smaller than the one before, so that equal points nest and all show."""
    shrink = 0.55 * index / max(count - 1, 2) if count > 1 else 0
    return {
        "color": f"C{index}",
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": largest * (1 - shrink),
        "markerfacecolor": "none",
    }


def line(index: int) -> Any:
    return _LINES[index % len(_LINES)]


def legend(ax: Axes) -> None:
    """Under the axes, if the figure's layout makes room for it there."""
    figure = ax.figure.figure  # the whole, if these axes are in a part
    if figure.get_layout_engine() is None:
        ax.legend(fontsize=8, handlelength=3)
        return
    from matplotlib.transforms import offset_copy

    longest = max(map(len, ax.get_legend_handles_labels()[1]), default=0)
    inches = ax.get_position().width * figure.get_figwidth()
    ax.legend(
        fontsize=8,
        handlelength=3,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-34, units="points"),
        ncols=max(1, int(inches / (0.65 + 0.055 * longest))),
        frameon=False,
        labelspacing=0.7,
    )
