"""The SDP's answers against the closed form's, and the verdict that follows."""

from collections.abc import Iterable

from pepit_hinv import limits
from pepit_hinv.display.status import solve_status
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep import solvers
from pepit_hinv.pep.evidence import Outcome, Question, settle
from pepit_hinv.pep.problem import FIXED_POINT, Solution
from pepit_hinv.pep.report import CheckpointCheck, PerturbedCheck, Report, Verdict
from pepit_hinv.pep.solvers import WRAPPER_NAME, Attempt
from pepit_hinv.theory import classes, robustness
from pepit_hinv.theory.numbers import Number

DEFAULT_EPSILONS = (0.01,)
#: The bytes for each pair of inequalities that PEPit's own wrapper takes, besides the solver's.
_STOCK_BYTES = 280


def checked_epsilons(epsilons: Iterable[Number | str]) -> list[float]:
    if isinstance(epsilons, str) or not isinstance(epsilons, Iterable):
        raise InputError(f"epsilons must be a list such as [0.01], not {epsilons!r}.")
    return [robustness.checked_epsilon(epsilon) for epsilon in epsilons]


def check_sdp_size(N: int) -> None:
    limits.require_size(N, limits.MAX_SDP_N, "an SDP", "`show` gives the closed form without one.")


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
    """Solve the method's PEP, and hold the value, the duals and ρ against the closed form.

    The class is the method's own unless `gamma` is given. Each ε costs one more SDP, and so does
    each checkpoint with `checkpoints=True`. `wrapper="cvxpy"` takes PEPit's own wrapper.

    >>> verify("vertex:3,4,4").verdict
    'optimal'
    """
    method = get_method(method)
    method = method if gamma is None else method.in_class(gamma)
    N, violations = method.N, checked_epsilons(epsilons)
    check_sdp_size(N)
    if not isinstance(checkpoints, bool):
        raise InputError("checkpoints must be True or False: all of the method's are confirmed.")
    rho, obstacle = _closed_form(method)

    def plan(question: Question) -> list[Attempt]:
        optimal, factor = question.known is not None, float(method.gamma)
        return solvers.attempts(question.method.N, solver, max_iters, wrapper, optimal, factor)

    first = _main_question(method, optimal=rho is not None)
    _check_memory(N, plan(first)[0])
    with solve_status(method.name, progress) as watcher:
        main = settle(first, plan(first), watcher)

        def further(question: Question) -> Outcome:
            repeats = question.method is method and not question.epsilon
            if repeats or main.solution.value is None:
                return main
            return settle(question, plan(question), watcher)

        perturbed = {e: further(_perturbed_question(method, rho, e)) for e in violations}
        nodes = method.checkpoints if checkpoints and not obstacle else []
        early = {c: further(_checkpoint_question(method, c)) for c in nodes}

    outcomes, found = [main, *perturbed.values(), *early.values()], main.solution
    doubt = next((outcome.doubt for outcome in outcomes if outcome.doubt), None)
    verdict, reason = ("inconclusive", obstacle) if obstacle else _verdict(method, found, doubt)
    solutions = [outcome.solution for outcome in outcomes]
    return Report(
        method=method.name,
        N=N,
        verdict=verdict,
        reason=reason,
        worst_case=found.value,
        optimal_rate=_rate(method, N),
        multipliers=None if found.value is None else _multipliers(method, found),
        multiplier_error=None if rho is None or found.value is None else _dual_error(method, found),
        rho=rho,
        perturbed=[
            _perturbed_check(method, rho, e, perturbed[e].solution.value) for e in violations
        ],
        solver="+".join(dict.fromkeys(solution.attempt.solver for solution in solutions)),
        status=next((s.status for s in solutions if s.value is None), found.status),
        checkpoints=[
            CheckpointCheck(c, o.solution.value, _rate(method, c)) for c, o in early.items()
        ]
        or None,
        gamma=float(method.gamma),
    )


def _closed_form(method: Method) -> tuple[float | None, str | None]:
    """ρ if the method is optimal; or why that cannot be told."""
    try:
        return None if (rho := method.rho) is None else float(rho), None
    except (TooLargeError, OverflowError) as error:
        return None, f"the closed form cannot judge it: {error}"


