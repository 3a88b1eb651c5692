"""Methods side by side, ranked only by what is proved."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import pandas as pd

from pepit_hinv.display import tables
from pepit_hinv.display.progress import progress_bar
from pepit_hinv.errors import TooLargeError
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep.report import Report
from pepit_hinv.pep.verify import DEFAULT_EPSILONS, check_sdp_size, checked_epsilons, verify
from pepit_hinv.studies import arguments
from pepit_hinv.studies.bounds import UNSOUGHT, Bounds, beaten, doubt_note, proved_bounds
from pepit_hinv.theory import classes
from pepit_hinv.theory.numbers import Number

_EXACT = Fraction(0)


def compare(
    methods: Iterable[MethodLike],
    epsilons: Iterable[Number | str] = DEFAULT_EPSILONS,
    gamma: Number | str | None = None,
    prove: bool = True,
    *,
    solver: str | None = None,
    max_iters: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """One row for each method: its SDP's worst case, proved bounds, ρ and checkpoints.

    `better_than` names the methods whose proved lower bound is above this one's proved upper
    bound. Each ε adds the SDP's worst case as "epsilon=…", and what is proved there as
    "lower at epsilon=…", "upper at epsilon=…" and "better_than at epsilon=…". All the methods are
    judged in one class: `gamma`, or else their own.

    >>> compare(["ohm:4", "dual-ohm:4"])["better_than at epsilon=0.01"].tolist()
    [[], ['ohm:4']]
    """
    chosen = [get_method(method) for method in arguments.listed(methods, "compare")]
    violations = _distinct(epsilons)
    check_sdp_size(max(method.N for method in chosen))
    factor = arguments.common_gamma(chosen, gamma)
    names = arguments.distinct_names(method.name for method in chosen)
    proofs: dict[Fraction, dict[str, Bounds]] = {e: {} for e in (_EXACT, *violations)}
    rows = []
    with progress_bar("compare", len(chosen) * (1 + len(proofs) * bool(prove)), progress) as done:
        for name, method in zip(names, (m.in_class(factor) for m in chosen), strict=True):
            report = verify(method, violations, solver=solver, max_iters=max_iters)
            done(1)
            for epsilon, found in proofs.items():
                found[name] = proved_bounds(method, epsilon) if prove else UNSOUGHT
                done(bool(prove))
            own = {epsilon: found[name] for epsilon, found in proofs.items()}
            rows.append({"method": name, **_row(method, report, own), "gamma": factor})
    for row in rows:
        row.update(_ranked(row["method"], proofs[_EXACT]))
        for epsilon in violations:
            for key, value in _ranked(row["method"], proofs[epsilon]).items():
                row[tables.proved_column(key, epsilon)] = value
    return tables.keeping_class(pd.DataFrame(rows))


def _distinct(epsilons: Iterable[Number | str]) -> list[Fraction]:
    """Each ε as the rational that it spells. Two that are one float would share a column."""
    if isinstance(epsilons, Iterable) and not isinstance(epsilons, str):
        epsilons = list(epsilons)
    found: dict[float, Fraction] = {}
    for rounded, epsilon in zip(checked_epsilons(epsilons), epsilons, strict=True):
        found.setdefault(rounded, arguments.spelled(epsilon))
    return list(found.values())


def _ranked(name: str, proofs: dict[str, Bounds]) -> dict[str, Any]:
    lower, upper, _ = proofs[name]
    lowers = {other: bounds.lower for other, bounds in proofs.items()}
    return {"lower": lower, "upper": upper, "better_than": beaten(upper, lowers)}


def _row(method: Method, report: Report, proofs: dict[Fraction, Bounds]) -> dict[str, Any]:
    value, rate = report.worst_case, report.optimal_rate
    try:
        checkpoints = method.checkpoints
    except TooLargeError:  # the verdict's reason says so
        checkpoints = None
    return {
        "N": method.N,
        "verdict": report.verdict,
        "worst_case": value,
        "ratio": value / rate if value is not None and rate else None,
        # What is proved is filled in when all the methods are done.
        "lower": None,
        "upper": None,
        "rho": report.rho,
        "checkpoints": checkpoints,
        **{tables.epsilon_column(check.epsilon): check.worst_case for check in report.perturbed},
        "better_than": [],
        "note": _note(method, report, proofs),
        "optimal_rate": rate,
    }


def _note(method: Method, report: Report, proofs: dict[Fraction, Bounds]) -> str | None:
    plain = proofs[_EXACT]
    notes = [doubt_note(report.reason or "", plain)] * (report.verdict == "inconclusive")
    notes.append(plain.note or "")
    rate = classes.optimal_rate(method.N, arguments.spelled(method.gamma))
    if report.rho is not None and plain.upper not in (None, rate):
        notes.append("It is optimal to 1e-9; the bounds are for its decimals as spelled.")
    notes += [
        f"At ε = {tables.exact_text(epsilon)}: {bounds.note}"
        for epsilon, bounds in proofs.items()
        if bounds.note not in (None, plain.note)
    ]
    return " ".join(filter(None, notes)) or None
