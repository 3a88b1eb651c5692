"""`pepit-hinv sweep`."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Basic, Gamma, Json, MaxIters, SelfDual, Size, Solver, Wrapper
from pepit_hinv.display import brief
from pepit_hinv.pep.solvers import WRAPPER_NAME
from pepit_hinv.pep.verify import DEFAULT_EPSILONS
from pepit_hinv.sweeps.summary import SweepResult
from pepit_hinv.sweeps.task import Row


def command(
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
    gamma: Gamma = None,
    solver: Solver = None,
    max_iters: MaxIters = None,
    wrapper: Wrapper = WRAPPER_NAME,
    as_json: Json = False,
) -> None:
    """Verify all the vertices with N evaluations.

    There are (N-1)! of them, and they are shared among all the cores. With --store, a sweep that
    was stopped goes on where it left off.

    \b
    Example:
      pepit-hinv sweep 4
    """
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
                gamma=1 if gamma is None else gamma,
                solver=solver,
                max_iters=max_iters,
                wrapper=wrapper,
                progress=sys.stderr.isatty(),
                notify=output.message,
            )
    except KeyboardInterrupt as stop:
        stop.add_note(
            "The same command resumes the sweep." if store else "With --store a sweep can resume."
        )
        raise
    failures = [f"{row.method}: {row.verdict}: {row.reason}" for row in result.failures]
    if as_json:
        output.print_json(result.to_dict())
        for line in failures:
            output.message(line)
    else:
        _print_result(result, exact)
        for line in failures:
            print(line)
    options.exit_by(row.verdict for row in result.failures)


def _formatted(value: float | None, spec: str) -> str:
    return "–" if value is None else format(value, spec)


def _print_result(result: SweepResult, exact: bool) -> None:
    rate_name = "4/N²" if result.gamma == 1 else "τ"
    if result.rows:
        if exact:
            output.print_table(["method", "verdict", "ρ"], map(_exact_cells, result.rows))
        else:
            headings = ["method", "verdict", "worst case", rate_name, "duals−λ*", "ρ", "ρ from SDP"]
            cells = (_sdp_cells(row, result.optimal_rate) for row in result.rows)
            output.print_table(headings, cells)
        print()
    noun = "vertex" if result.count == 1 else "vertices"
    reused = f" ({result.reused} reused from the store)" if result.reused else ""
    in_class = "" if result.gamma == 1 else f", γ={result.gamma}"
    print(
        f"N={result.N}{in_class}: {result.count} {noun}, {result.optimal} optimal, "
        f"{result.suboptimal} suboptimal, {result.inconclusive} inconclusive{reused}"
    )
    output.print_facts(_extremes(result, rate_name))


def _exact_cells(row: Row) -> list[str]:
    return [brief.name(row.method), row.verdict, brief.name(row.rho_exact or "–")]


def _sdp_cells(row: Row, optimal_rate: float) -> list[str]:
    return [
        brief.name(row.method),
        row.verdict,
        _formatted(row.worst_case, "#.9g"),
        f"{optimal_rate:.9g}",
        _formatted(row.multiplier_error, ".1e"),
        _formatted(row.rho, ".7f"),
        _formatted(row.rho_sdp, ".7f"),
    ]


def _extremes(result: SweepResult, rate_name: str) -> Iterator[tuple[str, str]]:
    """Yield labelled lines for the least and largest ρ, and for the largest errors."""
    if result.rho_min_method and result.rho_max_method:
        yield "least ρ", f"{result.rho_min:.10g} at {brief.name(result.rho_min_method)}"
        yield "largest ρ", f"{result.rho_max:.10g} at {brief.name(result.rho_max_method)}"
    if result.value_error is not None:
        yield "value error", f"{result.value_error:.1e} at most, relative to {rate_name}"
    if result.multiplier_error is not None:
        yield "dual error", f"{result.multiplier_error:.1e} at most, relative to the largest λ*"
    if result.rho_error is not None:
        yield "ρ error", f"{result.rho_error:.1e} at most, relative to ρ"
