"""`pepit-hinv worst-case`."""

from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import output
from pepit_hinv.cli.options import Epsilon, Gamma, Json, OneMethod, Plot
from pepit_hinv.display import brief, writing
from pepit_hinv.plots import canvas
from pepit_hinv.studies.instance import WorstCase, headline, kind

_MOST_ROWS, _MOST_COORDINATES = 17, 4


def command(
    method: OneMethod,
    gamma: Gamma = None,
    epsilon: Epsilon = "0",
    out: Annotated[Path | None, typer.Option(help="Write the arrays as an .npz file.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find points and images on which a method does its worst."""
    if out:
        writing.check_writable(out, keep=method)
    if plot:
        canvas.check_picture_path(plot)
    with output.only_results():
        found = pepit_hinv.worst_case(method, gamma, epsilon, progress=True)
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
    setting = f"N={found.N}, γ={found.gamma:g}, ε={found.epsilon:g}"
    print(f"{brief.name(found.method)} ({setting}): worst case {headline(found)}, {kind(found)}\n")

    def line(k: int | None) -> list[str]:
        if k is None:
            return ["…"] * 3
        vectors = (found.points[k, :_MOST_COORDINATES], found.images[k, :_MOST_COORDINATES])
        more = " …" * (found.dimension > _MOST_COORDINATES)
        return [str(k), *(" ".join(f"{x:z10.6f}" for x in vector) + more for vector in vectors)]

    output.print_table(["k", "y_k", "T y_k"], map(line, brief.ends(range(found.N), _MOST_ROWS)))
    if found.N > _MOST_ROWS or found.dimension > _MOST_COORDINATES:
        print("(--json and --out give all of it)")
