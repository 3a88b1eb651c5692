"""`pepit-hinv verify`."""

from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Epsilons, Gamma, Json, MaxIters, Methods, Solver, Wrapper
from pepit_hinv.display import brief
from pepit_hinv.pep.evidence import check_sdp_size
from pepit_hinv.pep.report import Report, facts
from pepit_hinv.pep.solvers import WRAPPER_NAME
from pepit_hinv.pep.verify import DEFAULT_EPSILONS


def command(
    methods: Methods,
    epsilons: Epsilons = None,
    gamma: Gamma = None,
    solver: Solver = None,
    max_iters: MaxIters = None,
    wrapper: Wrapper = WRAPPER_NAME,
    checkpoints: Annotated[
        bool, typer.Option("--checkpoints", help="Confirm each checkpoint's guarantee too.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Find each method's worst case, and say if it is optimal.

    This solves the method's PEP, and compares the value, the duals and rho with the closed form.
    Each epsilon costs one more SDP, and --epsilon 0 skips that.

    \b
    Example:
      pepit-hinv verify vertex:3,4,4
    """
    chosen = [output.load_method(name) for name in methods]
    check_sdp_size(max(method.N for method in chosen))
    reports = []
    for method in chosen:
        with output.only_results():
            report = pepit_hinv.verify(
                method,
                epsilons or DEFAULT_EPSILONS,
                gamma=gamma,
                solver=solver,
                max_iters=max_iters,
                wrapper=wrapper,
                checkpoints=checkpoints,
                progress=True,
            )
        reports.append(report)
        if not as_json:
            _print_report(report)
    if as_json:
        output.print_json([report.to_dict() for report in reports])
    options.exit_by(report.verdict for report in reports)


def _print_report(found: Report) -> None:
    print(f"{brief.name(found.method)} (N={found.N}): {found.verdict}")
    output.print_facts(facts(found))
