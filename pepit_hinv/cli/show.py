"""`pepit-hinv show`."""

from pathlib import Path
from typing import Annotated

import typer

from pepit_hinv import plots
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Format, Gamma, Json, OneMethod, Plot, Style
from pepit_hinv.display import arcs, brief
from pepit_hinv.display.description import Description
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import get_method
from pepit_hinv.plots import canvas
from pepit_hinv.studies.export import method_text


def command(
    method: OneMethod,
    dual: Annotated[bool, typer.Option("--dual", help="Show its H-dual.")] = False,
    gamma: Gamma = None,
    style: Style = Format.TEXT,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Print a method's arc diagram, H, certificates, rho and checkpoints.

    With --gamma the same H is judged in that class. A name such as ohm:8,gamma=9/10 builds for it.
    """
    with output.only_results():
        found = get_method(method)
    if gamma is not None:
        found = found.in_class(gamma)
    present(found.dual() if dual else found, options.chosen_format(style, as_json), plot)


def present(method: Method, style: Format, plot: Path | None) -> None:
    if plot:
        canvas.check_picture_path(plot)
    about = describe(method, scheme_of(method), whole=style != Format.TEXT)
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
        _print_method(about)
    else:
        print(method_text(about, style), end="")
    for note in about.notes:
        output.message(note)


def _print_method(about: Description) -> None:
    width = output.console().width
    print(f"{brief.name(about.name)} (N={about.N}): {brief.kind(about)}\n")
    if about.diagram:
        picture = arcs.draw(about.diagram, width) or ["(too wide to draw here; --plot draws it)"]
        print(*(f"  {line}" for line in picture), "", sep="\n")
    if about.H is not None and about.N > 1:
        output.print_matrix(about.H, "--format csv prints all of H")
        print()
    output.print_facts(brief.facts(about))
