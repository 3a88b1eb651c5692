"""Rational bounds on any method's worst case."""

from pepit_hinv import limits
from pepit_hinv.errors import HinvError, TooLargeError
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.proofs import closed_form
from pepit_hinv.proofs.inequalities import Inequalities
from pepit_hinv.proofs.proof import LowerBound, Proof, UpperBound
from pepit_hinv.proofs.rounding import rounded_bounds
from pepit_hinv.theory import matrices, numbers, recognition

#: A proof that is wider than this, relative to its lower bound, gets a note.
TARGET_WIDTH = 1e-6
_NARROW_ENOUGH = 1e-8


def prove(method: MethodLike) -> Proof:
    """lower ≤ worst case ≤ upper in rationals, with decimals as the rationals that they spell.

    Both are 4/N² for an optimal H, with no solver. Each bound has passed the checker.

    >>> prove("vertex:3,4,4")
    <Proof for vertex:3,4,4: 1/4 ≤ worst case ≤ 1/4>
    """
    method = get_method(method)
    N = method.N
    limits.require_size(N, limits.MAX_PROOF_N, "a proof")
    H = scheme_of(method).rationals
    rows = matrices.triangle(H)
    lower = closed_form.signed_shift_bound(H)
    if fault := lower.fault(rows):
        raise HinvError(f"The checker refused the lower bound, which is a bug: {fault}.")
    certificates = scheme_of(method).find_certificates(exact=True)
    if certificates is not None and recognition.proves_optimal(certificates):
        optimal = closed_form.optimal_bound(N, certificates)
        if fault := optimal.fault(rows):
            raise HinvError(f"The checker refused the certificates, which is a bug: {fault}.")
        return Proof(method.name, rows, lower, optimal)

    system = Inequalities(H)
    upper = closed_form.crude_bound(system)
    if upper is None:
        raise TooLargeError("The steps of this method are too large for any bound to be proved.")
    cause = f"no SDP is rounded above N={limits.MAX_TIGHT_PROOF_N}"
    if N <= limits.MAX_TIGHT_PROOF_N:
        cause = "the SDP could not be solved more accurately"
        bounds = rounded_bounds(system, matrices.rotation_residuals(method.H))
        for bound in bounds:
            if isinstance(bound, LowerBound) and bound.value > lower.value:
                lower = bound
            if isinstance(bound, UpperBound) and bound.value < upper.value:
                upper = bound
            if upper.value / lower.value - 1 <= _NARROW_ENOUGH:
                break
    width = numbers.approximate(upper.value / lower.value - 1)
    note = f"The bounds are proved, but their relative width is {width:.1e}: {cause}."
    return Proof(method.name, rows, lower, upper, note if width > TARGET_WIDTH else None)
