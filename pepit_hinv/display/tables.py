"""The columns of a study's table, and its rows as JSON, as CSV, and as cells for print."""

import csv
import itertools
from collections.abc import Iterable, Sequence
from decimal import Decimal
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


def class_text(value: Fraction | float | str) -> str:
    """A γ or an ε. It is no `Fraction` in a table that was read back from CSV or JSON."""
    return exact_text(value if isinstance(value, Fraction) else Fraction(str(value)))


def keeping_class(table: pd.DataFrame) -> pd.DataFrame:
    """A new table, with its class in `attrs` too, where it outlives a choice of columns."""
    table.attrs = {key: exact_text(table[key].iloc[0]) for key in _CLASS if key in table}
    return table


def with_class(table: pd.DataFrame) -> pd.DataFrame:
    """The table with the columns of its class put back, as far as it remembers them."""
    lost = [key for key in _CLASS if key in table.attrs and key not in table]
    return table.assign(**{key: Fraction(str(table.attrs[key])) for key in lost})


def epsilon_column(epsilon: float) -> str:
    return f"{_EPSILON}{epsilon!r}"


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


def _digits(rows: list[dict[str, Any]], column: str) -> int:
    """How many digits the bounds at a column's ε need, so that those that are apart look apart."""
    at = column.removeprefix(_meaning(column))
    rivals: dict[object, list[dict[str, Any]]] = {}
    for row in rows:  # `rates` ranks each N by itself
        rivals.setdefault(row.get("N") if "epsilon" in row else None, []).append(row)
    digits = 8
    for group in rivals.values():
        lowers, uppers = (
            [row[key + at] for row in group if row.get(key + at) is not None] for key in _BOUNDS
        )
        for lower, upper in itertools.product(lowers, uppers):
            while upper < lower and _printed(upper, True, digits) >= _printed(lower, False, digits):
                digits += 1
    return digits


def _printed(bound: Fraction, up: bool, digits: int) -> Decimal:
    return Decimal(brief.bound(bound, up, digits))


def cells(table: pd.DataFrame) -> list[dict[str, str]]:
    """The rows as short texts. The bounds are rounded outwards, so they stay true."""
    rows = records(table)
    digits = {key: _digits(rows, key) for key in table.columns if _meaning(key) in _BOUNDS}

    def text(key: str, value: Any) -> str:
        column = _meaning(key)
        if value is None or value == []:
            return BLANK
        if column in _BOUNDS:
            return brief.bound(value, up=column == "upper", digits=digits[key])
        if column in _CLASS and isinstance(value, Fraction):
            return exact_text(value)
        if isinstance(value, float):
            return f"{value:.6g}"
        if isinstance(value, list):
            return brief.listing(value, most=6) if column == "checkpoints" else "; ".join(value)
        return str(value)

    return [{key: text(key, value) for key, value in row.items()} for row in rows]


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
