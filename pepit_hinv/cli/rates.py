"""`pepit-hinv rates`."""

from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.for_studies import UNRANKED, print_study
from pepit_hinv.cli.options import Epsilon, Format, Gamma, Json, Plot, Style
from pepit_hinv.plots import canvas

_METHODS = "A family with N for its size, as in ohm:N; or any one method, for its own iterates."


def command(
    methods: Annotated[list[str], typer.Argument(metavar="METHOD...", help=_METHODS)],
    up_to: Annotated[int, typer.Option(metavar="N", help="The most evaluations.")],
    gamma: Gamma = None,
    epsilon: Epsilon = "0",
    prove: Annotated[bool, typer.Option("--prove", help="Prove bounds, and rank by them.")] = False,
    jobs: Annotated[int | None, typer.Option(help="Processes; all cores if left out.")] = None,
    style: Style = Format.TEXT,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Give the worst case against N, for families or along one method's iterates."""
    style = options.chosen_format(style, as_json)
    if plot:
        canvas.check_picture_path(plot)
    with output.only_results():
        table = pepit_hinv.rates(methods, up_to, gamma, epsilon, prove, jobs=jobs, progress=True)
    print_study(table, style, UNRANKED * (prove and len(methods) > 1))
    if plot:
        with canvas.saved_figure(plot, 6.4, 5) as figure:
            pepit_hinv.plots.plot_rates(table, figure.add_subplot())
    options.exit_by(["inconclusive"] * int(table["worst_case"].isna().any()))
