"""What `verify` returns."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from pepit_hinv.display import brief, notebook

Verdict: TypeAlias = Literal["optimal", "suboptimal", "inconclusive"]


@dataclass(frozen=True)
class PerturbedCheck:
    """The SDP's worst case at one ε, the two bounds on it, and the ρ that it implies."""

    epsilon: float
    worst_case: float | None
    linear_bound: float | None
    sharp_bound: float | None
    rho_sdp: float | None


@dataclass(frozen=True)
class CheckpointCheck:
    """The SDP's worst case at y_{c−1}, beside the optimal rate for c evaluations."""

    checkpoint: int
    worst_case: float | None
    optimal_rate: float


@dataclass(frozen=True)
class Report:
    """The outcome of `verify`. What does not apply is None. docs/verification.md has each field."""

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
        """The report as `verify --json` prints it."""
        return dataclasses.asdict(self)

    def _repr_html_(self) -> str:
        heading = notebook.heading_html(self.method, f"N={self.N}, {self.verdict}")
        return f"<div>{heading}{notebook.table_html(facts(self))}</div>"


def facts(report: Report) -> list[tuple[str, str]]:
    """Labelled lines, for a terminal or a notebook."""

    def shown(value: float | None) -> str:
        return "–" if value is None else f"{value:.10g}"

    lines = [("reason", report.reason)] if report.reason else []
    at_N, at_c = ("4/N²", "4/c²") if report.gamma == 1 else ("τ", "τ")
    lines += [("γ", shown(report.gamma))] * (report.gamma != 1)
    lines += [("worst case", f"{shown(report.worst_case)} ({at_N} = {shown(report.optimal_rate)})")]
    if report.multiplier_error is not None:
        lines += [("duals − λ*", f"{report.multiplier_error:.1e} of the largest λ*")]
    if report.rho is not None:
        lines += [("ρ", shown(report.rho))]
    for check in report.perturbed:
        text = f"worst case {shown(check.worst_case)}"
        if check.sharp_bound is not None:
            text += (
                f", sharp bound {shown(check.sharp_bound)}, "
                f"linear bound {shown(check.linear_bound)}, ρ from it {shown(check.rho_sdp)}"
            )
        elif check.linear_bound is not None:
            text += f", linear bound {shown(check.linear_bound)}"
        lines += [(f"ε = {brief.number(check.epsilon)}", text)]
    lines += [
        (
            f"checkpoint {c.checkpoint}",
            f"{shown(c.worst_case)} ({at_c} = {shown(c.optimal_rate)})",
        )
        for c in report.checkpoints or []
    ]
    return [*lines, ("solver", f"{report.solver}, status {report.status}")]
