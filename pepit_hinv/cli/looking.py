"""The commands that need no solver: show, design and list."""

import json
import re
from pathlib import Path
from typing import Annotated

import typer

from pepit_hinv import limits, plots
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Basic, Format, Json, OneMethod, Plot, SelfDual, Size, Style
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.exporting import method_text
from pepit_hinv.formats import brief
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.families import rdo
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import get_method
from pepit_hinv.plots import canvas
from pepit_hinv.theory import numbers
from pepit_hinv.theory.enumeration import Diagrams


def _present(method: Method, style: Format, plot: Path | None) -> None:
    if plot:
        canvas.check_picture_path(plot)
    about = describe(method, whole=style != Format.TEXT)
    if plot:
        if about.certificates is None:
            with canvas.saved_figure(plot, 5.4, 4.2) as figure:
                plots.plot_matrix(method, figure.add_subplot())
        else:
            with canvas.saved_figure(plot, 11, 4) as figure:
                left, right = figure.subplots(1, 2, width_ratios=[3, 2])
                plots.plot_diagram(method, left)
                plots.plot_matrix(method, right)
    if style == Format.TEXT:
        output.method(about)
    else:
        print(method_text(about, style), end="")
    for note in about.notes:
        output.message(note)


def show(
    method: OneMethod,
    dual: Annotated[bool, typer.Option("--dual", help="Show its H-dual.")] = False,
    style: Style = Format.TEXT,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Print a method's arc diagram, H, certificates, rho and checkpoints."""
    with output.only_results():
        found = get_method(method)
    _present(found.dual() if dual else found, options.chosen_format(style, as_json), plot)


def design(
    size: Size,
    checkpoints: Annotated[
        list[str] | None, typer.Option(help="Where the guarantee must hold, as in 4,8.")
    ] = None,
    style: Style = Format.TEXT,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Show the most robust vertex that has the given checkpoints."""
    text = ",".join(checkpoints or [])
    parts = text.replace(",", " ").split()
    if not all(re.fullmatch(r"-?[0-9]{1,18}", part) for part in parts):
        raise InputError(f"--checkpoints takes whole numbers, as in 4,8, not {text!r}.")
    _present(rdo.design(size, map(int, parts)), options.chosen_format(style, as_json), plot)


def list_vertices(
    size: Size,
    basic: Basic = False,
    self_dual: SelfDual = False,
    count: Annotated[bool, typer.Option("--count", help="Print only how many.")] = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Print the names of the vertices, in lexicographic order."""
    diagrams = Diagrams(size, basic, self_dual)
    if plot:
        canvas.check_picture_path(plot)
        side = 2 + 1.7 * min(diagrams.count, limits.MAX_GALLERY) ** 0.5
        with canvas.saved_figure(plot, side, 0.65 * side) as figure:
            plots.plot_gallery(size, figure.add_subplot(), basic=basic, self_dual=self_dual)
    if count:
        print(numbers.to_text(diagrams.count))
    elif diagrams.count > limits.MAX_LISTED:
        raise TooLargeError(
            f"That is {brief.count(diagrams.count)} vertices, above the limit of "
            f"{limits.MAX_LISTED:,} for a list. Use --count, or pepit_hinv.vertices, which is lazy."
        )
    elif as_json:
        print("[", end="")
        for i, diagram in enumerate(diagrams):
            print(", " * (i > 0) + json.dumps(diagram.name), end="")
        print("]")
    else:
        for diagram in diagrams:
            print(diagram.name)
