"""Every stated limit, and the checks that refuse what is past one."""

import psutil

from pepit_hinv.errors import TooLargeError

#: A floating-point method is judged to this tolerance, relative to its largest certificate.
TOLERANCE = 1e-9

MAX_N = 2**24  # a named family: its diagram and its recurrence
MAX_DENSE_N = 8192  # H as a float array
MAX_EXACT_N = 2048  # H in rationals
MAX_ROBUST_N = 10**6  # the best method under perturbation, in any class
MAX_SDP_N = 256
MAX_PROOF_N = 128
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
#: The same for checking one side of the longest proof, and the bits of its common denominators.
MAX_CHECK_WORK = 4e8
MAX_PROOF_BITS = 2**22


def require_size(N: int, limit: int, what: str, remedy: str = "") -> None:
    """Refuse an N above `limit`. The message names `what` is limited, and ends with `remedy`."""
    if limit < N:
        raise TooLargeError(f"N={N} is above the limit of N={limit} for {what}. {remedy}".strip())


def require_memory(needed: int, what: str) -> None:
    """Refuse `what` if it needs more bytes than are free, or than this process may still take."""
    if needed < 2**24:  # not worth the system calls
        return
    free = psutil.virtual_memory().available
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        most, _ = process.rlimit(psutil.RLIMIT_AS)
        if most > 0:
            free = min(free, most - process.memory_info().vms)
    if needed > free:
        raise TooLargeError(
            f"{what} needs about {needed / 2**30:.2g} GiB of memory, and "
            f"{max(free, 0) / 2**30:.2g} GiB is free."
        )


def exact_cost(bits: int) -> float:
    """Return the work of one operation on rationals of that many bits, fitted to GMP's gcd.

    It is a count and not a clock, so the same input is refused on every machine.
    """
    return float(1 + (bits / 256) ** 1.3)


def require_exact_work(operations: float, bits: int) -> None:
    """Refuse that many operations on rationals of that many bits, if they would take too long."""
    if operations * exact_cost(bits) > MAX_EXACT_WORK:
        raise TooLargeError(
            f"Exact arithmetic is too large here: about {operations:.0e} operations on numbers "
            f"of {bits} bits or more. Use the floating-point values, such as method.H."
        )
