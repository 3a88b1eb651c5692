"""What a sweep returns: totals that are kept up as the rows arrive."""

from dataclasses import dataclass, field
from typing import Any

from pepit_hinv.sweeps.task import Row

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

    def to_dict(self) -> dict[str, Any]:
        """The result as `sweep --json` prints it."""
        keys = "N count optimal suboptimal inconclusive reused rho_min rho_max"
        return {key: getattr(self, key) for key in keys.split()}

    def _add(self, row: Row, reused: bool) -> None:
        self.count += 1
        self.reused += reused
        setattr(self, row.verdict, getattr(self, row.verdict) + 1)
        if self.rows is not None:
            self.rows.append(row)
        if row.verdict != "optimal":
            self.failures.append(row)
        if row.rho is not None:
            # A tie goes by the name, so that the order of arrival does not show.
            mine = row.rho, row.method
            if self.rho_min is None or mine < (self.rho_min, self.rho_min_method):
                self.rho_min, self.rho_min_method = mine
            if self.rho_max is None or mine > (self.rho_max, self.rho_max_method):
                self.rho_max, self.rho_max_method = mine
            if row.rho_sdp is not None:
                error = abs(row.rho_sdp - row.rho) / max(row.rho, 1)
                self.rho_error = max(self.rho_error or 0.0, error)
        if row.worst_case is not None:
            error = abs(row.worst_case * self.N**2 / 4 - 1)
            self.value_error = max(self.value_error or 0.0, error)
        if row.multiplier_error is not None:
            self.multiplier_error = max(self.multiplier_error or 0.0, row.multiplier_error)

    def _sort(self) -> None:
        for rows in (self.failures, self.rows or []):
            rows.sort(
                key=lambda row: [int(k) for k in row.method.partition(":")[2].split(",") if k]
            )
