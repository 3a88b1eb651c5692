"""Methods side by side, ranked only by what is proved."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from pepit_hinv.display import record
from pepit_hinv.display.progress import progress_bar
from pepit_hinv.measures import at_epsilons, checked_question
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import get_method
from pepit_hinv.pep import solvers
from pepit_hinv.pep.evidence import check_sdp_size
from pepit_hinv.pep.verify import DEFAULT_EPSILONS
from pepit_hinv.question import Question
from pepit_hinv.studies import arguments, bounds
from pepit_hinv.studies.bounds import UNSOUGHT, Bounds
from pepit_hinv.studies.verdicts import Assessment, SolverChoice, assess
from pepit_hinv.theory.numbers import Number


class _Findings(NamedTuple):
    """All that was found of one method."""

    method: Method
    proofs: dict[Question, Bounds]
    assessment: Assessment


def compare(
    methods: arguments.Methods,
    epsilons: Iterable[Number | str] = DEFAULT_EPSILONS,
    gamma: Number | str | None = None,
    prove: bool = True,
    *,
    measure: str = "residual",
    solver: str | None = None,
    max_iters: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Put methods side by side, and rank them by proved bounds on their worst cases.

    All are judged in one class, of the operators with ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε, at ε = 0 and at
    each further ε. One method is proved better than another if its proved upper bound is below the
    other's proved lower bound.

    Parameters
    ----------
    methods : list or dict
        Methods, names, paths or diagrams, each with N at most 256. The keys of a dictionary are
        their labels, and may be `plots.Math`.
    epsilons : iterable of numbers or str, default (0.01,)
        The further values of ε. A decimal is taken as the rational that it spells.
    gamma : number or str, optional
        The contraction factor γ of the class. By default it is the one that the methods share.
    prove : bool, default True
        Whether to prove bounds. Without them there is no ranking.
    measure : {"residual", "distance", "best"}, default "residual"
        What is bounded: the last residual, the last iterate's distance to the fixed point, or the
        best iterate's residual. Each is squared.
    solver : str, optional
        The solver that gives the worst cases, as in `verify`. The proofs do not depend on it.
    max_iters : int, optional
        The most iterations of that solver.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    pandas.DataFrame
        One row for each method, for `export` and `plots.plot_robustness`. The columns are:

        - ``method``, ``N``, ``gamma`` and ``measure``;
        - ``worst_case``, ``optimal_rate`` and ``ratio``: the SDP's value at ε = 0, the least that
          any method with that N can have, and their ratio;
        - ``verdict``: ``"optimal"``, ``"suboptimal"`` or ``"inconclusive"``;
        - ``lower`` and ``upper``: the proved bounds at ε = 0, as `fractions.Fraction`;
        - ``better_than``: the methods that this one is proved better than at ε = 0;
        - ``rho`` and ``checkpoints``, as in `Method`, or None in another measure than the residual;
        - ``note``: why a value or a bound is wide or missing, and the `Method.notes` of a method
          that is not optimal;
        - for each ε, ``epsilon=…`` with the SDP's value, and ``lower at epsilon=…``,
          ``upper at epsilon=…``, ``better_than at epsilon=…`` and ``least at epsilon=…``. The last
          is the least worst case of any method, or None where it is unknown.

    Raises
    ------
    InputError
        If an argument is wrong, or the methods differ in γ and ``gamma`` is not given.
    TooLargeError
        If a method is too large for an SDP. One that is only too large for a proof keeps its row,
        with no bounds.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> table = ph.compare(["ohm:4", "dual-ohm:4"])
    >>> table["better_than at epsilon=0.01"].tolist()
    [[], ['ohm:4']]
    """
    given = arguments.listed(methods, "compare")
    chosen = [get_method(method) for _, method in given]
    names = arguments.distinct_names(given, [method.name for method in chosen])
    largest = max(method.N for method in chosen)
    check_sdp_size(largest)
    unperturbed = checked_question(arguments.common_gamma(chosen, gamma), 0, measure)
    perturbed = _perturbed_questions(unperturbed, epsilons)
    # A wrong solver is refused now, and not after the first proofs.
    solvers.attempts(largest, solver, max_iters, solvers.WRAPPER_NAME)

    questions = list(dict.fromkeys([unperturbed, *perturbed]))
    steps_for_each = 1 + len(questions) if prove else 1
    findings = {}
    with progress_bar("compare", len(chosen) * steps_for_each, progress) as advance:
        for name, own in zip(names, chosen, strict=True):
            method = own.in_class(unperturbed.gamma)
            proofs = dict.fromkeys(questions, UNSOUGHT)
            if prove:
                for question in questions:
                    proofs[question] = bounds.proved_bounds(method, question)
                    advance(1)
            assessment = assess(method, unperturbed, proofs, SolverChoice(solver, max_iters))
            findings[name] = _Findings(own, proofs, assessment)
            advance(1)

    rows = [_row(name, findings, unperturbed, perturbed) for name in names]
    violations = [question.epsilon for question in perturbed]
    return record.new_table(rows, record.COMPARE, unperturbed, violations)


