"""Figures to draw on and to save. Matplotlib is imported only when it is used."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from pepit_hinv.display import brief, labels, writing
from pepit_hinv.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")
_DOTS_PER_INCH = 150
_LONGEST_LABEL = 44
#: Matplotlib's number for TrueType fonts. Its default is Type 3, which many publishers refuse.
_TRUETYPE = 42


def axes(ax: Axes | None, width: float = 6.4, height: float = 4.2) -> Axes:
    """Return the caller's axes, or else those of a new figure with this size in inches."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()


def label(name: object) -> str:
    """Return a user's name as Matplotlib must get it. Only a `Math` is read as mathematics."""
    if isinstance(name, labels.Math):
        _check_formulas(name)
        text = str(name)
    else:
        text = brief.name(str(name), most=_LONGEST_LABEL).replace("$", r"\$")
    if text.startswith("_"):  # a legend would leave it out
        return " " + text
    return text


def _check_formulas(name: labels.Math) -> None:
    """Matplotlib itself would fail only when the figure is shown or saved."""
    from matplotlib import rcParams
    from matplotlib.mathtext import MathTextParser

    if rcParams["text.usetex"]:
        return
    try:
        MathTextParser("path").parse(str(name))
    except ValueError as error:
        cause = str(error).strip().splitlines()[-1]
        raise InputError(f"Matplotlib cannot typeset the label {name}: {cause}") from None


def check_picture_path(path: Path) -> None:
    """Raise `InputError` unless a picture of a known kind can be written to this path."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(_SUFFIXES)}.")
    writing.check_writable(path)


def save(picture: Axes | Figure, path: str | os.PathLike[str]) -> None:
    """Save a plot as the command line does, with no Type 3 fonts in a PDF or an EPS file.

    Many publishers refuse Type 3 fonts, which Matplotlib's own ``savefig`` embeds by default. This
    function embeds TrueType fonts, and leaves your ``rcParams`` as they were.

    Parameters
    ----------
    picture : matplotlib.axes.Axes or matplotlib.figure.Figure
        What a function of ``ph.plots`` returned, or a figure. The whole figure is saved.
    path : str or path
        The file. Its name ends in .pdf, .eps, .svg, .png, .jpg or .jpeg.

    Raises
    ------
    InputError
        If ``picture`` is neither of the two, the name has another ending, or the file cannot be
        written.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "diagram.pdf")
    ...     ph.plots.save(ph.plots.plot_diagram("ohm:4"), path)
    ...     b"/Type3" in path.read_bytes()
    False
    """
    from matplotlib import rc_context
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    figure = picture.figure.figure if isinstance(picture, Axes) else picture
    if not isinstance(figure, Figure) or not isinstance(path, str | os.PathLike):
        raise InputError("save takes the axes of a plot, or a figure, and then the file's path.")
    file = Path(path)
    check_picture_path(file)
    content = io.BytesIO()
    with rc_context({"pdf.fonttype": _TRUETYPE, "ps.fonttype": _TRUETYPE}):
        figure.savefig(content, format=file.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    writing.write_bytes(file, content.getvalue())


@contextmanager
def saved_figure(path: Path, width: float, height: float) -> Iterator[Figure]:
    """Yield a figure of this size in inches, which needs no screen, and save it afterwards."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    yield figure
    save(figure, path)
