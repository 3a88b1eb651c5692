"""`pepit-hinv prove`."""

from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import output
from pepit_hinv.cli.options import Epsilon, Gamma, Json, OneMethod
from pepit_hinv.display import brief, writing
from pepit_hinv.proofs.proof import summary


def command(
    method: OneMethod,
    gamma: Gamma = None,
    epsilon: Epsilon = "0",
    digits: Annotated[
        int | None, typer.Option(metavar="D", help="Short numbers, and a width of about 10^-D.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write the proof that `check` reads.")] = None,
    latex: Annotated[Path | None, typer.Option(help="Write the proof as LaTeX.")] = None,
    as_json: Json = False,
) -> None:
    """Prove rational bounds on a method's worst case."""
    for path in filter(None, (out, latex)):
        writing.check_writable(path, keep=method)
    with output.only_results():
        proof = pepit_hinv.prove(method, gamma, epsilon, digits, progress=True)
    if out:
        proof.save(out)
    if latex:
        writing.write_text(latex, pepit_hinv.export(proof, "latex"))
    if as_json:
        output.print_json(summary(proof))
    else:
        where = brief.setting(proof.N, proof.gamma, proof.epsilon)
        print(f"{brief.name(proof.method)} ({where}): {brief.interval(proof.lower, proof.upper)}")
    if proof.note:
        output.message(proof.note)
