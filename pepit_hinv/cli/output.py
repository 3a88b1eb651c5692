"""What the commands share to write to a terminal. Users' text is never read as markup."""

import contextlib
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from pepit_hinv.display import brief
from pepit_hinv.display.spelling import readable
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import get_method
from pepit_hinv.theory.numbers import Array

#: A wide line is better than a number cut short.
_TABLE_WIDTH = 10_000
_MOST_ROWS = 24
_FEWEST_ROWS = 3
_MATRIX_LABEL = "  H "


def console(width: int | None = None) -> Console:
    """Return a console on standard output, as wide as the terminal unless `width` is given."""
    return Console(markup=False, highlight=False, emoji=False, width=width)


def message(text: str) -> None:
    """Print a line on standard error."""
    print(text, file=sys.stderr)


def only_results() -> contextlib.AbstractContextManager[object]:
    """Send what a solver or a plugin prints meanwhile to standard error."""
    return contextlib.redirect_stdout(sys.stderr)


def load_method(name: str) -> Method:
    """Return the method with this name, after printing its notes on standard error."""
    with only_results():
        method = get_method(name)
    for note in method.notes:
        message(f"Note: {note}")
    return method


def print_json(value: Any) -> None:
    """Print a value as one line of JSON."""
    print(json.dumps(value))


def _cells(texts: Iterable[str]) -> list[str]:
    """Return the texts as they will be printed, so that the columns line up."""
    return [readable(text, sys.stdout.encoding) for text in texts]


def print_facts(lines: Iterable[tuple[str, str]]) -> None:
    """Print each label in bold, with its text beside it."""
    grid = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    grid.add_column(style="bold", no_wrap=True)
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row(*_cells(line))
    console().print(grid)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print the rows under their headings, with no cell cut short."""
    table = Table(
        *_cells(headings),
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        show_edge=False,
        padding=(0, 1, 0, 0),
    )
    for row in rows:
        table.add_row(*_cells(row))
    console(width=_TABLE_WIDTH).print(table)


def print_matrix(H: Array, remedy: str) -> None:
    """Print as much of H's lower triangle as fits, and the `remedy` if that is not all of it."""
    room = console().width - len(_MATRIX_LABEL)
    most = min(len(H), _MOST_ROWS)
    cells = brief.matrix(H, most)
    while sum(_column_widths(cells)) > room and most > _FEWEST_ROWS:
        most -= 1
        cells = brief.matrix(H, most)
    widths = _column_widths(cells)
    label = _MATRIX_LABEL
    for row in cells:
        print(label + "".join(map(str.rjust, row, widths)))
        label = " " * len(_MATRIX_LABEL)
    if most < len(H):
        print(f"  ({remedy})")


def _column_widths(triangle: Sequence[Sequence[str]]) -> list[int]:
    """Return the width of each column, with two spaces before its widest cell."""
    return [2 + max(len(row[j]) for row in triangle[j:]) for j in range(len(triangle))]
