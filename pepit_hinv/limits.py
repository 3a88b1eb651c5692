"""Every stated limit, and the checks that refuse what is past one."""

from pepit_hinv.errors import TooLargeError

#: A floating-point method is judged to this tolerance, relative to its largest certificate.
TOLERANCE = 1e-9

MAX_N = 2**24  # a named family: its diagram and its recurrence
MAX_DENSE_N = 8192  # H as a float array
MAX_EXACT_N = 2048  # H in rationals
MAX_SDP_N = 128
MAX_PROOF_N = 128
MAX_TIGHT_PROOF_N = 32  # past it, a method that is not optimal gets wide bounds
MAX_FILE_N = 4096
MAX_FILE_BYTES = 256 * 2**20
MAX_NUMBER_CHARACTERS = 200_000
MAX_EXPONENT = 400
MAX_TRACE_N = 2048
MAX_SDP_SWEEP = 10**8  # vertices
MAX_EXACT_SWEEP = 10**9
MAX_JOBS = 512
MAX_LISTED = 10**7  # names that `list` prints
MAX_GALLERY = 132  # diagrams in one figure
MAX_TRADEOFF_N = 9
MAX_LATEX_N = 128

#: Rational arithmetic is refused past this many operations on small numbers, or their like.
MAX_EXACT_WORK = 4e7


def require_size(N: int, limit: int, what: str, remedy: str = "") -> None:
    """Refuse an N above `limit`."""
    if limit < N:
        raise TooLargeError(f"N={N} is above the limit of N={limit} for {what}. {remedy}".strip())


def require_exact_work(operations: float, bits: int) -> None:
    """Refuse that many operations on rationals of that many bits, if they would take too long.

    The cost of one operation is fitted to GMP's greatest common divisor. It is a count and not
    a clock, so the same input is refused on every machine.
    """
    if operations * (1 + (bits / 256) ** 1.3) > MAX_EXACT_WORK:
        raise TooLargeError(
            f"Exact arithmetic is too large here: about {operations:.0e} operations on numbers "
            f"of {bits} bits or more. Use the floating-point values, such as method.H."
        )
