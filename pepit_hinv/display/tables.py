"""A table's rows as JSON and as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TextIO

from pepit_hinv.display import brief
from pepit_hinv.display.contents import BOUNDS, Contents, Row
from pepit_hinv.display.description import json_number
from pepit_hinv.display.record import QUESTION_COLUMNS, RATES, exact_text
from pepit_hinv.measures import RESIDUAL

_CSV_DIGITS = 15
#: A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_SIGNS = ("=", "+", "-", "@")


def to_json(table: Contents) -> list[Row]:
    """Return the rows as `--json` prints them: bounds as "p/q", and each ε under `perturbed`."""
    columns = _written_columns(table)
    written = []
    for row in table.rows:
        entry = {column: _json_value(table.key_of(column), row[column]) for column in columns}
        if table.study != RATES or table.perturbed:
            entry["perturbed"] = [
                {"epsilon": float(epsilon)} | {key: entry.pop(name) for key, name in names.items()}
                for epsilon, names in table.perturbed.items()
            ]
        written.append(entry)
    return written


def to_csv(table: Contents) -> str:
    """Return the table as CSV, with its bounds as decimals that are rounded outwards."""
    columns = _written_columns(table)
    rows = [
        [_csv_value(table.key_of(column), row[column]) for column in columns] for row in table.rows
    ]
    text = io.StringIO()
    write_csv(text, columns, rows)
    return text.getvalue()


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write the rows under their columns' names, so that no text is taken for a formula."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _written_columns(table: Contents) -> list[str]:
    """The table's own, and its measure, unless that is the one that a reader would assume."""
    columns = [column for column in table.columns if column not in table.restored]
    if table.restored.get("measure", RESIDUAL.name) != RESIDUAL.name:
        columns.append("measure")
    return columns


def _json_value(key: str, value: Any) -> Any:
    if not isinstance(value, Fraction):
        return value
    return float(value) if key in QUESTION_COLUMNS else json_number(value)


def _csv_value(key: str, value: Any) -> Any:
    if key in BOUNDS:
        return brief.bound(value, up=key == "upper", digits=_CSV_DIGITS)
    if key in QUESTION_COLUMNS and isinstance(value, Fraction):
        return exact_text(value)
    return value


def _csv_cell(value: Any) -> Any:
    if isinstance(value, list):
        value = "; ".join(map(str, value))
    if not isinstance(value, str):
        return value
    text = value.replace("\r", " ")
    return "'" + text if text.lstrip().startswith(_FORMULA_SIGNS) else text
