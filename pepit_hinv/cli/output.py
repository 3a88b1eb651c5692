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


def console(width: int | None = None) -> Console:
    return Console(markup=False, highlight=False, emoji=False, width=width)


def message(text: str) -> None:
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
    print(json.dumps(value))


def _cells(texts: Iterable[str]) -> list[str]:
    """Spelled as they will be printed, so that the columns line up."""
    return [readable(text, sys.stdout.encoding) for text in texts]


def print_facts(lines: Iterable[tuple[str, str]]) -> None:
    grid = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    grid.add_column(style="bold", no_wrap=True)
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row(*_cells(line))
    console().print(grid)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(
        *_cells(headings),
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        show_edge=False,
        padding=(0, 1, 0, 0),
    )
    for row in rows:
        table.add_row(*_cells(row))
    console(width=10_000).print(table)  # a wide line is better than a number cut short


def print_matrix(H: Array, remedy: str) -> None:
    """As much of H's lower triangle as fits, and how to see the rest."""
    for most in range(min(len(H) + 1, 24), 2, -1) or [2]:
        cells = brief.matrix(H, most)
        sizes = [max(len(row[j]) for row in cells[j:]) + 2 for j in range(len(cells))]
        if sum(sizes) + 4 <= console().width:
            break
    for i, row in enumerate(cells):
        print("   " if i else "  H", "".join(map(str.rjust, row, sizes)))
    if most < len(H):
        print(f"  ({remedy})")
