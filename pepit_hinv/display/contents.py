"""A study's DataFrame as plain data: its rows, and each method's result at each ε."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from pepit_hinv.caching import cached_property
from pepit_hinv.display import lost_record
from pepit_hinv.display.record import COMPARE, RATES, exact_value, record_of
from pepit_hinv.measures import MEASURES
from pepit_hinv.question import Measure

Row: TypeAlias = dict[str, Any]

BOUNDS = ("lower", "upper")
#: What a table can say of one method at one ε.
RESULT_KEYS = ("worst_case", "least", *BOUNDS, "better_than")


class RecordedQuestion(NamedTuple):
    """A `Question` as far as a table records it. What it does not record is None."""

    gamma: Fraction | None
    epsilon: Fraction | None
    measure: Measure | None


@dataclass(frozen=True, eq=False)
class Result:
    """What a table says of one method in one setting.

    `row` is the method's whole row. `values` has those of `RESULT_KEYS` that have a column, with
    None for an empty cell.
    """

    row: Row
    setting: RecordedQuestion
    values: dict[str, Any]

    @property
    def method(self) -> Any:
        """The method's name."""
        return self.row.get("method")

    @property
    def better_than(self) -> list[str]:
        """The names of the methods that this one is proved better than."""
        return list(self.values.get("better_than") or [])


class Contents:
    """What a DataFrame holds. A user may have chosen from it, joined it, or read it from a file.

    Attributes
    ----------
    study
        `COMPARE` or `RATES`, or None.
    restored
        The columns that say what was asked, which the table has lost but its record has, each with
        its value.
    columns
        The table's columns, and then the restored ones.
    perturbed
        For each ε of a comparison, the columns that the table has, each under its result key.
    rows
        The rows, with None for an empty cell, and with the restored columns.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        record = lost_record.completed(record_of(table), list(table.columns))
        self.study = record.study
        self.restored = {key: value for key, value in record.shared.items() if key not in table}
        self.columns: list[str] = [*table.columns, *self.restored]
        self.perturbed: dict[Fraction, dict[str, str]] = {}
        for epsilon, names in record.perturbed.items():
            kept = {key: column for key, column in names.items() if column in table}
            if kept:
                self.perturbed[epsilon] = kept
        self._keys = {
            column: key for names in self.perturbed.values() for key, column in names.items()
        }
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        self.rows: list[Row] = [row | self.restored for row in rows]
        self._restore_types()

    @cached_property
    def results(self) -> list[list[Result]]:
        """For each row, the result in its plain columns, and then one for each ε above 0."""
        return [self._results_of(row) for row in self.rows]

    def key_of(self, column: str) -> str:
        """Return what a column holds, whatever its ε is: "upper" for the upper bounds."""
        return self._keys.get(column, column)

    @property
    def plain_columns(self) -> list[str]:
        """The columns that belong to no ε of a comparison."""
        return [column for column in self.columns if column not in self._keys]

    @property
    def has_rates(self) -> bool:
        """Whether this is a table of `rates` that still has a worst case and a rate for each N."""
        needed = {"method", "N", "worst_case", "optimal_rate"}
        return self.study == RATES and needed.issubset(self.columns)

    @property
    def all_results(self) -> list[Result]:
        """The results of all the rows, in order."""
        return [result for own in self.results for result in own]

    @property
    def shared(self) -> RecordedQuestion:
        """What the plain columns of all the rows have in common. The rest is None."""
        settings = [own[0].setting for own in self.results]
        return RecordedQuestion(
            gamma=_only({setting.gamma for setting in settings}),
            epsilon=_only({setting.epsilon for setting in settings}),
            measure=_only({setting.measure for setting in settings}),
        )

    def rivals(self) -> list[list[Result]]:
        """Return the groups of results that are ranked together. `rates` ranks each N by itself."""
        groups: dict[object, list[Result]] = {}
        for result in self.all_results:
            size = result.row.get("N") if self.study == RATES else None
            groups.setdefault((result.setting, size), []).append(result)
        return list(groups.values())

    def _restore_types(self) -> None:
        """A table that was read from a file has texts or floats for its bounds and its lists."""
        methods = {str(row.get("method")) for row in self.rows}
        for column in self.columns:
            key = self.key_of(column)
            if key in BOUNDS:
                for row in self.rows:
                    row[column] = exact_value(row[column])
            elif key == "better_than":
                for row in self.rows:
                    if isinstance(row[column], str):
                        row[column] = lost_record.names_in(row[column], methods)

    def _results_of(self, row: Row) -> list[Result]:
        epsilon = exact_value(row.get("epsilon"))
        if epsilon is None and self.study == COMPARE:
            epsilon = Fraction(0)
        measure = MEASURES.get(str(row.get("measure")))
        setting = RecordedQuestion(exact_value(row.get("gamma")), epsilon, measure)
        plain = {key: row[key] for key in RESULT_KEYS if key in row}
        further = []
        for epsilon, columns in self.perturbed.items():
            values = {key: row[column] for key, column in columns.items()}
            if epsilon == 0:  # these columns repeat the plain ones
                plain = values | plain
            else:
                further.append(Result(row, setting._replace(epsilon=epsilon), values))
        return [Result(row, setting, plain), *further]


def _only(values: set[Any]) -> Any:
    return next(iter(values)) if len(values) == 1 else None
