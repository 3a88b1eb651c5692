"""Figures to draw on and to save. Matplotlib is imported only when it is used."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from pepit_hinv.display import brief, writing
from pepit_hinv.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_KINDS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")


def axes(ax: Axes | None, width: float = 6.4, height: float = 4.2) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()


def label(name: str) -> str:
    """A user's name, which Matplotlib must not read as mathematics or as a hidden label."""
    text = brief.name(name, most=44).replace("$", r"\$")
    return " " * text.startswith("_") + text


def check_picture_path(path: Path) -> None:
    if path.suffix.lower() not in _KINDS:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(_KINDS)}.")
    writing.check_writable(path)


@contextmanager
def saved_figure(path: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure that needs no screen, and is saved at the end of the block."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    yield figure
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    writing.write_bytes(path, picture.getvalue())
