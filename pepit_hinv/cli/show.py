"""`pepit-hinv show`."""

from pathlib import Path
from typing import Annotated

import typer

from pepit_hinv import plots
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Format, Gamma, Json, OneMethod, Plot, Style
from pepit_hinv.display import arcs, brief, description
from pepit_hinv.display.description import Description
from pepit_hinv.methods import snap
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.plots import canvas
from pepit_hinv.studies.export import method_text
from pepit_hinv.theory import nearby


def command(
    method: OneMethod,
    dual: Annotated[bool, typer.Option("--dual", help="Show its H-dual.")] = False,
    gamma: Gamma = None,
    style: Style = Format.TEXT,
    plot: Plot = None,
    as_json: Json = False,
    snapped: Annotated[
        bool, typer.Option("--snap", help="Show the exact optimal method near a rounded one.")
    ] = False,
) -> None:
    """Print a method's arc diagram, H and certificates.

    With --gamma the same H is judged in that class. A name such as ohm:8,gamma=9/10 builds for it.
    With --snap the exit status is 1 if no optimal method is found nearby.

    \b
    Example:
      pepit-hinv show vertex:3,4,4
    """
    chosen = options.chosen_format(style, as_json)
    found = output.load_method(method)
    if gamma is not None:
        found = found.in_class(gamma)
    if dual:
        found = found.dual()
    if not snapped:
        present(found, chosen, plot)
        return
    exact = snap.snap(found)
    if exact is None:
        output.message(
            f"No optimal method was found within {nearby.RADIUS:g} of {brief.name(found.name)}."
        )
        for hint in scheme_of(found).hints():
            output.message(f"{hint}.")
        raise typer.Exit(options.NEGATIVE)
    present(exact, chosen, plot, snap.distance(found, exact))


def present(
    method: Method, style: Format, plot: Path | None, distance: float | None = None
) -> None:
    """Print a method in this style, and draw it into the file `plot` if there is one.

    `distance` is the largest change of an entry, if the method was snapped from another.
    """
    if plot:
        canvas.check_picture_path(plot)
    about = describe(method, scheme_of(method), whole=style != Format.TEXT)
    if plot:
        _draw(method, plot, has_arcs=about.certificates is not None)
    if style == Format.TEXT:
        _print_method(about, distance)
    elif style == Format.JSON and distance is not None:
        output.print_json(description.to_json(about) | {"distance": distance})
    else:
        print(method_text(about, style), end="")
        if distance is not None:
            output.message(f"This is {brief.name(about.name)}, at a distance of {distance:.2g}.")
    for note in about.notes:
        output.message(note)


def _draw(method: Method, path: Path, has_arcs: bool) -> None:
    if not has_arcs:
        with canvas.saved_figure(path, width=5.4, height=4.2) as figure:
            plots.plot_matrix(method, figure.add_subplot())
        return
    with canvas.saved_figure(path, width=11, height=4) as figure:
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        plots.plot_diagram(method, left)
        plots.plot_matrix(method, right)


def _print_method(about: Description, distance: float | None) -> None:
    print(f"{brief.name(about.name)} (N={about.N}): {brief.kind(about)}\n")
    if about.diagram:
        picture = arcs.draw(about.diagram, output.console().width)
        for line in picture or ["(too wide to draw here; --plot draws it)"]:
            print(f"  {line}")
        print()
    if about.H is not None and about.N > 1:
        output.print_matrix(about.H, "--format csv prints all of H")
        print()
    facts = brief.facts(about)
    if distance is not None:
        facts.append(("distance", f"{distance:.2g}, the largest change of an entry"))
    output.print_facts(facts)
