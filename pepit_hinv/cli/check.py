"""`pepit-hinv check`."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

import pepit_hinv
from pepit_hinv.cli import options, output
from pepit_hinv.cli.options import Json
from pepit_hinv.display import brief
from pepit_hinv.display.description import json_number


def command(
    file: Annotated[Path, typer.Argument(help="A file from `prove --out`.")], as_json: Json = False
) -> None:
    """Check a proof file in rational arithmetic, with no solver."""
    found = pepit_hinv.check(file)
    if as_json:
        exact = {key: json_number(getattr(found, key)) for key in ("lower", "upper")}
        claim = {"N": found.N, "H": [[json_number(h) for h in row] for row in found.H]}
        claim |= {"gamma": json_number(found.gamma), "epsilon": json_number(found.epsilon)}
        output.print_json({"valid": found.valid, **exact, **claim})
    if not found.valid:
        (output.message if as_json else print)(f"invalid: {found.reason}")
        raise typer.Exit(options.NEGATIVE)
    if not as_json:
        where = brief.setting(found.N, found.gamma, found.epsilon)
        print(f"valid: for this H ({where}), {brief.interval(found.lower, found.upper)}\n")
        H = np.array([row + [0] * (found.N - 1 - len(row)) for row in found.H], dtype=object)
        output.print_matrix(H, "--json prints all of H")
