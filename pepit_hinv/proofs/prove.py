"""Rational bounds on any method's worst case, in any class and measure."""

from typing import TypeVar

from pepit_hinv import limits
from pepit_hinv.display.status import SolveStatus, solve_status
from pepit_hinv.errors import HinvError, InputError, TooLargeError
from pepit_hinv.measures import checked_question
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.methods.scheme import Scheme
from pepit_hinv.proofs import closed_form, decimals, shortening
from pepit_hinv.proofs.bounds import LowerBound, UpperBound
from pepit_hinv.proofs.goal import Goal
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.proofs.rounding import Rounding
from pepit_hinv.question import Question
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.theory import numbers, recognition
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Number

#: A proof that is wider than this, relative to its lower bound, gets a note.
TARGET_WIDTH = 1e-6

_Side = TypeVar("_Side", LowerBound, UpperBound)


def prove(
    method: MethodLike,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    digits: int | None = None,
    *,
    measure: str = "residual",
    progress: bool = False,
) -> Proof:
    """Prove a lower and an upper bound on a method's worst case, in rational arithmetic.

    The worst case is over all starts with ‖y₀ − y⋆‖ ≤ 1, and all operators with
    ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε. A decimal is taken as the rational that it spells. Each bound has
    passed the checker. For an optimal method's residual at ε = 0, both are the optimal rate, and
    no solver is used.

    Parameters
    ----------
    method : Method, str, path or Diagram
        The method, or anything that `get_method` takes.
    gamma : number or str, optional
        The contraction factor γ, with 0 < γ ≤ 1. By default it is the method's own.
    epsilon : number or str, default 0
        The violation ε ≥ 0.
    digits : int, optional
        From 1 to 12. It asks for a proof with short numbers, for a reader, and accepts a relative
        width of about 10^−digits. By default the bounds are as close as they can be made.
    measure : {"residual", "distance", "best"}, default "residual"
        What is bounded: the last iterate's ‖y − Ty‖², its ‖y − y⋆‖², or the least ‖y − Ty‖² among
        all the iterates.
    progress : bool, default False
        Whether a long proof reports on standard error.

    Returns
    -------
    Proof
        The bounds, with what proves them.

    Raises
    ------
    InputError
        If an argument is wrong.
    TooLargeError
        If N is above 128, or the method's exact numbers are too long.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.prove("vertex:3,4,4")
    <Proof for vertex:3,4,4 at gamma=1, epsilon=0: 1/4 ≤ worst case ≤ 1/4>
    >>> proof = ph.prove("km:10", gamma="9/10", measure="distance")
    >>> proof.lower <= 0.95**18 <= proof.upper
    True
    """
    method = get_method(method)
    question = checked_question(method.gamma if gamma is None else gamma, epsilon, measure)
    if digits is not None and numbers.whole_number(digits, "digits") > decimals.BOUND_DIGITS:
        raise InputError(f"digits must be at most {decimals.BOUND_DIGITS}, not {digits}.")
    return prove_question(method, question, digits, progress)


def prove_question(
    method: Method, question: Question, digits: int | None = None, progress: bool = False
) -> Proof:
    """Return the proof that answers `question` for the method. The rest is as in `prove`."""
    scheme = scheme_of(method.in_class(question.gamma))
    limits.require_size(scheme.N, limits.MAX_PROOF_N, "a proof")
    goal = Goal(scheme.rationals, question)
    with solve_status(method.name, progress) as status:
        certificates = _optimal_certificates(scheme)
        lower, upper = _bounds(goal, certificates, digits, status)

    notes = []
    width = numbers.approximate(upper.value / lower.value - 1)
    if width > (TARGET_WIDTH if digits is None else 10.0**-digits):
        notes.append(
            f"The bounds are proved, but their relative width is {width:.1e}: "
            "the SDP could not be solved more accurately in floating point."
        )
    if certificates is None:
        notes += method.notes
    return Proof(method.name, goal.claim, lower, upper, " ".join(notes) or None)


def _optimal_certificates(scheme: Scheme) -> Certificates | None:
    """The exact λ* of an optimal H. None also where they are too large: a solver does without."""
    try:
        if scheme.is_exact and scheme.judgement.is_exact:
            certificates = scheme.judgement.certificates
        else:
            certificates = scheme.find_certificates(exact=True)
    except TooLargeError:
        return None
    return certificates if recognition.proves_optimal(certificates) else None


def _accepted(bound: _Side, goal: Goal) -> _Side:
    if fault := bound.fault(goal.claim):
        raise HinvError(f"The checker refused a closed form, which is a bug: {fault}.")
    return bound


def _bounds(
    goal: Goal,
    certificates: Certificates | None,
    digits: int | None,
    status: SolveStatus,
) -> tuple[LowerBound, UpperBound]:
    """The closed forms where they are tight, else the solver's bounds, else any closed form."""
    question = goal.question
    weights = goal.weights_on_last_residual()
    optimal = None
    sharp = None
    if certificates is not None and weights is not None:
        optimal = closed_form.optimal_bound(goal, certificates)._replace(measure_weights=weights)
        if question.epsilon == 0 and optimal.value == goal.optimal_rate:
            shift = closed_form.signed_shift_bound(goal)
            return _accepted(shift, goal), _accepted(optimal, goal)
        # Where other vectors are measured too, a bound on the last residual need not be tight.
        if question.gamma == 1 and len(weights) == 1:
            length = decimals.BOUND_DIGITS if digits is None else digits + 2
            sharp = _accepted(closed_form.sharp_bound(goal, certificates, length), goal)

    lower, upper = _from_the_solver(goal, digits, sharp, status)
    if lower is None or lower.value < goal.optimal_rate:
        lower = _with_signed_shift(goal, lower)
    if upper is None and optimal is not None:
        upper = _accepted(optimal, goal)
    if upper is None:
        upper = closed_form.crude_bound(goal)
    if upper is None:
        raise TooLargeError("The steps of this method are too large for any bound to be proved.")
    return lower, upper


def _from_the_solver(
    goal: Goal, digits: int | None, known: UpperBound | None, status: SolveStatus
) -> tuple[LowerBound | None, UpperBound | None]:
    """The SDP's bounds, made exact. An upper bound that is `known` is kept in place of its own."""
    formulation = Formulation(goal.H, goal.question)
    if not formulation.in_range:
        return None, known
    limits.require_memory(solver.memory(*formulation.program.U.shape), "This proof")
    bracket = solver.solve(formulation.program, solver.Settings(formulation, watcher=status))
    status.begin("rounding and checking in rationals")
    rounding = Rounding(goal, formulation, bracket)
    lower, upper = None, known
    if digits is not None:
        lower, upper = shortening.short_bounds(rounding, digits, known)
    return lower or rounding.lower(), upper or rounding.upper()


def _with_signed_shift(goal: Goal, lower: LowerBound | None) -> LowerBound:
    """The better of `lower`, if there is one, and the run on the signed shift."""
    try:
        shift = _accepted(closed_form.signed_shift_bound(goal), goal)
    except TooLargeError:
        if lower is None:
            raise
        return lower
    return shift if lower is None or shift.value > lower.value else lower
