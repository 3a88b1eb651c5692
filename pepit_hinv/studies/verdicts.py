"""One method's worst cases and verdict in a comparison, with no SDP solved twice."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pepit_hinv.display.record import exact_text
from pepit_hinv.errors import TooLargeError
from pepit_hinv.measures import RESIDUAL
from pepit_hinv.methods.method import Method
from pepit_hinv.pep.closed_form import ClosedForm
from pepit_hinv.pep.evidence import checked_worst_case
from pepit_hinv.pep.report import Verdict
from pepit_hinv.pep.verify import Verification
from pepit_hinv.question import Question
from pepit_hinv.studies import bounds
from pepit_hinv.studies.bounds import Bounds

#: The relative accuracy of an SDP's value.
_TOLERANCE = 1e-6


class SolverChoice(NamedTuple):
    """The caller's `solver` and `max_iters`."""

    name: str | None
    max_iters: int | None


@dataclass(frozen=True)
class Assessment:
    """A method's worst case for each question, and its verdict. What does not apply is None.

    `reason` says why the verdict is inconclusive.
    """

    verdict: Verdict
    values: Mapping[Question, float | None]
    reason: str | None = None
    rho: float | None = None
    checkpoints: list[int] | None = None


def assess(
    method: Method, unperturbed: Question, proofs: Mapping[Question, Bounds], solver: SolverChoice
) -> Assessment:
    """Return the assessment of a method in its own class.

    `proofs` has the bounds for each question, among which `unperturbed` is the one with ε = 0.
    """
    method = bounds.without_notes(method)
    known = {}
    if solver == SolverChoice(None, None):  # a caller who chooses a solver wants its own values
        for question, proved in proofs.items():
            if proved.sdp_value is not None:
                known[question] = proved.sdp_value
    if unperturbed.measure == RESIDUAL:
        return _by_closed_form(method, unperturbed, proofs, known, solver)
    return _by_value(method, unperturbed, proofs, known, solver)


def _by_closed_form(
    method: Method,
    unperturbed: Question,
    proofs: Mapping[Question, Bounds],
    known: Mapping[Question, float],
    solver: SolverChoice,
) -> Assessment:
    """The verdict of `verify`. An optimal method gets all its SDPs, as a check of the theory."""
    if not _is_suboptimal(method):
        known = {}
    elif known.keys() == proofs.keys():
        return Assessment("suboptimal", known, checkpoints=_checkpoints(method))

    unknown = [question for question in proofs if question not in known]
    verification = Verification(method, unperturbed, solver.name, solver.max_iters)
    verification.solve(unknown)
    report = verification.report()
    values = {
        question: check.worst_case
        for question, check in zip(unknown, report.perturbed, strict=True)
    }
    reason = report.reason if report.verdict == "inconclusive" else None
    if verification.doubt is not None:
        _, reason = verification.verdict(bounds.remaining(verification.doubt, proofs[unperturbed]))
    return Assessment(report.verdict, {**values, **known}, reason, report.rho, _checkpoints(method))


def _is_suboptimal(method: Method) -> bool:
    """Whether the closed form can judge the method, and finds that it is not optimal."""
    closed_form = ClosedForm(method)
    return closed_form.rho is None and closed_form.obstacle is None


def _checkpoints(method: Method) -> list[int] | None:
    try:
        return method.checkpoints
    except TooLargeError:
        return None


def _by_value(
    method: Method,
    unperturbed: Question,
    proofs: Mapping[Question, Bounds],
    known: Mapping[Question, float],
    solver: SolverChoice,
) -> Assessment:
    """No closed form judges another measure, so the worst case is held against the optimal rate."""
    values: dict[Question, float | None] = dict(known)
    doubts = []
    for question, proved in proofs.items():
        if question in known:
            continue
        where = f" at ε={exact_text(question.epsilon)}" if question.epsilon else ""
        estimate = checked_worst_case(method, question, solver.name, solver.max_iters, where=where)
        values[question] = estimate.value
        if estimate.doubt is not None:
            doubts.append(bounds.remaining(estimate.doubt, proved))

    value = values[unperturbed]
    if doubts or value is None:
        return Assessment("inconclusive", values, reason=str(doubts[0]))
    rate = unperturbed.measure.optimal_rate(method.N, unperturbed.gamma)
    lower = proofs[unperturbed].lower
    is_proved_above = lower is not None and lower > rate
    if is_proved_above or value > float(rate) * (1 + _TOLERANCE):
        return Assessment("suboptimal", values)
    return Assessment("optimal", values)
