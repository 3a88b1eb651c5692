"""`pepit-hinv check`."""

from pathlib import Path
from typing import Annotated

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
        lower, upper = json_number(found.lower), json_number(found.upper)
        output.print_json({"valid": found.valid, "lower": lower, "upper": upper})
    elif found.valid:
        size = len(found.H) + 1
        print(f"valid: for the file's H (N={size}), {brief.interval(found.lower, found.upper)}")
    if not found.valid:
        (output.message if as_json else print)(f"invalid: {found.reason}")
        raise typer.Exit(options.NEGATIVE)
