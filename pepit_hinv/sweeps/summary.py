"""What a sweep returns: totals that are kept up as the rows arrive."""

import functools
from dataclasses import dataclass, field
from typing import Any

from pepit_hinv.sweeps.task import Row
from pepit_hinv.theory import classes

#: A sweep of at most this many vertices keeps all its rows.
SMALL = 200


@dataclass
class SweepResult:
    """The counts, the extremes of ρ, and the largest relative errors of the SDP.

    `failures` has each row that is not optimal. `rows` has every row of a small sweep, and is
    None for a large one, whose rows are in its store.
    """

    N: int
    count: int = 0
    optimal: int = 0
    suboptimal: int = 0
    inconclusive: int = 0
    reused: int = 0
    rho_min: float | None = None
    rho_max: float | None = None
    rho_min_method: str | None = None
    rho_max_method: str | None = None
    value_error: float | None = None
    multiplier_error: float | None = None
    rho_error: float | None = None
    failures: list[Row] = field(default_factory=list, repr=False)
    rows: list[Row] | None = field(default=None, repr=False)
    gamma: float = 1.0

    @functools.cached_property
    def optimal_rate(self) -> float:
        """The class's τ, which is 4/N² at γ = 1."""
        return float(classes.optimal_rate(self.N, self.gamma))

    def to_dict(self) -> dict[str, Any]:
        """The result as `sweep --json` prints it."""
        keys = "N count optimal suboptimal inconclusive reused rho_min rho_max gamma"
        return {key: getattr(self, key) for key in keys.split()}


def add_row(result: SweepResult, row: Row, reused: bool) -> None:
    result.count += 1
    result.reused += reused
    setattr(result, row.verdict, getattr(result, row.verdict) + 1)
    if result.rows is not None:
        result.rows.append(row)
    if row.verdict != "optimal":
        result.failures.append(row)
    if row.rho is not None:
        # A tie goes by the name, so that the order of arrival does not show.
        mine = row.rho, row.method
        if result.rho_min is None or mine < (result.rho_min, result.rho_min_method):
            result.rho_min, result.rho_min_method = mine
        if result.rho_max is None or mine > (result.rho_max, result.rho_max_method):
            result.rho_max, result.rho_max_method = mine
        if row.rho_sdp is not None:
            error = abs(row.rho_sdp - row.rho) / max(row.rho, 1)
            result.rho_error = max(result.rho_error or 0.0, error)
    if row.worst_case is not None:
        error = abs(row.worst_case / result.optimal_rate - 1)
        result.value_error = max(result.value_error or 0.0, error)
    if row.multiplier_error is not None:
        result.multiplier_error = max(result.multiplier_error or 0.0, row.multiplier_error)


def sort_rows(result: SweepResult) -> None:
    for rows in (result.failures, result.rows or []):
        rows.sort(key=_arcs)


def _arcs(row: Row) -> list[int]:
    return [int(k) for k in row.method.partition(":")[2].split(",") if k.isdigit()]
