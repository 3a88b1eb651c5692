"""`pepit-hinv list`."""

import json
import math
from collections.abc import Iterable
from typing import Annotated

import typer

from pepit_hinv import limits, plots
from pepit_hinv.cli.options import Basic, Gamma, Json, Plot, SelfDual, Size
from pepit_hinv.display import brief
from pepit_hinv.errors import TooLargeError
from pepit_hinv.plots import canvas
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.enumeration import Diagrams

_MARGIN_INCHES = 2
_COLUMN_INCHES = 1.7
_ASPECT = 0.65


def command(
    size: Size,
    basic: Basic = False,
    self_dual: SelfDual = False,
    count: Annotated[bool, typer.Option("--count", help="Print only how many.")] = False,
    gamma: Gamma = "1",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Print the names of the vertices, in lexicographic order.

    \b
    Example:
      pepit-hinv list 4 --basic
    """
    diagrams = Diagrams(size, basic, self_dual)
    checked = classes.checked_gamma(gamma)
    if plot:
        canvas.check_picture_path(plot)
        columns = math.sqrt(min(diagrams.count, limits.MAX_GALLERY))
        width = _MARGIN_INCHES + _COLUMN_INCHES * columns
        with canvas.saved_figure(plot, width, _ASPECT * width) as figure:
            plots.plot_gallery(
                size, figure.add_subplot(), basic=basic, self_dual=self_dual, gamma=checked
            )
    if count:
        print(numbers.to_text(diagrams.count))
        return
    if diagrams.count > limits.MAX_LISTED:
        raise TooLargeError(
            f"That is {brief.count(diagrams.count)} vertices, above the limit of "
            f"{limits.MAX_LISTED:,} for a list. Use --count, or pepit_hinv.vertices, which is lazy."
        )
    names = (classes.named_in_class(diagram.name, checked) for diagram in diagrams)
    if as_json:
        _print_json_list(names)
    else:
        for name in names:
            print(name)


def _print_json_list(names: Iterable[str]) -> None:
    """Print one name at a time, as there may be millions."""
    print("[", end="")
    separator = ""
    for name in names:
        print(separator + json.dumps(name), end="")
        separator = ", "
    print("]")
