"""Results for a person at a terminal. Users' text is never read as markup."""

import contextlib
import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

from pepit_hinv.cli import arcs
from pepit_hinv.formats import brief, tables
from pepit_hinv.formats.description import Description
from pepit_hinv.pep.report import Report
from pepit_hinv.sweeps.summary import SweepResult


def _console(width: int | None = None) -> Console:
    return Console(markup=False, highlight=False, emoji=False, width=width)


def message(text: str) -> None:
    print(text, file=sys.stderr)


def only_results() -> contextlib.AbstractContextManager[object]:
    """Send what a solver or a plugin prints meanwhile to standard error."""
    return contextlib.redirect_stdout(sys.stderr)


def print_json(value: Any) -> None:
    print(json.dumps(value))


def _facts(lines: Iterable[tuple[str, str]]) -> None:
    grid = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    grid.add_column(style="bold", no_wrap=True)
    grid.add_column(overflow="fold")
    for line in lines:
        grid.add_row(*line)
    _console().print(grid)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(
        *headings, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0)
    )
    for row in rows:
        table.add_row(*row)
    _console(width=10_000).print(table)  # a wide line is better than a number cut short


def report(found: Report) -> None:
    print(f"{brief.name(found.method)} (N={found.N}): {found.verdict}")
    _facts(found._facts())


def method(about: Description) -> None:
    width = _console().width
    print(f"{brief.name(about.name)} (N={about.N}): {brief.kind(about)}\n")
    if about.diagram:
        picture = arcs.draw(about.diagram, width) or ["(too wide to draw here; --plot draws it)"]
        print(*(f"  {line}" for line in picture), "", sep="\n")
    if about.H is not None and about.N > 1:
        for most in range(min(about.N, 24), 2, -1) or [2]:
            cells = brief.matrix(about.H, most)
            sizes = [max(len(row[j]) for row in cells[j:]) + 2 for j in range(len(cells))]
            if sum(sizes) + 4 <= width:
                break
        for i, row in enumerate(cells):
            print("   " if i else "  H", "".join(map(str.rjust, row, sizes)))
        if most < about.N - 1:
            print("  (--format csv prints all of H)")
        print()
    _facts(brief.facts(about))


def _float(value: float | None, spec: str) -> str:
    return "–" if value is None else format(value, spec)


def sweep(result: SweepResult, exact: bool) -> None:
    if result.rows and exact:
        _table(
            ["method", "verdict", "ρ"],
            (
                [brief.name(r.method), r.verdict, brief.name(r.rho_exact or "–")]
                for r in result.rows
            ),
        )
    elif result.rows:
        _table(
            ["method", "verdict", "worst case", "4/N²", "duals−λ*", "ρ", "ρ from SDP"],
            (
                [
                    brief.name(row.method),
                    row.verdict,
                    _float(row.worst_case, "#.9g"),
                    f"{4 / result.N**2:.9g}",
                    _float(row.multiplier_error, ".1e"),
                    _float(row.rho, ".7f"),
                    _float(row.rho_sdp, ".7f"),
                ]
                for row in result.rows
            ),
        )
    noun = "vertex" if result.count == 1 else "vertices"
    reused = f" ({result.reused} reused from the store)" if result.reused else ""
    if result.rows:
        print()
    print(
        f"N={result.N}: {result.count} {noun}, {result.optimal} optimal, "
        f"{result.suboptimal} suboptimal, {result.inconclusive} inconclusive{reused}"
    )
    lines = [
        ("least ρ", result.rho_min, ".10g", f"at {brief.name(result.rho_min_method or '')}"),
        ("largest ρ", result.rho_max, ".10g", f"at {brief.name(result.rho_max_method or '')}"),
        ("value error", result.value_error, ".1e", "at most, relative to 4/N²"),
        ("dual error", result.multiplier_error, ".1e", "at most, relative to the largest λ*"),
        ("ρ error", result.rho_error, ".1e", "at most, relative to ρ"),
    ]
    _facts((label, f"{v:{spec}} {words}") for label, v, spec, words in lines if v is not None)


def comparison(table: pd.DataFrame) -> None:
    rows = tables.cells(table)
    headings = {"worst_case": "worst case", "ratio": "÷ 4/N²", "rho": "ρ"}
    headings |= {"lower": "proved ≥", "upper": "proved ≤"}
    headings |= {column: f"ε={e:g}" for column, e in tables.epsilon_columns(table.columns).items()}
    for columns in tables.panels(table.columns):
        cells = ([brief.name(row[column]) for column in columns] for row in rows)
        _table([headings.get(column, column) for column in columns], cells)
        print()
    print("\n".join(tables.rankings(rows)) or "No method is proved better than another.")
