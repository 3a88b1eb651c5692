"""The table of a comparison as JSON, as CSV, and as cells for print."""

import csv
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import pandas as pd

from pepit_hinv.display import brief
from pepit_hinv.display.description import json_number

_EPSILON = "epsilon="


def epsilon_column(epsilon: float) -> str:
    return f"{_EPSILON}{epsilon!r}"


def epsilon_columns(columns: Iterable[str]) -> dict[str, float]:
    return {c: float(c.removeprefix(_EPSILON)) for c in columns if c.startswith(_EPSILON)}


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows, with None where pandas has NaN."""
    rows: list[dict[str, Any]] = table.astype(object).where(table.notna(), None).to_dict("records")
    return rows


def to_json(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows as `compare --json` prints them: bounds as "p/q", and each ε under `perturbed`."""
    rows, epsilons = records(table), epsilon_columns(table.columns)
    for row in rows:
        row.update({key: json_number(row[key]) for key in ("lower", "upper") if key in row})
        row["perturbed"] = [{"epsilon": e, "worst_case": row.pop(c)} for c, e in epsilons.items()]
    return rows


def cells(table: pd.DataFrame) -> list[dict[str, str]]:
    """The rows as short texts. The bounds are rounded outwards, so they stay true."""

    def text(column: str, value: Any) -> str:
        if value is None or value == []:
            return "–"
        if column in ("lower", "upper"):
            return brief.bound(value, up=column == "upper", digits=8)
        if isinstance(value, float):
            return f"{value:.6g}"
        if isinstance(value, list):
            return brief.listing(value, most=6) if column == "checkpoints" else "; ".join(value)
        return str(value)

    return [{key: text(key, value) for key, value in row.items()} for row in records(table)]


def panels(columns: Iterable[str]) -> list[list[str]]:
    """The columns in two groups that each fit a page: the worst case, and then robustness."""
    shown = [column for column in columns if column not in ("method", "better_than", "note")]
    robustness = [
        c for c in shown if c in ("verdict", "rho", "checkpoints") or c.startswith(_EPSILON)
    ]
    groups = [[column for column in shown if column not in robustness], robustness]
    return [["method", *group] for group in groups if group]


def rankings(rows: list[dict[str, str]]) -> list[str]:
    """What is proved, in words, from the rows of `cells`."""
    return [
        f"{row['method']} is proved better than {row['better_than']}."
        for row in rows
        if row.get("better_than", "–") != "–"
    ]


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """CSV in which no text is taken for a formula, and the bounds are rounded outwards."""

    def cell(column: str, value: Any) -> Any:
        if column in ("lower", "upper"):
            return brief.bound(value, up=column == "upper", digits=15)
        if isinstance(value, list):
            value = "; ".join(map(str, value))
        if isinstance(value, str):
            value = value.replace("\r", " ")
            return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
        return value

    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(cell, columns, row) for row in rows)
