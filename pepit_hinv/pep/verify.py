"""The SDP's answers against the closed form's, and the verdict that follows."""

from collections.abc import Iterable

from pepit_hinv.display.status import SolveStatus, solve_status
from pepit_hinv.errors import InputError
from pepit_hinv.measures import at_epsilons, checked_question
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep import solvers
from pepit_hinv.pep.closed_form import ClosedForm
from pepit_hinv.pep.doubt import Doubt
from pepit_hinv.pep.estimate import Estimate
from pepit_hinv.pep.evidence import Expectation, check_memory, check_sdp_size, checked_estimate
from pepit_hinv.pep.report import CheckpointCheck, Report, Verdict
from pepit_hinv.pep.solvers import WRAPPER_NAME
from pepit_hinv.question import Question
from pepit_hinv.theory.numbers import Number

DEFAULT_EPSILONS = (0.01,)
_HOW_TO_SKIP = "--epsilon 0 skips it"


def verify(
    method: MethodLike,
    epsilons: Iterable[Number | str] = DEFAULT_EPSILONS,
    *,
    gamma: Number | str | None = None,
    solver: str | None = None,
    max_iters: int | None = None,
    wrapper: str = WRAPPER_NAME,
    checkpoints: bool = False,
    progress: bool = False,
) -> Report:
    """Find a method's worst case with PEPit, and say whether the method is optimal.

    The worst case is the largest ‖y − Ty‖² at the last iterate, when ‖y₀ − y⋆‖ ≤ 1. It comes from
    a semidefinite program (SDP) that is given only the method's steps and the class of operators.
    Its value and its duals are then compared with what the closed form predicts.

    Parameters
    ----------
    method : Method, Diagram, str or path
        Anything that `get_method` takes, with N at most 256.
    epsilons : iterable of numbers or str, default (0.01,)
        Each ε costs one more SDP, over the operators with ‖Tx − Ty‖² ≤ γ²‖x − y‖² + ε. That
        often takes far longer than the SDP at ε = 0. An empty list skips them.
    gamma : number or str, optional
        The contraction factor γ of the class, with 0 < γ ≤ 1. By default it is the method's own.
    solver : str, optional
        ``"structured"``, or an SDP solver that CVXPY has, such as ``"SCS"`` or ``"CLARABEL"``. A
        solver that is named is the only one whose value is reported. By default a quick one is
        tried first, and another follows if it fails.
    max_iters : int, optional
        The most iterations of each solve. With a limit, no second solver is tried.
    wrapper : {"pepit_hinv", "cvxpy"}, default "pepit_hinv"
        How PEPit reaches the solver. ``"cvxpy"`` is PEPit's own wrapper, which is slower.
    checkpoints : bool, default False
        Whether to confirm the optimal rate at each checkpoint too, by one more SDP for each.
    progress : bool, default False
        Whether a solve that takes over two seconds reports its progress on standard error.

    Returns
    -------
    Report
        The verdict and the figures behind it. A solver that fails raises no error: the verdict is
        then ``"inconclusive"``, and the report gives the reason.

    Raises
    ------
    InputError
        If an argument is wrong, or the solver is not installed or has no licence.
    TooLargeError
        If N is above 256, or the SDP needs more memory than is free.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.verify("vertex:3,4,4").verdict
    'optimal'
    >>> report = ph.verify("km:4,alpha=1/2", epsilons=[])
    >>> report.verdict, round(report.worst_case, 6), report.optimal_rate
    ('suboptimal', 0.421875, 0.25)
    """
    method = get_method(method)
    if gamma is not None:
        method = method.in_class(gamma)
    unperturbed = checked_question(method.gamma)
    perturbed = at_epsilons(unperturbed, epsilons)
    if not isinstance(checkpoints, bool):
        raise InputError("checkpoints must be True or False: all of the method's are confirmed.")
    verification = Verification(method, unperturbed, solver, max_iters, wrapper)
    with solve_status(method.name, progress) as status:
        verification.solve(perturbed, checkpoints, status)
    return verification.report()


