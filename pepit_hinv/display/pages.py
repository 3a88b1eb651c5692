"""A study's table laid out for a reader, whether on a terminal or in LaTeX."""

from typing import NamedTuple

import pandas as pd

from pepit_hinv.display import tables
from pepit_hinv.display.rankings import Ranking, rankings
from pepit_hinv.display.tables import BLANK

_HEADINGS = {"worst_case": "worst case", "rho": "ρ", "gamma": "γ", "epsilon": "ε"}
_HEADINGS |= {"lower": "proved ≥", "upper": "proved ≤", "optimal_rate": "τ", "ratio": "÷ τ"}
_CHARACTER = ("verdict", "rho", "checkpoints", "optimal_rate")
_SIDE_BY_SIDE = 4  # methods in a table of rates


class Panel(NamedTuple):
    """A table that fits the width of a page."""

    headings: list[str]
    rows: list[list[str]]
    title: str = ""


class Page(NamedTuple):
    """`setting` is the class that all the rows share, as symbols with their exact values."""

    setting: list[tuple[str, str]]
    panels: list[Panel]
    rankings: list[Ranking]
    notes: list[str]


def page(table: pd.DataFrame) -> Page:
    table = tables.with_class(table)
    rows, columns = tables.cells(table), list(table.columns)
    setting = []
    for key in ("gamma", "epsilon"):
        if key in columns and len({row[key] for row in rows}) == 1:
            setting.append((_HEADINGS[key], rows[0][key]))
            columns.remove(key)
    noted = [row for row in rows if row.get("note", BLANK) != BLANK]
    if tables.is_rates(table):
        notes = [f"{row['method']} at N={row['N']}: {row['note']}" for row in noted]
        mixed = {"gamma", "epsilon"} & {*columns}  # as in two tables that were joined
        panels = _listing(rows, columns) if mixed else _rates(rows)
        return Page(setting, panels, rankings(table), notes)
    notes = [f"{row['method']}: {row['note']}" for row in noted]
    return Page(setting, _listing(rows, columns), rankings(table), notes)


def _panel(rows: list[dict[str, str]], columns: list[str], title: str = "") -> Panel:
    headings = [_HEADINGS.get(column, column.replace("_", " ")) for column in columns]
    return Panel(headings, [[row.get(column, "") for column in columns] for row in rows], title)


def _listing(rows: list[dict[str, str]], columns: list[str]) -> list[Panel]:
    """The worst cases, with a line for each ε under each method; then what kind each method is."""
    perturbed = {e: keys for e, keys in tables.perturbations(columns).items() if e}
    hidden = ("method", "better_than", "note", *_CHARACTER)
    shown = [column for column in columns if not (column in hidden or tables.is_perturbed(column))]
    lines = []
    for row in rows:
        own = [
            {key: row[column] for key, column in keys.items()} | {"epsilon": tables.exact_text(e)}
            for e, keys in perturbed.items()
        ]
        if not own or {*shown} - {"N"}:
            own.insert(0, {"epsilon": row.get("epsilon", "0")})
        lines += [row | own[0], *own[1:]]
    if perturbed:
        shown.insert("N" in shown[:1], "epsilon")
        given = {key for keys in perturbed.values() for key in keys}
        shown += [key for key in ("worst_case", "lower", "upper") if key in given - {*shown}]
    if all(line.get(key, BLANK) == BLANK for line in lines for key in ("lower", "upper")):
        shown = [column for column in shown if column not in ("lower", "upper")]
    groups = [(lines, shown), (rows, [column for column in columns if column in _CHARACTER])]
    return [_panel(part, ["method", *group]) for part, group in groups if group]


def _rates(rows: list[dict[str, str]]) -> list[Panel]:
    """A line for each N. The methods stand side by side, unless they have bounds to show."""
    series: dict[str, dict[str, dict[str, str]]] = {}
    for row in rows:
        series.setdefault(row["method"], {})[row["N"]] = row
    if any(row.get("lower", BLANK) != BLANK for row in rows):
        columns = ["N", "optimal_rate", "worst_case", "lower", "upper"]
        return [_panel(list(own.values()), columns, name) for name, own in series.items()]
    names, panels = list(series), []
    for first in range(0, len(names), _SIDE_BY_SIDE):
        group = names[first : first + _SIDE_BY_SIDE]
        rates = {N: row["optimal_rate"] for name in group for N, row in series[name].items()}
        lines = [
            [N, rates[N], *(series[name].get(N, {}).get("worst_case", "") for name in group)]
            for N in sorted(rates, key=int)
        ]
        panels.append(Panel(["N", "τ", *group], lines))
    return panels
