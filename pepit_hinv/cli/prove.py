"""`pepit-hinv prove`."""

from pathlib import Path
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import output
from pepit_hinv.cli.for_proofs import claim_text
from pepit_hinv.cli.options import Epsilon, Gamma, Json, MeasureName, OneMethod
from pepit_hinv.display import brief, writing
from pepit_hinv.methods.method import with_notes
from pepit_hinv.proofs.proof import summary


def command(
    name: OneMethod,
    gamma: Gamma = None,
    epsilon: Epsilon = "0",
    measure: MeasureName = "residual",
    digits: Annotated[
        int | None, typer.Option(metavar="D", help="Short numbers, and a width of about 10^-D.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write the proof that `check` reads.")] = None,
    latex: Annotated[Path | None, typer.Option(help="Write the proof as LaTeX.")] = None,
    as_json: Json = False,
) -> None:
    """Prove rational bounds on a method's worst case.

    \b
    Example:
      pepit-hinv prove km:4 --epsilon 0.01 --digits 3 --out proof.json
    """
    for path in (out, latex):
        if path:
            writing.check_writable(path, keep=name)
    method = with_notes(output.load_method(name), [])  # they have now been printed
    with output.only_results():
        proof = pepit_hinv.prove(method, gamma, epsilon, digits, measure=measure, progress=True)
    if out:
        proof.save(out)
    if latex:
        writing.write_text(latex, pepit_hinv.export(proof, "latex"))
    if as_json:
        output.print_json(summary(proof))
    else:
        bounds = brief.interval(proof.lower, proof.upper)
        print(f"{brief.name(proof.method)} ({claim_text(proof)}): {bounds}")
    if proof.note:
        output.message(proof.note)
