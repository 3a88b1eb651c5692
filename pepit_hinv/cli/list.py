"""`pepit-hinv list`."""

import json
from typing import Annotated

import typer

from pepit_hinv import limits, plots
from pepit_hinv.cli.options import Basic, Gamma, Json, Plot, SelfDual, Size
from pepit_hinv.display import brief
from pepit_hinv.errors import TooLargeError
from pepit_hinv.plots import canvas
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.enumeration import Diagrams


def command(
    size: Size,
    basic: Basic = False,
    self_dual: SelfDual = False,
    count: Annotated[bool, typer.Option("--count", help="Print only how many.")] = False,
    gamma: Gamma = "1",
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Print the names of the vertices, in lexicographic order."""
    diagrams, checked = Diagrams(size, basic, self_dual), classes.checked_gamma(gamma)
    names = (classes.named_in_class(diagram.name, checked) for diagram in diagrams)
    if plot:
        canvas.check_picture_path(plot)
        side = 2 + 1.7 * min(diagrams.count, limits.MAX_GALLERY) ** 0.5
        with canvas.saved_figure(plot, side, 0.65 * side) as figure:
            plots.plot_gallery(
                size, figure.add_subplot(), basic=basic, self_dual=self_dual, gamma=checked
            )
    if count:
        print(numbers.to_text(diagrams.count))
    elif diagrams.count > limits.MAX_LISTED:
        raise TooLargeError(
            f"That is {brief.count(diagrams.count)} vertices, above the limit of "
            f"{limits.MAX_LISTED:,} for a list. Use --count, or pepit_hinv.vertices, which is lazy."
        )
    elif as_json:
        print("[", end="")
        for i, name in enumerate(names):
            print(", " * (i > 0) + json.dumps(name), end="")
        print("]")
    else:
        for name in names:
            print(name)
