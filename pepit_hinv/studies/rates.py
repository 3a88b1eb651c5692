"""The worst case against N: for whole families, or along one method's iterates."""

import contextlib
from typing import Any, NamedTuple

import pandas as pd

from pepit_hinv.display import record
from pepit_hinv.display.progress import progress_bar
from pepit_hinv.measures import RESIDUAL, checked_question
from pepit_hinv.methods.method import Method
from pepit_hinv.pep.closed_form import ClosedForm
from pepit_hinv.pep.evidence import checked_worst_case
from pepit_hinv.pep.solvers import STRUCTURED
from pepit_hinv.question import Question
from pepit_hinv.studies import arguments, bounds
from pepit_hinv.studies.bounds import UNSOUGHT, Bounds
from pepit_hinv.studies.series import series
from pepit_hinv.sweeps.workers import check_jobs, on_cores
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Number

#: Below this Σ N², the rows are done about as soon as workers would have started.
_WORTH_WORKERS = 30_000


class _Task(NamedTuple):
    """One row. `proved` is None where the bounds are still to be proved."""

    position: int
    name: str
    method: Method
    question: Question
    proved: Bounds | None


class _Findings(NamedTuple):
    """What was found for the task at this position."""

    position: int
    worst_case: float | None
    proved: Bounds
    note: str | None


def rates(
    methods: arguments.Methods,
    up_to: int,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    prove: bool = False,
    *,
    measure: str = "residual",
    jobs: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Find the worst case against N, for whole families or along one method's iterates.

    Parameters
    ----------
    methods : list or dict
        A name with the letter N for its size, such as ``"ohm:N"``, is built anew for each N that
        its family has. Any other method gives its own iterates, so that its row N is about the
        iterate that N evaluations reach. The keys of a dictionary are the labels, and may be
        `plots.Math`.
    up_to : int
        The largest N. No row may have N above 256.
    gamma : number or str, optional
        The γ of the class ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε. By default it is the one that the methods
        share.
    epsilon : number or str, default 0
        The ε of that class. A decimal is taken as the rational that it spells.
    prove : bool, default False
        Whether to prove bounds, and to rank the methods by them at each N.
    measure : {"residual", "distance", "best"}, default "residual"
        What is bounded: the last residual, the last iterate's distance to the fixed point, or the
        best iterate's residual. Each is squared.
    jobs : int, optional
        The number of processes. By default a long job uses all cores, and a short one starts no
        workers. A script needs no ``__main__`` guard.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    pandas.DataFrame
        One row for each method and each N, for `export` and `plots.plot_rates`. The columns are:

        - ``method``, ``N``, ``gamma``, ``epsilon`` and ``measure``;
        - ``worst_case``: the SDP's value, or NaN if the solve is inconclusive;
        - ``optimal_rate`` and ``least``: the least worst case of any method at ε = 0, and at the
          given ε. The second is NaN where it is unknown;
        - ``lower`` and ``upper``: the proved bounds, as `fractions.Fraction`, or None;
        - ``better_than``: the methods that this one is proved better than at the same N;
        - ``note``: why a value or a bound is wide or missing, and the `Method.notes` of a method
          that is not optimal.

    Raises
    ------
    InputError
        If an argument is wrong, or the methods differ in γ and ``gamma`` is not given.
    TooLargeError
        If a row is too large for an SDP. One that is only too large for a proof has no bounds.
    SweepError
        If a worker dies.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> table = ph.rates(["dual-ohm:N", "dual-ohm:3"], up_to=3)
    >>> table["worst_case"].round(3).tolist()
    [4.0, 1.0, 0.444, 4.0, 1.125, 0.444]
    """
    given = arguments.listed(methods, "rates")
    up_to = numbers.whole_number(up_to, "up_to")
    check_jobs(jobs)
    all_series = [series(method, up_to, exact=prove) for _, method in given]
    names = arguments.distinct_names(given, [one.name for one in all_series])
    every_method = [method for one in all_series for method in one.methods]
    question = checked_question(arguments.common_gamma(every_method, gamma), epsilon, measure)

    tasks: list[_Task] = []
    for name, one in zip(names, all_series, strict=True):
        proved = one.refused if prove else UNSOUGHT
        for method in one.methods:
            tasks.append(_Task(len(tasks), name, method, question, proved))
    if jobs is None and _work(tasks) < _WORTH_WORKERS:
        jobs = 1
    findings = _solve_all(tasks, jobs, progress)

    lowers: dict[int, dict[str, Any]] = {}
    for task, found in zip(tasks, findings, strict=True):
        lowers.setdefault(task.method.N, {})[task.name] = found.proved.lower
    rows = [_row(task, findings[task.position], lowers[task.method.N]) for task in tasks]
    table = record.new_table(rows, record.RATES, question)
    return table.astype({"worst_case": float, "least": float})


def _work(tasks: list[_Task]) -> int:
    """The sum of N² over the rows. A proof about doubles a row's work, and so does ε > 0."""
    total = 0
    for task in tasks:
        work = task.method.N**2
        if task.proved is None:
            work *= 2
        if task.question.epsilon > 0:
            work *= 2
        total += work
    return total


def _solve_all(tasks: list[_Task], jobs: int | None, progress: bool) -> list[_Findings]:
    # The longest go first, so that no core is left alone with one at the end.
    longest_first = sorted(tasks, key=lambda task: task.method.N, reverse=True)
    findings = []
    with (
        progress_bar("rates", len(tasks), progress) as advance,
        contextlib.closing(on_cores(_solve, longest_first, jobs, "Try fewer jobs.")) as results,
    ):
        for found in results:
            findings.append(found)
            advance(1)
    return sorted(findings, key=lambda found: found.position)


def _solve(task: _Task) -> _Findings:
    question = task.question
    method = task.method.in_class(question.gamma)
    proved = task.proved or bounds.proved_bounds(method, question)
    value = proved.sdp_value
    notes = []
    if value is None:
        estimate = checked_worst_case(method, question, STRUCTURED)
        value = estimate.value
        if estimate.doubt is not None:
            doubt = bounds.remaining(estimate.doubt, proved)
            notes.append(f"Inconclusive: {bounds.inconclusive_note(doubt, proved)}")
    if proved.note is not None:
        notes.append(proved.note)
    if task.method.notes and not _is_known_optimal(method, question):
        notes.extend(task.method.notes)
    return _Findings(task.position, value, proved, bounds.joined(notes))


def _is_known_optimal(method: Method, question: Question) -> bool:
    return question.measure == RESIDUAL and ClosedForm(method).rho is not None


def _row(task: _Task, found: _Findings, lowers: dict[str, Any]) -> dict[str, Any]:
    """`lowers` has the lower bound of each method at this row's N."""
    N = task.method.N
    question = task.question
    return {
        "method": task.name,
        "N": N,
        "worst_case": found.worst_case,
        "optimal_rate": bounds.optimal_rate(N, question),
        "lower": found.proved.lower,
        "upper": found.proved.upper,
        "better_than": bounds.beaten(found.proved.upper, lowers),
        "note": found.note,
        "gamma": question.gamma,
        "epsilon": question.epsilon,
        "least": bounds.least(N, question),
        "measure": question.measure.name,
    }
