"""The work of a sweep on one vertex. This is all that a worker runs."""

import dataclasses
from dataclasses import dataclass
from typing import Any, NamedTuple

from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.pep.solvers import attempts
from pepit_hinv.pep.verify import verify
from pepit_hinv.theory import faults, gluing, numbers, recognition
from pepit_hinv.theory.certificates import identity_holds
from pepit_hinv.theory.construction import Certificates, Construction
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array


class Row(NamedTuple):
    """One vertex's result. An exact sweep leaves the SDP's fields None."""

    method: str
    verdict: str
    reason: str | None = None
    rho: float | None = None
    rho_exact: str | None = None
    worst_case: float | None = None
    multiplier_error: float | None = None
    rho_sdp: float | None = None
    solver: str | None = None
    status: str | None = None


@dataclass(frozen=True)
class Settings:
    """All that a result depends on, besides the vertex."""

    N: int
    exact: bool
    epsilon: float
    solver: str | None
    max_iters: int | None
    wrapper: str

    def to_dict(self) -> dict[str, Any]:
        """With the solver's options spelled out, so that a change of the defaults shows too."""
        if self.exact:
            return {"N": self.N, "exact": True}
        plan = attempts(self.N, self.solver, self.max_iters, self.wrapper)
        return {
            "N": self.N,
            "exact": False,
            "epsilon": self.epsilon,
            "attempts": [dataclasses.asdict(attempt) for attempt in plan],
        }

    @property
    def chunk_size(self) -> int:
        """About half a second of work: little to lose, and much more than its overhead."""
        return max(1, 400_000 // self.N**3 if self.exact else 1500 // self.N**2)


def check_chunk(settings: Settings, diagrams: list[Diagram]) -> list[Row]:
    return [_exactly(d) if settings.exact else _by_sdp(d, settings) for d in diagrams]


def _vertex(diagram: Diagram) -> tuple[Array, Certificates]:
    if diagram.is_basic:
        return gluing.vertex_matrix(diagram, True), gluing.vertex_certificates(diagram, True)
    construction = Construction.of(diagram, exact=True)  # one pass gives both
    return construction.matrix(), construction.certificates()


def _exactly(diagram: Diagram) -> Row:
    try:
        H, certificates = _vertex(diagram)
    except TooLargeError:
        return Row(diagram.name, "inconclusive", "its exact numbers are too large; lower N")
    if not identity_holds(H, certificates):
        return Row(diagram.name, "inconclusive", "H and λ* do not satisfy the proof identity")
    if not recognition.proves_optimal(certificates):
        return Row(diagram.name, "suboptimal", faults.fault(H, certificates))
    rho = sum(certificates.values())
    return Row(diagram.name, "optimal", None, float(rho), numbers.to_text(rho))


def _by_sdp(diagram: Diagram, settings: Settings) -> Row:
    method = vertex(diagram)
    report = verify(
        method,
        [settings.epsilon],
        solver=settings.solver,
        max_iters=settings.max_iters,
        wrapper=settings.wrapper,
    )
    rho = method.rho
    return Row(
        method=report.method,
        verdict=report.verdict,
        reason=report.reason,
        rho=report.rho,
        rho_exact=numbers.to_text(rho) if numbers.is_rational(rho) else None,
        worst_case=report.worst_case,
        multiplier_error=report.multiplier_error,
        rho_sdp=report.perturbed[0].rho_sdp,
        solver=report.solver,
        status=report.status,
    )
