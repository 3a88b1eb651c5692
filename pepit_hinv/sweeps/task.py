"""The work of a sweep on one vertex. This is all that a worker runs."""

import functools
import json
import platform
from contextlib import suppress
from importlib import metadata
from typing import NamedTuple

from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.pep.verify import verify
from pepit_hinv.sweeps.settings import SweepSettings
from pepit_hinv.theory import classes, faults, gluing, numbers, recognition
from pepit_hinv.theory.certificates import identity_holds
from pepit_hinv.theory.construction import Certificates, Construction
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar

_PACKAGES = ("pepit-hinv", "PEPit", "scs", "clarabel", "cvxpy", "numpy", "scipy", "gmpy2")


class Row(NamedTuple):
    """One vertex's result in a sweep. An exact sweep leaves the SDP's fields None.

    Attributes
    ----------
    method : str
        The vertex's name.
    verdict : {"optimal", "suboptimal", "inconclusive"}
        As in a `Report`.
    reason : str or None
        Why the verdict is not ``"optimal"``.
    rho : float or None
        ρ by the closed form.
    rho_exact : str or None
        The same as a fraction, such as ``"61/18"``.
    worst_case : float or None
        The SDP's value at ε = 0.
    multiplier_error : float or None
        The largest distance of a dual from its closed form, relative to the largest ``λ*``.
    rho_sdp : float or None
        The ρ that the SDP at the sweep's ε implies, at γ = 1.
    solver : str or None
        The solvers that gave the values.
    status : str or None
        Their status.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> row = ph.sweep(4, exact=True).rows[0]
    >>> row.method, row.verdict, row.rho_exact
    ('vertex:2,3,4', 'optimal', '5')
    """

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


def check_chunk(settings: SweepSettings, diagrams: list[Diagram]) -> tuple[list[Row], str]:
    """Return each vertex's row, and as JSON the package versions of this process."""
    if settings.exact:
        return [_exactly(diagram, settings.gamma) for diagram in diagrams], _versions(None)
    return [_by_sdp(diagram, settings) for diagram in diagrams], _versions(settings.solver)


@functools.cache
def _versions(solver: str | None) -> str:
    packages = list(_PACKAGES)
    if solver:
        packages.append(solver.strip().lower())
    found = {"python": platform.python_version()}
    for package in packages:
        with suppress(metadata.PackageNotFoundError):  # not every solver is a package
            found[package] = metadata.version(package)
    return json.dumps(found)


def _vertex(diagram: Diagram, gamma: Scalar) -> tuple[Array, Certificates]:
    if diagram.is_basic:
        H = gluing.vertex_matrix(diagram, True, gamma)
        return H, gluing.vertex_certificates(diagram, True, gamma)
    construction = Construction.of(diagram, True, gamma)  # one pass gives both
    return construction.matrix(), construction.certificates()


def _exactly(diagram: Diagram, gamma: Scalar) -> Row:
    name = classes.named_in_class(diagram.name, gamma)
    try:
        H, certificates = _vertex(diagram, gamma)
        holds = identity_holds(H, certificates, gamma)
    except TooLargeError:
        return Row(name, "inconclusive", "its exact numbers are too large; lower N")
    if not holds:
        return Row(name, "inconclusive", "H and λ* do not satisfy the proof identity")
    if not recognition.proves_optimal(certificates):
        return Row(name, "suboptimal", faults.fault(H, certificates, gamma))
    rho = sum(certificates.values())
    return Row(name, "optimal", None, float(rho), numbers.to_text(rho))


def _by_sdp(diagram: Diagram, settings: SweepSettings) -> Row:
    method = vertex(diagram, settings.gamma)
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
