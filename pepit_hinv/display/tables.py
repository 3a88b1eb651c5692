"""The columns of a study's table, and its rows as JSON, as CSV, and as cells for print."""

import csv
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TextIO

import pandas as pd

from pepit_hinv.display import brief
from pepit_hinv.display.description import json_number
from pepit_hinv.theory import numbers

#: What a comparison proves at each ε.
PROVED = ("lower", "upper", "better_than")
#: The cell of a value that is missing.
BLANK = "–"
_EPSILON, _AT = "epsilon=", " at epsilon="
_BOUNDS, _CLASS = ("lower", "upper"), ("gamma", "epsilon")


def exact_text(value: Fraction) -> str:
    """A rational with nothing rounded: as a decimal if it is a float's, and else as "p/q"."""
    is_decimal = value.denominator > 1 and numbers.spelled(float(value)) == value
    return repr(float(value)) if is_decimal else numbers.to_text(value)


def epsilon_column(epsilon: float) -> str:
    return f"{_EPSILON}{epsilon!r}"


def epsilon_columns(columns: Iterable[str]) -> dict[str, float]:
    return {c: float(c.removeprefix(_EPSILON)) for c in columns if c.startswith(_EPSILON)}


def proved_column(key: str, epsilon: Fraction) -> str:
    """It ends as `epsilon_column` does, unless that would round the ε that the proof is for."""
    rounded = float(epsilon)
    return f"{key}{_AT}{rounded if numbers.spelled(rounded) == epsilon else exact_text(epsilon)}"


def _meaning(column: str) -> str:
    return column.partition(_AT)[0]


def is_perturbed(column: str) -> bool:
    return column.startswith(_EPSILON) or _AT in column


def perturbations(columns: Iterable[str]) -> dict[Fraction, dict[str, str]]:
    """For each ε of a comparison, the columns that it has of `worst_case` and of `PROVED`."""
    exact: dict[float, Fraction] = {}
    found: dict[float, dict[str, str]] = {}
    for column in filter(is_perturbed, columns):
        epsilon, proved = Fraction(column.rpartition("=")[2]), _AT in column
        found.setdefault(float(epsilon), {})[_meaning(column) if proved else "worst_case"] = column
        if proved or float(epsilon) not in exact:
            exact[float(epsilon)] = epsilon
    return {exact[rounded]: keys for rounded, keys in found.items()}


def is_rates(table: pd.DataFrame) -> bool:
    return {"method", "N", "worst_case", "optimal_rate", "epsilon"} <= set(table.columns)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows, with None where pandas has NaN."""
    rows: list[dict[str, Any]] = table.astype(object).where(table.notna(), None).to_dict("records")
    return rows


def to_json(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows as `--json` prints them: bounds as "p/q", and each ε under `perturbed`."""

    def plain(column: str, value: Any) -> Any:
        if _meaning(column) in _BOUNDS:
            return json_number(value)
        return float(value) if column in _CLASS and isinstance(value, Fraction) else value

    rows = [{key: plain(key, value) for key, value in row.items()} for row in records(table)]
    for row in [] if is_rates(table) else rows:
        row["perturbed"] = [
            {"epsilon": float(epsilon), **{key: row.pop(column) for key, column in keys.items()}}
            for epsilon, keys in perturbations(table.columns).items()
        ]
    return rows


def cells(table: pd.DataFrame) -> list[dict[str, str]]:
    """The rows as short texts. The bounds are rounded outwards, so they stay true."""

    def text(column: str, value: Any) -> str:
        if value is None or value == []:
            return BLANK
        if column in _BOUNDS:
            return brief.bound(value, up=column == "upper", digits=8)
        if column in _CLASS and isinstance(value, Fraction):
            return exact_text(value)
        if isinstance(value, float):
            return f"{value:.6g}"
        if isinstance(value, list):
            return brief.listing(value, most=6) if column == "checkpoints" else "; ".join(value)
        return str(value)

    return [{key: text(_meaning(key), v) for key, v in row.items()} for row in records(table)]


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """CSV in which no text is taken for a formula, and the bounds are rounded outwards."""

    def cell(column: str, value: Any) -> Any:
        if column in _BOUNDS:
            return brief.bound(value, up=column == "upper", digits=15)
        if column in _CLASS and isinstance(value, Fraction):
            return exact_text(value)
        if isinstance(value, list):
            value = "; ".join(map(str, value))
        if isinstance(value, str):
            value = value.replace("\r", " ")
            return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
        return value

    writer, meanings = csv.writer(file, lineterminator="\n"), list(map(_meaning, columns))
    writer.writerow(columns)
    writer.writerows(map(cell, meanings, row) for row in rows)
