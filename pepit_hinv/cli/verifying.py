"""The commands that hold methods against the SDP: verify, sweep and results."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import (
    Basic,
    Epsilons,
    Json,
    MaxIters,
    Methods,
    SelfDual,
    Size,
    Solver,
    Wrapper,
)
from pepit_hinv.formats import tables
from pepit_hinv.pep.verify import DEFAULT_EPSILONS, check_sdp_size
from pepit_hinv.pep.wrapper import WRAPPER_NAME
from pepit_hinv.sweeps.store import COLUMNS, stored_rows


def verify(
    methods: Methods,
    epsilons: Epsilons = None,
    solver: Solver = None,
    max_iters: MaxIters = None,
    wrapper: Wrapper = WRAPPER_NAME,
    checkpoints: Annotated[
        bool, typer.Option("--checkpoints", help="Confirm each checkpoint's guarantee too.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Solve each method's PEP, and check its rate, its duals and its rho."""
    with output.only_results():
        chosen = [pepit_hinv.get_method(name) for name in methods]
    check_sdp_size(max(method.N for method in chosen))
    reports = []
    for method in chosen:
        with output.only_results():
            report = pepit_hinv.verify(
                method,
                epsilons or DEFAULT_EPSILONS,
                solver=solver,
                max_iters=max_iters,
                wrapper=wrapper,
                checkpoints=checkpoints,
            )
        reports.append(report)
        if not as_json:
            output.report(report)
    if as_json:
        output.print_json([report.to_dict() for report in reports])
    options.exit_by(report.verdict for report in reports)


def sweep(
    size: Size,
    exact: Annotated[
        bool, typer.Option("--exact", help="Check the proof identity in rationals, with no SDP.")
    ] = False,
    basic: Basic = False,
    self_dual: SelfDual = False,
    sample: Annotated[int | None, typer.Option(help="Take this many at random.")] = None,
    seed: Annotated[int, typer.Option(help="The sample's seed.")] = 0,
    jobs: Annotated[int | None, typer.Option(help="Processes; all cores by default.")] = None,
    store: Annotated[Path | None, typer.Option(help="Keep the rows here, and resume.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    epsilon: Annotated[
        float, typer.Option(help="The violation from which rho is recovered; 0 skips that.")
    ] = DEFAULT_EPSILONS[0],
    solver: Solver = None,
    max_iters: MaxIters = None,
    wrapper: Wrapper = WRAPPER_NAME,
    as_json: Json = False,
) -> None:
    """Verify all the vertices with N evaluations."""
    try:
        with output.only_results():
            result = pepit_hinv.sweep(
                size,
                exact=exact,
                basic=basic,
                self_dual=self_dual,
                sample=sample,
                seed=seed,
                jobs=jobs,
                store=store,
                scheduler=scheduler,
                epsilon=epsilon,
                solver=solver,
                max_iters=max_iters,
                wrapper=wrapper,
                progress=sys.stderr.isatty(),
            )
    except KeyboardInterrupt:
        kept = "The same command resumes it." if store else "With --store a sweep can resume."
        output.message(f"The sweep was interrupted. {kept}")
        raise typer.Exit(options.INTERRUPTED) from None
    if as_json:
        output.print_json(result.to_dict())
    else:
        output.sweep(result, exact)
    for row in result.failures:
        (output.message if as_json else print)(f"{row.method}: {row.verdict}: {row.reason}")
    options.exit_by(row.verdict for row in result.failures)


def results(store: Annotated[Path, typer.Argument(help="A store that sweep made.")]) -> None:
    """Print every row of a sweep's store as CSV."""
    with stored_rows(store) as rows:
        tables.write_csv(sys.stdout, COLUMNS, rows)