def _perturbed_questions(unperturbed: Question, epsilons: Iterable[Number | str]) -> list[Question]:
    """Of two values of ε that round to one float, the first is kept: they would share a column."""
    questions: dict[float, Question] = {}
    for question in at_epsilons(unperturbed, epsilons):
        questions.setdefault(float(question.epsilon), question)
    return list(questions.values())


def _row(
    name: str, findings: dict[str, _Findings], unperturbed: Question, perturbed: list[Question]
) -> dict[str, Any]:
    """One method's row. Scripts may count on the order of the columns, so new ones come last."""
    method, _, assessment = findings[name]
    columns = {question: record.perturbed_columns(question.epsilon) for question in perturbed}
    value = assessment.values[unperturbed]
    rate = bounds.optimal_rate(method.N, unperturbed)
    proved = _proved(name, findings, unperturbed)
    row = {
        "method": name,
        "N": method.N,
        "verdict": assessment.verdict,
        "worst_case": value,
        "ratio": value / rate if value is not None and rate else None,
        "lower": proved["lower"],
        "upper": proved["upper"],
        "rho": assessment.rho,
        "checkpoints": assessment.checkpoints,
        **{columns[question]["worst_case"]: assessment.values[question] for question in perturbed},
        "better_than": proved["better_than"],
        "note": _note(findings[name], unperturbed),
        "optimal_rate": rate,
        "gamma": unperturbed.gamma,
    }
    for question in perturbed:
        for key, cell in _proved(name, findings, question).items():
            row[columns[question][key]] = cell
    for question in perturbed:
        row[columns[question]["least"]] = bounds.least(method.N, question)
    row["measure"] = unperturbed.measure.name
    return row


def _proved(name: str, findings: dict[str, _Findings], question: Question) -> dict[str, Any]:
    own = findings[name].proofs[question]
    lowers = {other: found.proofs[question].lower for other, found in findings.items()}
    return {"lower": own.lower, "upper": own.upper, "better_than": bounds.beaten(own.upper, lowers)}


def _note(findings: _Findings, unperturbed: Question) -> str | None:
    method, proofs, assessment = findings
    plain = proofs[unperturbed]
    notes = []
    if assessment.reason is not None:
        notes.append(bounds.inconclusive_note(assessment.reason, plain))
    if plain.note is not None:
        notes.append(plain.note)
    if assessment.rho is not None and plain.upper is not None:
        exact_rate = unperturbed.measure.optimal_rate(method.N, unperturbed.gamma)
        if plain.upper != exact_rate:
            notes.append("It is optimal to 1e-9; the bounds are for its decimals as spelled.")
    for question, proved in proofs.items():
        if proved.note not in (None, plain.note):
            notes.append(f"At ε = {record.exact_text(question.epsilon)}: {proved.note}")
    if assessment.verdict != "optimal":
        notes.extend(method.notes)
    return bounds.joined(notes)
