"""`pepit-hinv compare`."""

from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.for_studies import UNRANKED, print_study
from pepit_hinv.cli.options import (
    Epsilons,
    Format,
    Gamma,
    Json,
    MaxIters,
    Methods,
    Plot,
    Solver,
    Style,
)
from pepit_hinv.errors import InputError
from pepit_hinv.pep.verify import DEFAULT_EPSILONS, checked_epsilons
from pepit_hinv.plots import canvas

_PLOTTED_EPSILONS = (1e-4, 1e-3, 1e-2, 1e-1)


def command(
    methods: Methods,
    epsilons: Epsilons = None,
    gamma: Gamma = None,
    quick: Annotated[
        bool, typer.Option("--no-prove", help="Only the SDP's values, and so no ranking.")
    ] = False,
    style: Style = Format.TEXT,
    plot: Plot = None,
    solver: Solver = None,
    max_iters: MaxIters = None,
    as_json: Json = False,
) -> None:
    """Put methods side by side, and rank them at each epsilon where proved bounds allow it."""
    style = options.chosen_format(style, as_json)
    chosen = epsilons or (_PLOTTED_EPSILONS if plot else DEFAULT_EPSILONS)
    if plot:
        canvas.check_picture_path(plot)
        if not any(checked_epsilons(chosen)):
            raise InputError(
                "--plot draws the worst case against ε on a logarithmic axis. "
                "Give an --epsilon above 0, or none."
            )
    with output.only_results():
        table = pepit_hinv.compare(
            methods, chosen, gamma, not quick, solver=solver, max_iters=max_iters, progress=True
        )
    print_study(table, style, "No proof was sought." if quick else UNRANKED)
    if plot:
        with canvas.saved_figure(plot, 6.4, 5) as figure:
            pepit_hinv.plots.plot_robustness(table, figure.add_subplot())
    # Finding one method worse than another is this command's purpose, and no failure.
    options.exit_by(set(table["verdict"]) - {"suboptimal"})
