"""The worst case against N: for whole families, or along one method's iterates."""

import contextlib
import os
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import pandas as pd

from pepit_hinv import limits
from pepit_hinv.display import tables
from pepit_hinv.display.progress import progress_bar
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep import solvers
from pepit_hinv.pep.evidence import Question, settle
from pepit_hinv.pep.verify import check_sdp_size
from pepit_hinv.studies import arguments
from pepit_hinv.studies.bounds import UNSOUGHT, Bounds, beaten, doubt_note, proved_bounds, refusal
from pepit_hinv.sweeps.workers import check_jobs, on_cores
from pepit_hinv.theory import classes, numbers, robustness
from pepit_hinv.theory.numbers import Number

#: The letter N as a whole argument of a name, as in "rdo:N,period=3" or "rdo:period=3,N=N".
_SIZE = re.compile(r"([:,]\s*(?:n\s*=\s*)?)n(?=\s*(?:,|$))", re.IGNORECASE)
#: Below this Σ N², the rows are done about as soon as workers would have started. A proof doubles
#: a row's work, and so does ε > 0.
_WORTH_WORKERS = 30_000


class _Task(NamedTuple):
    """One row. `bounds` are None where they are still to be proved."""

    index_of_row: int
    method: Method
    epsilon: Fraction
    bounds: Bounds | None


def rates(
    methods: Iterable[MethodLike],
    up_to: int,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    prove: bool = False,
    *,
    jobs: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """One row for each method and each N ≤ `up_to`: the SDP's worst case, and the optimal rate.

    A name with the letter N for its size, such as "ohm:N", is built anew for each N that its
    family has. Any other method gives its own iterates: row N is y_{N−1}. With `prove` each row
    has exact bounds, and `better_than` names the methods that it is proved better than at the same
    N. An inconclusive solve has no `worst_case`, and a `note`.

    >>> rates(["dual-ohm:N", "dual-ohm:3"], up_to=3)["worst_case"].round(3).tolist()
    [4.0, 1.0, 0.444, 4.0, 1.125, 0.444]
    """
    given, up_to = arguments.listed(methods, "rates"), numbers.whole_number(up_to, "up_to")
    robustness.checked_epsilon(epsilon)
    check_jobs(jobs)
    series = [_series(method, up_to, prove) for method in given]
    factor = arguments.common_gamma([method for found in series for method, _ in found], gamma)
    violation = arguments.spelled(epsilon)
    names = arguments.distinct_names(m if isinstance(m, str) else get_method(m).name for m in given)
    rows: list[dict[str, Any]] = []
    tasks = []
    for name, found in zip(names, series, strict=True):
        for method, bounds in found:
            tasks.append(_Task(len(rows), method.in_class(factor), violation, bounds))
            rows.append({"method": name, "N": method.N})
    tasks.sort(key=lambda task: -task.method.N)  # so that no core is left with a long one
    work = sum(task.method.N**2 for task in tasks) * (1 + bool(prove)) * (1 + bool(violation))
    if jobs is None and work < _WORTH_WORKERS:
        jobs = 1
    with (
        progress_bar("rates", len(tasks), progress) as advance,
        contextlib.closing(on_cores(_solved, tasks, jobs, "Try fewer jobs.")) as results,
    ):
        for index, result in results:
            rows[index] |= result | {"gamma": factor, "epsilon": violation}
            advance(1)
    for row in rows:
        lowers = {other["method"]: other["lower"] for other in rows if other["N"] == row["N"]}
        row["better_than"] = beaten(row["upper"], lowers)
    return tables.keeping_class(pd.DataFrame(rows).astype({"worst_case": float}))


def _series(given: MethodLike, up_to: int, prove: bool) -> list[tuple[Method, Bounds | None]]:
    unproved = None if prove else UNSOUGHT
    if isinstance(given, str) and _SIZE.search(given) and not os.path.exists(given):
        return [(member, unproved) for member in _members(given, up_to)]
    whole = get_method(given)
    check_sdp_size(last := min(up_to, whole.N))
    H = whole.H
    if prove:
        try:
            H = scheme_of(whole).rationals[: limits.MAX_SDP_N, : limits.MAX_SDP_N]
        except TooLargeError as error:  # a proof for its floats would be of another method
            unproved = refusal(error)
    return [(Method(H[:k, :k], whole.name, whole.gamma), unproved) for k in range(last)]


def _members(name: str, up_to: int) -> list[Method]:
    check_sdp_size(up_to)
    found: dict[int, Method] = {}
    fault = f"each has N above {up_to}."
    for size in range(1, up_to + 1):
        try:
            member = get_method(_SIZE.sub(rf"\g<1>{size}", name))
        except TooLargeError:
            raise
        except InputError as error:
            fault = str(error)
            continue
        if up_to >= member.N:  # a user's family may count its steps, and not the evaluations
            found.setdefault(member.N, member)
    if not found:
        raise InputError(f"{name} gives no method for any N up to {up_to}: {fault}")
    return [found[N] for N in sorted(found)]


def _solved(task: _Task) -> tuple[int, dict[str, Any]]:
    method = task.method
    plan = solvers.attempts(method.N, solvers.STRUCTURED, None, solvers.WRAPPER_NAME)
    solution, doubt = settle(Question(method, float(task.epsilon)), plan, None)
    bounds = task.bounds or proved_bounds(method, task.epsilon)
    notes = [doubt and f"Inconclusive: {doubt_note(doubt, bounds)}", bounds.note]
    return task.index_of_row, {
        "worst_case": None if doubt else solution.value,
        "optimal_rate": float(classes.optimal_rate(method.N, method.gamma)),
        "lower": bounds.lower,
        "upper": bounds.upper,
        "better_than": [],  # filled in when all the rows are done
        "note": " ".join(filter(None, notes)) or None,
    }
