"""What a table of `compare` or `rates` remembers of how it was made.

The record is kept in the DataFrame's `attrs`, where it outlives a choice of rows or columns. It
holds only strings, so that pandas can store it in any format. `lost_record.py` stands in for it
where pandas has dropped it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import pandas as pd

from pepit_hinv.display import labels
from pepit_hinv.errors import InputError
from pepit_hinv.question import Question
from pepit_hinv.theory import numbers

COMPARE = "compare"
RATES = "rates"
#: The columns that say what was asked.
QUESTION_COLUMNS = ("gamma", "epsilon", "measure")


@dataclass(frozen=True)
class Record:
    """How a table was made.

    Attributes
    ----------
    study
        `COMPARE` or `RATES`, or None for a table of neither.
    shared
        Those of `QUESTION_COLUMNS` that have one value in all the rows, each with that value.
    perturbed
        For each ε of a comparison, what `perturbed_columns` gives.
    """

    study: str | None
    shared: dict[str, Any]
    perturbed: dict[Fraction, dict[str, str]]


def exact_text(value: Fraction) -> str:
    """Return a rational with nothing rounded: as a decimal if it is a float's, else as "p/q"."""
    if value.denominator > 1 and numbers.spelled(float(value)) == value:
        return repr(float(value))
    return numbers.to_text(value)


def exact_value(cell: object) -> Fraction | None:
    """Return the rational that a number or its text spells, or None if the cell is no number."""
    if cell is None or isinstance(cell, Fraction):
        return cell
    try:
        return Fraction(numbers.public(numbers.spelled(numbers.coerce(cell))))
    except InputError:
        return None


def perturbed_columns(epsilon: Fraction) -> dict[str, str]:
    """Return the names of a comparison's columns at this ε, each under the name of what it holds.

    The SDP's column ends in the float that the solver is given. The others end in the same, unless
    that would round the ε that a proof is for.
    """
    rounded = float(epsilon)
    exact = repr(rounded) if numbers.spelled(rounded) == epsilon else exact_text(epsilon)
    columns = {"worst_case": f"epsilon={rounded!r}"}
    for key in ("lower", "upper", "better_than", "least"):
        columns[key] = f"{key} at epsilon={exact}"
    return columns


def new_table(
    rows: list[dict[str, Any]], study: str, question: Question, epsilons: Sequence[Fraction] = ()
) -> pd.DataFrame:
    """Return the rows as a DataFrame with its record. `epsilons` are those of a comparison."""
    table = pd.DataFrame(rows)
    names = [row["method"] for row in rows]
    if any(isinstance(name, labels.Math) for name in names):
        table["method"] = pd.Series(names, dtype=object)  # a column of strings keeps no subclass
    table.attrs = {
        "study": study,
        "gamma": exact_text(question.gamma),
        "measure": question.measure.name,
    }
    if study == COMPARE:
        table.attrs["epsilons"] = [exact_text(epsilon) for epsilon in epsilons]
    else:
        table.attrs["epsilon"] = exact_text(question.epsilon)
    return table


def record_of(table: pd.DataFrame) -> Record:
    """Return as much of the record as the table's `attrs` hold, which may be nothing."""
    attrs = table.attrs
    shared: dict[str, Any] = {
        key: exact_value(attrs[key]) for key in ("gamma", "epsilon") if key in attrs
    }
    if "measure" in attrs:
        shared["measure"] = attrs["measure"]
    epsilons = [exact_value(text) for text in attrs.get("epsilons", [])]
    perturbed = {epsilon: perturbed_columns(epsilon) for epsilon in epsilons if epsilon is not None}
    study = attrs["study"] if attrs.get("study") in (COMPARE, RATES) else None
    return Record(study, shared, perturbed)
