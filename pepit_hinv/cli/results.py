"""`pepit-hinv results`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pepit_hinv.cli import streams
from pepit_hinv.display import tables
from pepit_hinv.sweeps.store import COLUMNS, stored_rows


def command(store: Annotated[Path, typer.Argument(help="A store that sweep made.")]) -> None:
    """Print every row of a sweep's store as CSV.

    It may run while the sweep still adds rows.

    \b
    Example:
      pepit-hinv sweep 4 --exact --store rows.sqlite
      pepit-hinv results rows.sqlite
    """
    streams.expect_data()
    with stored_rows(store) as rows:
        tables.write_csv(sys.stdout, COLUMNS, rows)
