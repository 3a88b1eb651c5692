"""`pepit-hinv check`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.for_proofs import claim_text
from pepit_hinv.cli.options import Json
from pepit_hinv.display import brief
from pepit_hinv.display.description import json_number
from pepit_hinv.proofs.check import Check


def command(
    file: Annotated[Path, typer.Argument(help="A file from `prove --out`.")], as_json: Json = False
) -> None:
    """Check a proof file in rationals, with no solver.

    \b
    Example:
      pepit-hinv prove km:4 --out proof.json
      pepit-hinv check proof.json
    """
    found = pepit_hinv.check(file)
    if as_json:
        output.print_json(_to_json(found))
        if not found.valid:
            output.message(f"invalid: {found.reason}")
    elif found.valid:
        _print_claim(found)
    else:
        print(f"invalid: {found.reason}")
    if not found.valid:
        raise typer.Exit(options.NEGATIVE)


def _to_json(found: Check) -> dict[str, Any]:
    return {
        "valid": found.valid,
        "lower": json_number(found.lower),
        "upper": json_number(found.upper),
        "N": found.N,
        "H": [[json_number(h) for h in row] for row in found.H],
        "gamma": json_number(found.gamma),
        "epsilon": json_number(found.epsilon),
        "measure": found.measure,
    }


def _print_claim(found: Check) -> None:
    print(f"valid: for this H ({claim_text(found)}), {brief.interval(found.lower, found.upper)}\n")
    H = np.array([row + [0] * (found.N - 1 - len(row)) for row in found.H], dtype=object)
    output.print_matrix(H, "--json prints all of H")