class Verification:
    """The SDPs behind one report. Call `solve`, and then `report`.

    `unperturbed` asks for the residual at ε = 0, in the method's own class.
    """

    def __init__(
        self,
        method: Method,
        unperturbed: Question,
        solver: str | None = None,
        max_iters: int | None = None,
        wrapper: str = WRAPPER_NAME,
    ) -> None:
        check_sdp_size(method.N)
        self._method = method
        self._solver = solver
        self._max_iters = max_iters
        self._wrapper = wrapper
        self._closed_form = ClosedForm(method)
        self._unperturbed = unperturbed
        self._epsilons: list[float] = []
        self._at_epsilon: dict[float, Estimate] = {}
        self._at_checkpoint: dict[int, Estimate] = {}

    def solve(
        self,
        perturbed: list[Question],
        checkpoints: bool = False,
        status: SolveStatus | None = None,
    ) -> None:
        """Solve the SDP at ε = 0, for each `perturbed` question, and if asked at checkpoints."""
        method, closed_form = self._method, self._closed_form
        self._status = status or SolveStatus()
        self._epsilons = [float(question.epsilon) for question in perturbed]
        expected = closed_form.main_expectation()
        check_memory(method.N, self._plan(method, expected)[0])
        self._main = self._settle(method, self._unperturbed, expected)
        for question in dict.fromkeys(perturbed):
            self._at_epsilon[float(question.epsilon)] = self._solve_perturbed(question)
        if checkpoints and not closed_form.obstacle:
            for checkpoint in method.checkpoints:
                self._at_checkpoint[checkpoint] = self._solve_at_checkpoint(checkpoint)

    def _solve_perturbed(self, question: Question) -> Estimate:
        epsilon = float(question.epsilon)
        # If the first SDP failed, the verdict is settled and the others are not tried.
        if epsilon == 0 or self._main.value is None:
            return self._main
        self._status.begin(f"ε = {epsilon:g} ({_HOW_TO_SKIP})")
        return self._settle(
            self._method, question, self._closed_form.perturbed_expectation(epsilon)
        )

    def _solve_at_checkpoint(self, checkpoint: int) -> Estimate:
        if checkpoint == self._method.N or self._main.value is None:
            return self._main
        self._status.begin(f"checkpoint {checkpoint}")
        steps = checkpoint - 1
        beginning = Method(self._method.H[:steps, :steps], gamma=self._method.gamma)
        expected = self._closed_form.checkpoint_expectation(checkpoint)
        return self._settle(beginning, self._unperturbed, expected)

    def _plan(self, method: Method, expected: Expectation) -> list[solvers.Attempt]:
        return solvers.attempts(
            method.N,
            self._solver,
            self._max_iters,
            self._wrapper,
            optimal=expected.known is not None,
            gamma=float(method.gamma),
        )

    def _settle(self, method: Method, question: Question, expected: Expectation) -> Estimate:
        return checked_estimate(
            method, question, expected, self._plan(method, expected), self._status
        )

    def _estimates(self) -> list[Estimate]:
        return [self._main, *self._at_epsilon.values(), *self._at_checkpoint.values()]

    @property
    def doubt(self) -> Doubt | None:
        """The first doubt about any of the SDPs, or None."""
        return next((found.doubt for found in self._estimates() if found.doubt), None)

    def report(self) -> Report:
        """Return the verdict, and the figures behind it."""
        main, closed_form = self._main, self._closed_form
        verdict, reason = self.verdict(self.doubt)
        multipliers = multiplier_error = None
        if main.value is not None:
            multipliers = closed_form.multipliers(main)
            if closed_form.rho is not None:
                multiplier_error = closed_form.dual_error(main)
        checkpoints = [
            CheckpointCheck(checkpoint, found.value, closed_form.optimal_rate(checkpoint))
            for checkpoint, found in self._at_checkpoint.items()
        ]
        solver_names = dict.fromkeys(found.attempt.solver for found in self._estimates())
        first_failure = next((found for found in self._estimates() if found.value is None), main)
        return Report(
            method=self._method.name,
            N=self._method.N,
            verdict=verdict,
            reason=reason,
            worst_case=main.value,
            optimal_rate=closed_form.optimal_rate(self._method.N),
            multipliers=multipliers,
            multiplier_error=multiplier_error,
            rho=closed_form.rho,
            perturbed=[closed_form.perturbed(e, self._at_epsilon[e].value) for e in self._epsilons],
            solver="+".join(solver_names),
            status=first_failure.status,
            checkpoints=checkpoints or None,
            gamma=float(self._method.gamma),
        )

    def verdict(self, doubt: Doubt | None) -> tuple[Verdict, str | None]:
        """Return the verdict and its reason, given `self.doubt` or that doubt with less advice."""
        if self._closed_form.obstacle:
            return "inconclusive", self._with_notes(self._closed_form.obstacle)
        if self._method.is_optimal:
            if doubt is None:
                return "optimal", None
            return "inconclusive", self._with_notes(str(doubt))
        scheme, main = scheme_of(self._method), self._main
        fault = ". ".join([scheme.fault(), *scheme.hints()])
        if doubt is not None or main.value is None:
            return "inconclusive", self._with_notes(f"{doubt}. By the closed form alone, {fault}")
        rate = self._closed_form.optimal_rate(self._method.N)
        if main.value <= rate * (1 + main.attempt.value_tolerance):
            fault += ". The excess over the optimal rate is within the solver's tolerance"
        return "suboptimal", self._with_notes(fault)

    def _with_notes(self, reason: str) -> str:
        """Repeat what the reader of a file passed over, since it may be the cause."""
        sentences = [reason]
        for note in self._method.notes:
            sentences[-1] = sentences[-1].removesuffix(".")
            sentences.append(f"Note: {note.removesuffix('.')}")
        return ". ".join(sentences)
