"""The SDP's answers against the closed form's, and the verdict that follows."""

from collections.abc import Iterable, Iterator

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep.problem import FIXED_POINT, Solution, solve_worst_case
from pepit_hinv.pep.report import CheckpointCheck, PerturbedCheck, Report, Verdict
from pepit_hinv.pep.solvers import attempts
from pepit_hinv.pep.wrapper import WRAPPER_NAME
from pepit_hinv.theory import robustness
from pepit_hinv.theory.numbers import Number

DEFAULT_EPSILONS = (0.01,)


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
    solver: str | None = None,
    max_iters: int | None = None,
    wrapper: str = WRAPPER_NAME,
    checkpoints: bool = False,
) -> Report:
    """Solve the method's PEP, and hold the value, the duals and ρ against the closed form.

    Each ε costs one more SDP, and so does each checkpoint with `checkpoints=True`.
    `wrapper="cvxpy"` takes PEPit's own wrapper, for a second opinion.

    >>> verify("vertex:3,4,4").verdict
    'optimal'
    """
    method = get_method(method)
    N, violations = method.N, checked_epsilons(epsilons)
    check_sdp_size(N)
    if not isinstance(checkpoints, bool):
        raise InputError("checkpoints must be True or False: all of the method's are confirmed.")
    plan = attempts(N, solver, max_iters, wrapper)
    rho = None if (exact_rho := method.rho) is None else float(exact_rho)

    main = solve_worst_case(method, 0.0, plan)

    def further(steps: Method, epsilon: float) -> Solution:
        if main.value is None or (steps is method and epsilon == 0):
            return main
        return solve_worst_case(steps, epsilon, plan)

    perturbed = [(epsilon, further(method, epsilon)) for epsilon in violations]
    early = [
        (c, further(method if c == N else Method(method.H[: c - 1, : c - 1]), 0.0))
        for c in (method.checkpoints if checkpoints else [])
    ]
    error = None if rho is None or main.value is None else _multiplier_error(method, main)
    checks = [_perturbed_check(N, rho, epsilon, found.value) for epsilon, found in perturbed]

    doubts = list(_value_doubts(main, 4 / N**2, "", tight=rho is not None))
    if error is not None and not error <= main.attempt.multiplier_tolerance:
        doubts.append(f"the SDP's duals differ from λ* by {error:.1e} of the largest")
    for check, (epsilon, found) in zip(checks, perturbed, strict=True):
        doubts += _value_doubts(found, check.sharp_bound, f" at ε={epsilon:g}")
    for c, found in early:
        doubts += _value_doubts(found, 4 / c**2, f" at the checkpoint {c}")
    verdict, reason = _verdict(method, main, doubts)

    solutions = [main, *(found for _, found in perturbed + early)]
    pairs = sorted(pair for pair in main.multipliers if pair[1] != FIXED_POINT)
    return Report(
        method=method.name,
        N=N,
        verdict=verdict,
        reason=reason,
        worst_case=main.value,
        optimal_rate=4 / N**2,
        multipliers=None if main.value is None else [[*p, main.multipliers[p]] for p in pairs],
        multiplier_error=error,
        rho=rho,
        perturbed=checks,
        solver="+".join(dict.fromkeys(found.attempt.solver for found in solutions)),
        status=next((found.status for found in solutions if found.value is None), main.status),
        checkpoints=[CheckpointCheck(c, f.value, 4 / c**2) for c, f in early] or None,
    )


def _multiplier_error(method: Method, found: Solution) -> float:
    """The largest distance of any dual from its closed form, over the largest λ*."""
    N = method.N
    expected = {pair: float(value) for pair, value in (method.certificates or {}).items()}
    expected[N, FIXED_POINT] = 1.0
    errors = [abs(value - expected.get(pair, 0)) for pair, value in found.multipliers.items()]
    errors.append(abs(found.radius_multiplier - 4 / N**2) * N / 2)
    return max(errors) / max(expected.values())


def _perturbed_check(
    N: int, rho: float | None, epsilon: float, value: float | None
) -> PerturbedCheck:
    if rho is None:
        return PerturbedCheck(epsilon, value, None, None, None)
    return PerturbedCheck(
        epsilon,
        value,
        robustness.linear_bound(N, rho, epsilon),
        robustness.sharp_bound(N, rho, epsilon),
        robustness.rho_from_worst_case(N, value, epsilon) if value and epsilon else None,
    )


def _value_doubts(
    found: Solution, expected: float | None, where: str, tight: bool = True
) -> Iterator[str]:
    """What is amiss with an SDP that should converge to `expected`, or above it if not `tight`."""
    solver, tolerance = found.attempt.solver, found.attempt.value_tolerance
    if found.status == "out_of_range":
        yield f"the worst case{where} is too large for a solver"
    elif found.value is None:
        yield (
            f"{solver} did not converge{where} (status {found.status}); "
            "try more iterations, another solver, or `prove`"
        )
    elif expected is not None:
        excess = found.value / expected - 1
        if not (-tolerance <= excess and (excess <= tolerance or not tight)):
            yield (
                f"the SDP's value{where}, {found.value:.10g}, disagrees with the closed form's "
                f"{expected:.10g} by {excess:+.1e}"
            )


def _verdict(method: Method, main: Solution, doubts: list[str]) -> tuple[Verdict, str | None]:
    if method.is_optimal:
        return ("inconclusive", doubts[0]) if doubts else ("optimal", None)
    scheme = scheme_of(method)
    fault = ". ".join([scheme.fault(), *scheme.hints()])
    if doubts or main.value is None:
        return "inconclusive", f"{doubts[0]}. By the closed form alone, {fault}"
    if main.value <= 4 / method.N**2 * (1 + main.attempt.value_tolerance):
        fault += ". The excess over 4/N² is within the solver's tolerance"
    return "suboptimal", fault
