"""`pepit-hinv compare`."""

from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.for_studies import UNRANKED, print_other_notes, print_study
from pepit_hinv.errors import InputError
from pepit_hinv.measures import at_epsilons, checked_question
from pepit_hinv.pep.verify import DEFAULT_EPSILONS
from pepit_hinv.plots import canvas, robustness

_PLOTTED_EPSILONS = (1e-4, 1e-3, 1e-2, 1e-1)

NoProve = Annotated[
    bool, typer.Option("--no-prove", help="Only the SDP's values, and so no ranking.")
]


def command(
    methods: options.Methods,
    epsilons: options.Epsilons = None,
    gamma: options.Gamma = None,
    measure: options.MeasureName = "residual",
    no_prove: NoProve = False,
    style: options.Style = options.Format.TEXT,
    plot: options.Plot = None,
    solver: options.Solver = None,
    max_iters: options.MaxIters = None,
    as_json: options.Json = False,
) -> None:
    """Put methods side by side, and rank them by proofs.

    Each method's worst case is found at epsilon = 0 and at each --epsilon. One method is ranked
    above another only where their proved bounds are apart. With --plot and no --epsilon, it takes
    0.0001, 0.001, 0.01 and 0.1.

    \b
    Example:
      pepit-hinv compare ohm:6 dual-ohm:6 km:6
    """
    style = options.chosen_format(style, as_json)
    default_epsilons = _PLOTTED_EPSILONS if plot else DEFAULT_EPSILONS
    violations = epsilons or default_epsilons
    if plot:
        canvas.check_picture_path(plot)
        if not any(question.epsilon for question in at_epsilons(checked_question(), violations)):
            raise InputError(
                "--plot draws the worst case against ε on a logarithmic axis. "
                "Give an --epsilon above 0, or none."
            )
    with output.only_results():
        chosen = [pepit_hinv.get_method(name) for name in methods]
        table = pepit_hinv.compare(
            chosen,
            violations,
            gamma,
            prove=not no_prove,
            measure=measure,
            solver=solver,
            max_iters=max_iters,
            progress=True,
        )
    print_study(table, style, "No proof was sought." if no_prove else UNRANKED)
    print_other_notes(chosen, table)
    if plot:
        with canvas.saved_figure(plot, *robustness.figure_size(len(table))) as figure:
            pepit_hinv.plots.plot_robustness(table, figure.add_subplot())
    # Finding one method worse than another is this command's purpose, and no failure.
    options.exit_by(set(table["verdict"]) - {"suboptimal"})
