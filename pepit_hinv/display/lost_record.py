"""The fallback for a table that has lost its record, or has columns that its record lacks.

pandas drops `attrs` when it joins unlike tables, a CSV file never has them, and older releases
wrote less into them. This is the one place that reads a meaning out of the columns' names.
"""

import ast
import re
from collections.abc import Collection, Iterable
from fractions import Fraction

from pepit_hinv.display.record import COMPARE, RATES, Record, exact_value
from pepit_hinv.measures import RESIDUAL

_PERTURBED_COLUMN = re.compile(r"(?:(lower|upper|better_than|least) at )?epsilon=(.+)")
_ONLY_IN_COMPARE = {"verdict", "ratio", "rho", "checkpoints"}


def completed(record: Record, columns: Collection[str]) -> Record:
    """Return the record, with what it lacks taken from the names of the table's columns."""
    perturbed = _with_unrecorded_columns(record.perturbed, columns)
    if record.study is not None:
        return Record(record.study, record.shared, perturbed)

    study = None
    if "epsilon" in columns or "epsilon" in record.shared:
        study = RATES
    elif perturbed or "gamma" in record.shared or _ONLY_IN_COMPARE.intersection(columns):
        study = COMPARE

    # The releases that recorded a class but no study knew only the residual.
    shared = dict(record.shared)
    if "gamma" in shared:
        shared.setdefault("measure", RESIDUAL.name)
    return Record(study, shared, perturbed)


def _with_unrecorded_columns(
    recorded: dict[Fraction, dict[str, str]], columns: Iterable[str]
) -> dict[Fraction, dict[str, str]]:
    known = {column for names in recorded.values() for column in names.values()}
    # The columns of one ε agree on its float. Only the SDP's column may have rounded it.
    exact = {float(epsilon): epsilon for epsilon in recorded}
    found = {float(epsilon): dict(names) for epsilon, names in recorded.items()}
    for column in columns:
        match = None if column in known else _PERTURBED_COLUMN.fullmatch(str(column))
        epsilon = exact_value(match[2]) if match else None
        if match is None or epsilon is None:
            continue
        key = match[1] or "worst_case"
        found.setdefault(float(epsilon), {})[key] = column
        if key != "worst_case" or float(epsilon) not in exact:
            exact[float(epsilon)] = epsilon
    return {exact[rounded]: names for rounded, names in found.items()}


def names_in(text: str, methods: Collection[str]) -> list[str]:
    """Return the list of names that a CSV file, ours or pandas', holds as this text."""
    if text in methods:
        return [text]
    if text.startswith("["):
        try:
            return [str(name) for name in ast.literal_eval(text)]
        except (ValueError, SyntaxError, TypeError):
            pass
    return text.split("; ") if text else []
