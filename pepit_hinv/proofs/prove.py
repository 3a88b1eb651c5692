"""Rational bounds on any method's worst case, in any class."""

import contextlib
from typing import TypeVar

from pepit_hinv import limits
from pepit_hinv.display.status import solve_status
from pepit_hinv.errors import HinvError, InputError, TooLargeError
from pepit_hinv.measures import checked_question
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.methods.scheme import Scheme
from pepit_hinv.proofs import closed_form, decimals, shortening
from pepit_hinv.proofs.bounds import Claim, LowerBound, UpperBound
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.proofs.rounding import Solved
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.formulation import Formulation
from pepit_hinv.theory import classes, matrices, numbers, recognition, robustness
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.numbers import Array, Number

#: A proof that is wider than this, relative to its lower bound, gets a note.
TARGET_WIDTH = 1e-6
_MOST_DIGITS = 12

Bound = TypeVar("Bound", LowerBound, UpperBound)


def prove(
    method: MethodLike,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    digits: int | None = None,
    *,
    progress: bool = False,
) -> Proof:
    """lower ≤ worst case ≤ upper in rationals, with decimals as the rationals that they spell.

    The class is (gamma, epsilon), with the method's own γ by default, and R = 1. Both bounds are
    the optimal rate for an optimal H at ε = 0, with no solver. `digits` asks for short numbers,
    and a relative width of about 10^−digits. Each bound has passed the checker.

    >>> prove("vertex:3,4,4")
    <Proof for vertex:3,4,4: 1/4 ≤ worst case ≤ 1/4>
    """
    method = get_method(method)
    scheme = scheme_of(method if gamma is None else method.in_class(gamma))
    robustness.checked_epsilon(epsilon)
    if digits is not None and numbers.whole_number(digits, "digits") > _MOST_DIGITS:
        raise InputError(f"digits must be at most {_MOST_DIGITS}, not {digits}.")
    limits.require_size(scheme.N, limits.MAX_PROOF_N, "a proof")
    H, violation = scheme.rationals, numbers.spelled(numbers.coerce(epsilon))
    claim = Claim(matrices.triangle(H), numbers.spelled(scheme.gamma), violation)
    with solve_status(method.name, progress) as watcher:
        lower, upper = _bounds(H, claim, _optimal_certificates(scheme), digits, watcher)
    width = numbers.approximate(upper.value / lower.value - 1)
    note = (
        f"The bounds are proved, but their relative width is {width:.1e}: "
        "the SDP could not be solved more accurately in floating point."
    )
    wide = width > (TARGET_WIDTH if digits is None else 10.0**-digits)
    return Proof(method.name, claim, lower, upper, note if wide else None)


def _optimal_certificates(scheme: Scheme) -> Certificates | None:
    """None also where they are too large to be found: a solver does without them."""
    with contextlib.suppress(TooLargeError):
        known = scheme.is_exact and scheme.judgement.is_exact
        found = scheme.judgement.certificates if known else scheme.find_certificates(exact=True)
        return found if recognition.proves_optimal(found) else None
    return None


def _accepted(bound: Bound, claim: Claim) -> Bound:
    if fault := bound.fault(claim):
        raise HinvError(f"The checker refused a closed form, which is a bug: {fault}.")
    return bound


def _bounds(
    H: Array,
    claim: Claim,
    certificates: Certificates | None,
    digits: int | None,
    watcher: solver.Watcher | None,
) -> tuple[LowerBound, UpperBound]:
    lower: LowerBound | None = None
    upper: UpperBound | None = None
    if certificates is not None and not claim.epsilon:
        lower = _accepted(closed_form.signed_shift_bound(H, claim), claim)
        return lower, _accepted(closed_form.optimal_bound(H, claim, certificates), claim)
    if certificates is not None and claim.gamma == 1:
        length = decimals.BOUND_DIGITS if digits is None else digits + 2
        upper = _accepted(closed_form.sharp_bound(claim, certificates, length), claim)

    formulation = Formulation(H, checked_question(claim.gamma, claim.epsilon))
    if formulation.in_range:
        limits.require_memory(solver.memory(*formulation.program.U.shape), "This proof")
        solved = Solved(claim, formulation, solver.Options(formulation, watcher=watcher))
        if watcher:
            watcher(0, 0, 0)
        if digits is not None:
            lower, upper = _short(solved, digits, upper)
        lower, upper = lower or solved.lower(), upper or solved.upper()

    if lower is None or lower.value < classes.optimal_rate(claim.N, claim.gamma):
        with contextlib.suppress(*[TooLargeError] * (lower is not None)):
            shifted = _accepted(closed_form.signed_shift_bound(H, claim), claim)
            lower = shifted if lower is None or shifted.value > lower.value else lower
    if upper is None and certificates is not None:
        upper = _accepted(closed_form.optimal_bound(H, claim, certificates), claim)
    if lower is None or (upper := upper or closed_form.crude_bound(H, claim)) is None:
        raise TooLargeError("The steps of this method are too large for any bound to be proved.")
    return lower, upper


def _short(
    solved: Solved, digits: int, upper: UpperBound | None
) -> tuple[LowerBound | None, UpperBound | None]:
    """Each side gives up a third of the width, and a little more to be a short decimal itself."""
    bracket, third = solved.bracket, 10.0**-digits / 3
    if not bracket.width < third / 4:
        return None, upper
    least = decimals.outward(bracket.lower * (1 - third), False, digits + 2)
    most = decimals.outward(bracket.upper * (1 + third), True, digits + 2)
    return shortening.short_lower(solved, least), upper or shortening.short_upper(solved, most)
