"""What `verify` returns."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from pepit_hinv.display import brief, notebook

Verdict: TypeAlias = Literal["optimal", "suboptimal", "inconclusive"]


@dataclass(frozen=True)
class PerturbedCheck:
    """The SDP's worst case at one ε, beside what the closed form predicts there.

    Attributes
    ----------
    epsilon : float
        The violation ε in ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε.
    worst_case : float or None
        The SDP's value, or None if it is inconclusive.
    linear_bound : float or None
        For an optimal method, the upper bound that is linear in ε.
    sharp_bound : float or None
        For an optimal method at γ = 1, the worst case by the closed form.
    rho_sdp : float or None
        For an optimal method at γ = 1, the ρ that the SDP's value implies. Its error grows like
        1/ε.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> (check,) = ph.verify("dual-ohm:4", epsilons=[0.01]).perturbed
    >>> check.linear_bound, round(check.rho_sdp, 4)
    (0.27, 3.0)
    """

    epsilon: float
    worst_case: float | None
    linear_bound: float | None
    sharp_bound: float | None
    rho_sdp: float | None


@dataclass(frozen=True)
class CheckpointCheck:
    """The SDP's worst case at a checkpoint, where the optimal guarantee should already hold.

    Attributes
    ----------
    checkpoint : int
        The number c of evaluations so far.
    worst_case : float or None
        The SDP's value for the iterate ``y_{c−1}``, or None if it is inconclusive.
    optimal_rate : float
        The least worst case of any method with c evaluations.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> check = ph.verify("ohm:3", epsilons=[], checkpoints=True).checkpoints[1]
    >>> check.checkpoint, round(check.worst_case, 6), check.optimal_rate
    (2, 1.0, 1.0)
    """

    checkpoint: int
    worst_case: float | None
    optimal_rate: float


@dataclass(frozen=True)
class Report:
    """What `verify` found. An attribute that does not apply is None.

    A report displays itself as a table in Jupyter.

    Attributes
    ----------
    method : str
        The method's name.
    N : int
        Its number of evaluations of T.
    verdict : {"optimal", "suboptimal", "inconclusive"}
        The closed form's judgement if every SDP converged and agrees with it, and otherwise
        ``"inconclusive"``.
    reason : str or None
        Why the verdict is not ``"optimal"``. It has a hint if H is nearly optimal, or is optimal
        in another convention, and it repeats the method's ``notes``.
    worst_case : float or None
        The SDP's value at ε = 0: the largest ‖y − Ty‖² at the last iterate, if ‖y₀ − y⋆‖ ≤ 1.
    optimal_rate : float
        The least worst case τ of any method with N evaluations. It is 4/N² at γ = 1.
    multipliers : list of [k, j, value], or None
        For 1 ≤ j < k ≤ N, the dual value of the inequality between the nodes k and j. Each is
        divided by the weight w, which is 2/N at γ = 1, so that it can be compared with ``λ*``. An
        iterate that repeats an earlier one has zeros.
    multiplier_error : float or None
        For an optimal method, the largest distance of a dual from its closed form, relative to the
        largest ``λ*``.
    rho : float or None
        For an optimal method, the sum ρ of its multipliers ``λ*``, by the closed form.
    perturbed : list of PerturbedCheck
        One entry for each ε that was asked for.
    solver : str
        The solvers that gave the values, such as ``"SCS+STRUCTURED"``.
    status : str
        ``"optimal"``, or the status of the first SDP that gave no value.
    checkpoints : list of CheckpointCheck, or None
        One entry for each checkpoint, if they were asked for.
    gamma : float
        The contraction factor γ of the class.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> report = ph.verify("ohm:4")
    >>> report.verdict, round(report.worst_case, 6), report.rho
    ('optimal', 0.25, 5.0)
    """

    method: str
    N: int
    verdict: Verdict
    reason: str | None
    worst_case: float | None
    optimal_rate: float
    multipliers: list[list[float]] | None = field(repr=False)
    multiplier_error: float | None
    rho: float | None
    perturbed: list[PerturbedCheck]
    solver: str
    status: str
    checkpoints: list[CheckpointCheck] | None = None
    gamma: float = 1.0

    def to_dict(self) -> dict[str, Any]:
        """Return the report as ``pepit-hinv verify --json`` prints it.

        Returns
        -------
        dict
            Each attribute under its name. The checks are dictionaries too.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.verify("ohm:3").to_dict()["perturbed"][0]["epsilon"]
        0.01
        """
        return dataclasses.asdict(self)

    def __repr__(self) -> str:
        parts = [f"{self.verdict} at gamma={self.gamma:.10g}, epsilon=0"]
        parts.append(f"worst case {_shown(self.worst_case)}")
        parts.append(f"optimal rate {_shown(self.optimal_rate)}")
        if self.rho is not None:
            parts.append(f"ρ={_shown(self.rho)}")
        for check in self.perturbed:
            parts.append(f"{_shown(check.worst_case)} at epsilon={check.epsilon:.10g}")
        if self.reason:
            parts.append(self.reason)
        return f"<Report of {brief.name(self.method)}, N={self.N}: {'; '.join(parts)}>"

    def _repr_html_(self) -> str:
        summary = f"N={self.N}, {self.verdict} at γ={self.gamma:.10g}"
        heading = notebook.heading_html(self.method, summary)
        return f"<div>{heading}{notebook.table_html(facts(self))}</div>"


def facts(report: Report) -> list[tuple[str, str]]:
    """Return the report as labelled lines, for a terminal or a notebook."""
    lines = []
    if report.reason:
        lines.append(("reason", report.reason))
    if report.gamma != 1:
        lines.append(("γ", _shown(report.gamma)))
    lines.append(("worst case", _beside_rate(report, report.gamma, "4/N²")))
    if report.multiplier_error is not None:
        lines.append(("duals − λ*", f"{report.multiplier_error:.1e} of the largest λ*"))
    if report.rho is not None:
        lines.append(("ρ", _shown(report.rho)))
    for check in report.perturbed:
        lines.append((f"ε = {brief.number(check.epsilon)}", _perturbed_text(check)))
    for early in report.checkpoints or []:
        lines.append((f"checkpoint {early.checkpoint}", _beside_rate(early, report.gamma, "4/c²")))
    lines.append(("solver", f"{report.solver}, status {report.status}"))
    return lines


def _shown(value: float | None) -> str:
    return "–" if value is None else f"{value:.10g}"


def _beside_rate(found: Report | CheckpointCheck, gamma: float, formula: str) -> str:
    """Return the worst case, and the optimal rate under its formula for γ = 1, or else as τ."""
    rate_name = formula if gamma == 1 else "τ"
    return f"{_shown(found.worst_case)} ({rate_name} = {_shown(found.optimal_rate)})"


def _perturbed_text(check: PerturbedCheck) -> str:
    parts = [f"worst case {_shown(check.worst_case)}"]
    if check.sharp_bound is not None:
        parts.append(f"sharp bound {_shown(check.sharp_bound)}")
    if check.linear_bound is not None:
        parts.append(f"linear bound {_shown(check.linear_bound)}")
    if check.sharp_bound is not None:
        parts.append(f"ρ from it {_shown(check.rho_sdp)}")
    return ", ".join(parts)
