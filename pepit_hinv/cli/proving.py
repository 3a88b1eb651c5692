"""The commands about exact bounds: prove, check and compare."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import (
    Epsilons,
    Format,
    Json,
    MaxIters,
    Methods,
    OneMethod,
    Plot,
    Solver,
    Style,
)
from pepit_hinv.formats import brief, files, tables
from pepit_hinv.formats.description import json_number
from pepit_hinv.pep.verify import DEFAULT_EPSILONS
from pepit_hinv.plots import canvas

_PLOTTED_EPSILONS = (1e-4, 1e-3, 1e-2, 1e-1)


def _interval(lower: Fraction | None, upper: Fraction | None) -> str:
    if lower == upper:
        return f"worst case = {json_number(lower)}"
    return f"{brief.bound(lower, False, 12)} ≤ worst case ≤ {brief.bound(upper, True, 12)}"


def prove(
    method: OneMethod,
    out: Annotated[Path | None, typer.Option(help="Write the proof that `check` reads.")] = None,
    latex: Annotated[Path | None, typer.Option(help="Write an optimal proof as LaTeX.")] = None,
    as_json: Json = False,
) -> None:
    """Prove rational bounds on a method's worst case."""
    for path in filter(None, (out, latex)):
        files.check_writable(path, keep=method)
    with output.only_results():
        proof = pepit_hinv.prove(method)
    if latex:
        files.write_text(latex, pepit_hinv.export(proof, "latex"))
    if out:
        proof.save(out)
    if as_json:
        output.print_json(proof._summary())
    else:
        print(f"{brief.name(proof.method)} (N={proof.N}): {_interval(proof.lower, proof.upper)}")
    if proof.note:
        output.message(proof.note)


def check(
    file: Annotated[Path, typer.Argument(help="A file from `prove --out`.")], as_json: Json = False
) -> None:
    """Check a proof file in rational arithmetic, with no solver."""
    found = pepit_hinv.check(file)
    if as_json:
        lower, upper = json_number(found.lower), json_number(found.upper)
        output.print_json({"valid": found.valid, "lower": lower, "upper": upper})
    elif found.valid:
        size = len(found.H) + 1
        print(f"valid: for the file's H (N={size}), {_interval(found.lower, found.upper)}")
    if not found.valid:
        (output.message if as_json else print)(f"invalid: {found.reason}")
        raise typer.Exit(options.NEGATIVE)


def compare(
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
        output.comparison(table)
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
