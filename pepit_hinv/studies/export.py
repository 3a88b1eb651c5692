"""Methods, proofs and tables as text to keep or to publish."""

import json

import pandas as pd

from pepit_hinv.display import description, latex, table_latex, tables
from pepit_hinv.display.contents import Contents
from pepit_hinv.display.description import Description
from pepit_hinv.errors import InputError
from pepit_hinv.methods.describe import describe
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.proofs.proof import Proof, file_text, latex_text


def export(item: MethodLike | Proof | pd.DataFrame, format: str) -> str:
    """Write a method, a proof or a table as JSON, CSV or LaTeX.

    A method's JSON and LaTeX read back as the same method, and its CSV as the same H, without γ.
    A proof's JSON is the file that `check` reads. In a table, JSON has the proved bounds as exact
    fractions, and the other formats round them outwards, so that they stay true.

    Parameters
    ----------
    item : Method, Diagram, str, path, Proof or pandas.DataFrame
        Anything that `get_method` takes, a proof, or a table from `compare`, `rates` or
        `load_sweep`. Any choice of a table's rows and columns will do, if it keeps ``method``.
    format : {"json", "csv", "latex"}
        The format. A proof has no CSV.

    Returns
    -------
    str
        The text. If LaTeX needs packages, its first line names them.

    Raises
    ------
    InputError
        If the format is unknown or does not suit the item, or a table has no column ``method``.
    TooLargeError
        If a method is too large for the format.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> print(ph.export("ohm:3", "csv"), end="")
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
    """Return the description of a method as "json", "csv" or "latex"."""
    if kind == "json":
        return json.dumps(description.to_json(about)) + "\n"
    if kind == "csv":
        return description.to_csv(about)
    return latex.method(about)


def _proof_text(proof: Proof, kind: str) -> str:
    if kind == "json":
        return file_text(proof)
    if kind == "csv":
        raise InputError("A proof is written as json or latex, not as csv.")
    return latex_text(proof)


def _table_text(table: pd.DataFrame, kind: str) -> str:
    if "method" not in table.columns:
        raise InputError('A table needs its column "method". A matrix is exported as Method(rows).')
    contents = Contents(table)
    if kind == "json":
        return json.dumps(tables.to_json(contents)) + "\n"
    if kind == "csv":
        return tables.to_csv(contents)
    return table_latex.document(contents)
