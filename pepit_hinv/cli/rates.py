"""`pepit-hinv rates`."""

from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.for_studies import UNRANKED, print_other_notes, print_study
from pepit_hinv.methods.method import Method
from pepit_hinv.plots import canvas, studies
from pepit_hinv.studies import series

_METHODS_HELP = (
    "A family with N for its size, as in ohm:N; or any one method, for its own iterates."
)

Methods = Annotated[list[str], typer.Argument(metavar="METHOD...", help=_METHODS_HELP)]
UpTo = Annotated[int, typer.Option(metavar="N", help="The most evaluations.")]
Prove = Annotated[bool, typer.Option("--prove", help="Prove bounds, and rank by them.")]
Jobs = Annotated[int | None, typer.Option(help="Processes; all cores if left out.")]


def command(
    methods: Methods,
    up_to: UpTo,
    gamma: options.Gamma = None,
    epsilon: options.Epsilon = "0",
    measure: options.MeasureName = "residual",
    prove: Prove = False,
    jobs: Jobs = None,
    style: options.Style = options.Format.TEXT,
    plot: options.Plot = None,
    as_json: options.Json = False,
) -> None:
    """Give the worst case against N.

    A family such as ohm:N is built anew for each N. A single method such as ohm:8 gives the worst
    case of each of its iterates.

    \b
    Example:
      pepit-hinv rates ohm:N km:N,alpha=1/2 --up-to 6
    """
    style = options.chosen_format(style, as_json)
    if plot:
        canvas.check_picture_path(plot)
    with output.only_results():
        chosen = [_family_or_method(name) for name in methods]
        table = pepit_hinv.rates(
            chosen, up_to, gamma, epsilon, prove, measure=measure, jobs=jobs, progress=True
        )
    print_study(table, style, UNRANKED if prove and len(methods) > 1 else None)
    print_other_notes([method for method in chosen if isinstance(method, Method)], table)
    if plot:
        with canvas.saved_figure(plot, studies.WIDTH, studies.HEIGHT) as figure:
            pepit_hinv.plots.plot_rates(table, figure.add_subplot())
    if table["worst_case"].isna().any():
        raise typer.Exit(options.INCONCLUSIVE)


def _family_or_method(name: str) -> str | Method:
    """A single method is read here, and only once, so that its notes can be printed."""
    if series.is_family(name):
        return name
    return series.single_method(name).renamed(name)
