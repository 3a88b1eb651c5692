"""`pepit-hinv sweep`."""

import sys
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
    if as_json:
        output.print_json(result.to_dict())
    else:
        _print_result(result, exact)
    for row in result.failures:
        (output.message if as_json else print)(f"{row.method}: {row.verdict}: {row.reason}")
    options.exit_by(row.verdict for row in result.failures)


def _float(value: float | None, spec: str) -> str:
    return "–" if value is None else format(value, spec)


def _print_result(result: SweepResult, exact: bool) -> None:
    rate = "4/N²" if result.gamma == 1 else "τ"
    if result.rows and exact:
        output.print_table(
            ["method", "verdict", "ρ"],
            (
                [brief.name(r.method), r.verdict, brief.name(r.rho_exact or "–")]
                for r in result.rows
            ),
        )
    elif result.rows:
        output.print_table(
            ["method", "verdict", "worst case", rate, "duals−λ*", "ρ", "ρ from SDP"],
            (
                [
                    brief.name(row.method),
                    row.verdict,
                    _float(row.worst_case, "#.9g"),
                    f"{result.optimal_rate:.9g}",
                    _float(row.multiplier_error, ".1e"),
                    _float(row.rho, ".7f"),
                    _float(row.rho_sdp, ".7f"),
                ]
                for row in result.rows
            ),
        )
    noun = "vertex" if result.count == 1 else "vertices"
    reused = f" ({result.reused} reused from the store)" if result.reused else ""
    in_class = "" if result.gamma == 1 else f", γ={result.gamma}"
    if result.rows:
        print()
    print(
        f"N={result.N}{in_class}: {result.count} {noun}, {result.optimal} optimal, "
        f"{result.suboptimal} suboptimal, {result.inconclusive} inconclusive{reused}"
    )
    lines = [
        ("least ρ", result.rho_min, ".10g", f"at {brief.name(result.rho_min_method or '')}"),
        ("largest ρ", result.rho_max, ".10g", f"at {brief.name(result.rho_max_method or '')}"),
        ("value error", result.value_error, ".1e", f"at most, relative to {rate}"),
        ("dual error", result.multiplier_error, ".1e", "at most, relative to the largest λ*"),
        ("ρ error", result.rho_error, ".1e", "at most, relative to ρ"),
    ]
    output.print_facts(
        (label, f"{v:{spec}} {words}") for label, v, spec, words in lines if v is not None
    )
