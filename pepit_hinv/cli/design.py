"""`pepit-hinv design`."""

import re
from typing import Annotated

import typer

from pepit_hinv.cli import options
from pepit_hinv.cli.options import Format, Gamma, Json, Plot, Size, Style
from pepit_hinv.cli.show import present
from pepit_hinv.errors import InputError
from pepit_hinv.methods.families import rdo


def command(
    size: Size,
    checkpoints: Annotated[
        list[str] | None, typer.Option(help="Where the guarantee must hold, as in 4,8.")
    ] = None,
    gamma: Gamma = None,
    style: Style = Format.TEXT,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Show the most robust vertex with given checkpoints.

    A checkpoint is a number of evaluations after which the optimal guarantee already holds.

    \b
    Example:
      pepit-hinv design 8 --checkpoints 3,5
    """
    text = ",".join(checkpoints or [])
    parts = text.replace(",", " ").split()
    if not all(re.fullmatch(r"-?[0-9]{1,18}", part) for part in parts):
        raise InputError(f"--checkpoints takes whole numbers, as in 4,8, not {text!r}.")
    method = rdo.design(size, map(int, parts), 1 if gamma is None else gamma)
    present(method, options.chosen_format(style, as_json), plot)
