"""`pepit-hinv compare`."""

import pandas as pd

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Epsilons, Format, Json, MaxIters, Methods, Plot, Solver, Style
from pepit_hinv.display import brief, tables
from pepit_hinv.pep.verify import DEFAULT_EPSILONS
from pepit_hinv.plots import canvas

_PLOTTED_EPSILONS = (1e-4, 1e-3, 1e-2, 1e-1)


def command(
    methods: Methods,
    epsilons: Epsilons = None,
    style: Style = Format.TEXT,
    plot: Plot = None,
    solver: Solver = None,
    max_iters: MaxIters = None,
    as_json: Json = False,
) -> None:
    """Put methods side by side, and rank them where their proved bounds allow it."""
    style = options.chosen_format(style, as_json)
    if plot:
        canvas.check_picture_path(plot)
    chosen = epsilons or (_PLOTTED_EPSILONS if plot else DEFAULT_EPSILONS)
    with output.only_results():
        table = pepit_hinv.compare(methods, chosen, solver=solver, max_iters=max_iters)
    if style == Format.TEXT:
        _print_comparison(table)
    else:
        print(pepit_hinv.export(table, style), end="")
    for row in tables.records(table):
        if row["note"]:
            output.message(f"{row['method']}: {row['note']}")
    if plot:
        with canvas.saved_figure(plot, 6.4, 4.4) as figure:
            pepit_hinv.plots.plot_robustness(table, figure.add_subplot())
    # Finding one method worse than another is this command's purpose, and no failure.
    options.exit_by(set(table["verdict"]) - {"suboptimal"})


def _print_comparison(table: pd.DataFrame) -> None:
    rows = tables.cells(table)
    headings = {"worst_case": "worst case", "ratio": "÷ 4/N²", "rho": "ρ"}
    headings |= {"lower": "proved ≥", "upper": "proved ≤"}
    headings |= {column: f"ε={e:g}" for column, e in tables.epsilon_columns(table.columns).items()}
    for columns in tables.panels(table.columns):
        cells = ([brief.name(row[column]) for column in columns] for row in rows)
        output.print_table([headings.get(column, column) for column in columns], cells)
        print()
    print("\n".join(tables.rankings(rows)) or "No method is proved better than another.")
