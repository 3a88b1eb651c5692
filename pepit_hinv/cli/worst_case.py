"""`pepit-hinv worst-case`."""

from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import output
from pepit_hinv.cli.for_proofs import claim_text
from pepit_hinv.cli.options import Epsilon, Gamma, Json, MeasureName, OneMethod, Plot
from pepit_hinv.display import brief, writing
from pepit_hinv.plots import canvas
from pepit_hinv.studies.instance import WorstCase, headline, kind
from pepit_hinv.theory.numbers import Array

_MOST_ROWS = 17
_MOST_COORDINATES = 4


def command(
    name: OneMethod,
    gamma: Gamma = None,
    epsilon: Epsilon = "0",
    measure: MeasureName = "residual",
    out: Annotated[Path | None, typer.Option(help="Write the arrays as an .npz file.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find points and images on which a method does its worst.

    \b
    Example:
      pepit-hinv worst-case km:8 --plot worst.png
    """
    if out:
        writing.check_writable(out, keep=name)
    if plot:
        canvas.check_picture_path(plot)
    method = output.load_method(name)
    with output.only_results():
        found = pepit_hinv.worst_case(method, gamma, epsilon, measure=measure, progress=True)
    if out:
        found.save(out)
    if plot:
        with canvas.saved_figure(plot, 6, 6) as figure:
            pepit_hinv.plots.plot_worst_case(found, figure.add_subplot())
    if as_json:
        output.print_json(found.to_dict())
    else:
        _print_instance(found)


def _print_instance(found: WorstCase) -> None:
    heading = f"{brief.name(found.method)} ({claim_text(found)})"
    print(f"{heading}: worst case {headline(found)}, {kind(found)}\n")
    rows = []
    for k in brief.ends(range(found.N), _MOST_ROWS):
        if k is None:
            rows.append(["…", "…", "…"])
        else:
            rows.append([str(k), _coordinates(found.points[k]), _coordinates(found.images[k])])
    output.print_table(["k", "y_k", "T y_k"], rows)
    if found.N > _MOST_ROWS or found.dimension > _MOST_COORDINATES:
        print("(--json and --out give all of it)")


def _coordinates(vector: Array) -> str:
    shown = [f"{x:z10.6f}" for x in vector[:_MOST_COORDINATES]]
    if len(vector) > _MOST_COORDINATES:
        shown.append("…")
    return " ".join(shown)