def _check_memory(N: int, attempt: Attempt) -> None:
    m = N * (N + 1) // 2 + 1
    needed = solvers.named(attempt.solver).memory(m, N + 1)
    needed += _STOCK_BYTES * m * m * (attempt.wrapper != WRAPPER_NAME)
    limits.require_memory(needed, f"At N={N}, {attempt.solver} through {attempt.wrapper}")


def _rate(method: Method, N: int) -> float:
    return float(classes.optimal_rate(N, method.gamma))


def _main_question(method: Method, optimal: bool) -> Question:
    def fault(found: Solution) -> str | None:
        error = _dual_error(method, found)
        if error <= found.attempt.multiplier_tolerance:
            return None
        return f"the SDP's duals differ from λ* by {error:.1e} of the largest"

    if not optimal:
        return Question(method, 0.0)
    return Question(method, 0.0, known=_rate(method, method.N), fault=fault)


def _perturbed_question(method: Method, rho: float | None, epsilon: float) -> Question:
    bounds = _perturbed_check(method, rho, epsilon, None)
    where, linear = f" at ε={epsilon:g}", bounds.linear_bound

    def fault(found: Solution) -> str | None:
        if linear is None or (found.value or 0) <= linear * (1 + found.attempt.value_tolerance):
            return None
        return (
            f"the SDP's value{where}, {found.value:.10g}, is above the linear bound {linear:.10g}"
        )

    return Question(method, epsilon, where, bounds.sharp_bound, fault)


def _checkpoint_question(method: Method, c: int) -> Question:
    steps = method if c == method.N else Method(method.H[: c - 1, : c - 1], gamma=method.gamma)
    return Question(steps, 0.0, f" at the checkpoint {c}", _rate(method, c))


def _anchor_weight(method: Method) -> float:
    return float(classes.anchor_weight(method.N, method.gamma))


def _multipliers(method: Method, found: Solution) -> list[list[float]]:
    """The duals between iterates, in the units of λ*."""
    w = _anchor_weight(method)
    return [[k, j, found.duals[k, j] / w] for k, j in sorted(found.duals) if j != FIXED_POINT]


def _dual_error(method: Method, found: Solution) -> float:
    """The largest distance of any dual from its closed form, over the largest λ*."""
    w, certificates = _anchor_weight(method), scheme_of(method).judgement.certificates or {}
    expected = {pair: float(value) for pair, value in certificates.items()}
    expected[method.N, FIXED_POINT] = 1.0
    errors = [abs(dual / w - expected.get(pair, 0)) for pair, dual in found.duals.items()]
    errors.append(abs(found.radius_dual - _rate(method, method.N)) / w)
    return max(errors) / max(expected.values())


def _perturbed_check(
    method: Method, rho: float | None, epsilon: float, value: float | None
) -> PerturbedCheck:
    if rho is None:
        return PerturbedCheck(epsilon, value, None, None, None)
    N, gamma = method.N, float(method.gamma)
    linear = float(robustness.linear_bound(N, rho, epsilon, gamma=gamma))
    if method.gamma != 1:  # no sharp bound is known
        return PerturbedCheck(epsilon, value, linear, None, None)
    implied = robustness.rho_from_worst_case(N, value, epsilon) if value and epsilon else None
    return PerturbedCheck(epsilon, value, linear, robustness.sharp_bound(N, rho, epsilon), implied)


def _verdict(method: Method, main: Solution, doubt: str | None) -> tuple[Verdict, str | None]:
    if method.is_optimal:
        return ("inconclusive", doubt) if doubt else ("optimal", None)
    scheme, rate = scheme_of(method), _rate(method, method.N)
    fault = ". ".join([scheme.fault(), *scheme.hints()])
    if doubt or main.value is None:
        return "inconclusive", f"{doubt}. By the closed form alone, {fault}"
    if main.value <= rate * (1 + main.attempt.value_tolerance):
        fault += ". The excess over the optimal rate is within the solver's tolerance"
    return "suboptimal", fault
