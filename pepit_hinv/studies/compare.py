"""Methods side by side, ranked only by what is proved."""

import os
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from pepit_hinv.display.tables import epsilon_column
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep.verify import DEFAULT_EPSILONS, check_sdp_size, checked_epsilons, verify
from pepit_hinv.proofs.prove import prove
from pepit_hinv.theory.numbers import Number


def compare(
    methods: Iterable[MethodLike],
    epsilons: Iterable[Number | str] = DEFAULT_EPSILONS,
    *,
    solver: str | None = None,
    max_iters: int | None = None,
) -> pd.DataFrame:
    """One row for each method: its SDP's worst case, proved bounds, ρ and checkpoints.

    `better_than` names the methods whose proved lower bound is above this one's proved upper
    bound. Each ε adds a column "epsilon=…" with the SDP's worst case there.
    """
    if isinstance(methods, str | os.PathLike) or not isinstance(methods, Iterable):
        raise InputError('compare takes a list of methods, such as ["ohm:8", "km:8"].')
    chosen = [get_method(method) for method in methods]
    if not chosen:
        raise InputError("compare needs at least one method.")
    distinct = list(dict.fromkeys(checked_epsilons(epsilons)))
    check_sdp_size(max(method.N for method in chosen))
    rows = [_row(method, distinct, solver, max_iters) for method in chosen]
    seen: Counter[str] = Counter()
    for row in rows:
        seen[name := row["method"]] += 1
        row["method"] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    proved = [row for row in rows if row["lower"] is not None]
    for row in proved:
        row["better_than"] = [other["method"] for other in proved if row["upper"] < other["lower"]]
    return pd.DataFrame(rows)


def _row(
    method: Method, epsilons: list[float], solver: str | None, max_iters: int | None
) -> dict[str, Any]:
    report = verify(method, epsilons, solver=solver, max_iters=max_iters)
    notes = [report.reason] * (report.verdict == "inconclusive")
    proof = None
    try:
        proof = prove(method)
        notes.append(proof.note)
        if method.is_optimal and proof.upper * method.N**2 != 4:
            notes.append("It is optimal to 1e-9; the bounds are for its decimals as spelled.")
    except TooLargeError as error:
        notes.append(f"No bounds are proved. {error}")
    return {
        "method": method.name,
        "N": method.N,
        "verdict": report.verdict,
        "worst_case": report.worst_case,
        "ratio": None if report.worst_case is None else report.worst_case / report.optimal_rate,
        "lower": proof and proof.lower,
        "upper": proof and proof.upper,
        "rho": report.rho,
        "checkpoints": method.checkpoints,
        **{epsilon_column(check.epsilon): check.worst_case for check in report.perturbed},
        "better_than": [],
        "note": " ".join(filter(None, notes)) or None,
    }
