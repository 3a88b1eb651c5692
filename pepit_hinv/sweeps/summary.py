"""What a sweep returns: totals that are kept up as the rows arrive."""

from dataclasses import dataclass, field
from typing import Any

from pepit_hinv.caching import cached_property
from pepit_hinv.sweeps.task import Row
from pepit_hinv.theory import classes

#: A sweep of at most this many vertices keeps all its rows.
SMALL = 200
_JSON_KEYS = (
    "N",
    "count",
    "optimal",
    "suboptimal",
    "inconclusive",
    "reused",
    "rho_min",
    "rho_max",
    "gamma",
)


@dataclass
class SweepResult:
    """What `sweep` found: the counts, the extremes of ρ, and the largest errors of the SDPs.

    Attributes
    ----------
    N : int
        The number of evaluations of T.
    count : int
        The number of vertices that were checked.
    optimal, suboptimal, inconclusive : int
        How many of them have each verdict.
    reused : int
        How many rows came from the store.
    rho_min, rho_max : float or None
        The least and the largest ρ.
    rho_min_method, rho_max_method : str or None
        The vertices that have them.
    value_error : float or None
        The largest relative distance of an SDP's value from the optimal rate. Like the next two,
        it is None in an exact sweep.
    multiplier_error : float or None
        The largest distance of a dual from its closed form, relative to the largest ``λ*``.
    rho_error : float or None
        The largest relative distance of the ρ that the SDP at ε implies from the true ρ.
    failures : list of Row
        Each row whose verdict is not ``"optimal"``.
    rows : list of Row, or None
        Every row of a sweep of at most 200 vertices. A larger one has its rows only in its store.
    gamma : float
        The contraction factor γ of the class.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.sweep(4, exact=True)
    <SweepResult at N=4, gamma=1: 6 optimal, 0 suboptimal, 0 inconclusive; ρ from 3 to 5>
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

    @cached_property
    def optimal_rate(self) -> float:
        """The least worst case τ in the class, which is 4/N² at γ = 1."""
        return float(classes.optimal_rate(self.N, self.gamma))

    def to_dict(self) -> dict[str, Any]:
        """Return the result as ``pepit-hinv sweep --json`` prints it.

        Returns
        -------
        dict
            ``N``, the five counts, ``rho_min``, ``rho_max`` and ``gamma``.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.sweep(4, exact=True).to_dict()["rho_max"]
        5.0
        """
        return {key: getattr(self, key) for key in _JSON_KEYS}

    def __repr__(self) -> str:
        text = (
            f"{self.optimal} optimal, {self.suboptimal} suboptimal, "
            f"{self.inconclusive} inconclusive"
        )
        if self.reused:
            text += f" ({self.reused} reused)"
        if self.rho_min is not None:
            text += f"; ρ from {self.rho_min:.10g} to {self.rho_max:.10g}"
        return f"<SweepResult at N={self.N}, gamma={self.gamma:.10g}: {text}>"


def add_row(result: SweepResult, row: Row, reused: bool) -> None:
    """Count one more row in the result. `reused` says that it came from the store."""
    result.count += 1
    if reused:
        result.reused += 1
    if row.verdict == "optimal":
        result.optimal += 1
    elif row.verdict == "suboptimal":
        result.suboptimal += 1
    else:
        result.inconclusive += 1
    if row.verdict != "optimal":
        result.failures.append(row)
    if result.rows is not None:
        result.rows.append(row)
    _update_rho(result, row)
    _update_errors(result, row)


def _update_rho(result: SweepResult, row: Row) -> None:
    if row.rho is None:
        return
    # A tie goes by the name, so that the order of arrival does not show.
    candidate = (row.rho, row.method)
    if result.rho_min is None or candidate < (result.rho_min, result.rho_min_method):
        result.rho_min, result.rho_min_method = candidate
    if result.rho_max is None or candidate > (result.rho_max, result.rho_max_method):
        result.rho_max, result.rho_max_method = candidate


def _update_errors(result: SweepResult, row: Row) -> None:
    if row.rho is not None and row.rho_sdp is not None:
        error = abs(row.rho_sdp - row.rho) / max(row.rho, 1)
        result.rho_error = max(result.rho_error or 0.0, error)
    if row.worst_case is not None:
        error = abs(row.worst_case / result.optimal_rate - 1)
        result.value_error = max(result.value_error or 0.0, error)
    if row.multiplier_error is not None:
        result.multiplier_error = max(result.multiplier_error or 0.0, row.multiplier_error)


def sort_rows(result: SweepResult) -> None:
    """Put the result's rows in the order of their arcs, whichever worker finished first."""
    result.failures.sort(key=_arcs)
    if result.rows is not None:
        result.rows.sort(key=_arcs)


def _arcs(row: Row) -> list[int]:
    """Return [3, 4, 4] for the row of "vertex:3,4,4,gamma=1/2"."""
    _, _, arguments = row.method.partition(":")
    return [int(argument) for argument in arguments.split(",") if argument.isdigit()]
