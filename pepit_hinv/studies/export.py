"""Methods, proofs and tables as text to keep or to publish."""

import io
import json

import pandas as pd

from pepit_hinv.display import description, latex, tables
from pepit_hinv.display.description import Description
from pepit_hinv.errors import InputError
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.proofs.proof import Proof, file_text, latex_text


def export(item: MethodLike | Proof | pd.DataFrame, format: str) -> str:
    """A method, a proof, or a table, as "json", "csv" or "latex".

    A table is from `compare`, `rates` or `load_sweep`.
    A method's JSON and LaTeX read back as the same method, and its CSV as the same H, without γ.
    A proof has no CSV.

    >>> print(export("ohm:3", "csv"), end="")
    1/2,0
    -1/6,2/3
    """
    kind = str(format).lower()
    if kind not in ("json", "csv", "latex"):
        raise InputError(f"The format must be json, csv or latex, not {format!r}.")
    if isinstance(item, Proof):
        return _proof_text(item, kind)
    if isinstance(item, pd.DataFrame):
        return _table_text(item, kind)
    method = get_method(item)
    return method_text(describe(method, scheme_of(method), whole=True), kind)


def method_text(about: Description, kind: str) -> str:
    if kind == "json":
        return json.dumps(description.to_json(about)) + "\n"
    return description.to_csv(about) if kind == "csv" else latex.method(about)


def _proof_text(proof: Proof, kind: str) -> str:
    if kind == "json":
        return file_text(proof)
    if kind == "csv":
        raise InputError("A proof is written as json or latex, not as csv.")
    return latex_text(proof)


def _table_text(table: pd.DataFrame, kind: str) -> str:
    if "method" not in table.columns:
        raise InputError('A table needs its column "method". A matrix is exported as Method(rows).')
    if kind == "json":
        return json.dumps(tables.to_json(table)) + "\n"
    if kind == "latex":
        return latex.table(table)
    text = io.StringIO()
    tables.write_csv(text, table.columns, (list(row.values()) for row in tables.records(table)))
    return text.getvalue()
