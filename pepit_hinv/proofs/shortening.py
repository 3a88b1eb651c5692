"""Short numbers for bounds that may be wider: the width that is given up pays for the rounding."""

import numpy as np
from gmpy2 import mpq
from scipy.linalg import lapack

from pepit_hinv.proofs import decimals, instances, squares
from pepit_hinv.proofs.bounds import LowerBound, UpperBound
from pepit_hinv.proofs.rounding import Solved
from pepit_hinv.sdp import interior, threads
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.program import Array, Program, row_norms
from pepit_hinv.theory.numbers import Scalar

_LENGTHS = range(1, 25)
#: Of the dual matrix's least eigenvalue, the part that is kept for rounding the squares.
_KEPT = 0.2


def short_lower(solved: Solved, least: Scalar) -> LowerBound | None:
    """An instance that reaches `least`, in the plane if it can, and with few digits."""
    claim, formulation = solved.claim, solved.formulation
    bound, room = None, 1 - float(least) / solved.rotation_value
    for shrink in (room / 4, room / (4 * claim.N), room / (16 * claim.N**2)) if room > 0 else ():
        bound = bound or instances.from_rotation(claim, formulation, shrink, _LENGTHS, least)
    if bound is None and solved.bracket.lowers:
        # Two points with room: the best one moved inside, and the solver's first that is enough.
        central = next(point for value, point in solved.bracket.lowers if value > least)
        factors = solved.mixed((1 - float(least) / solved.bracket.lower) / 2), central
        found = (instances.from_factor(claim, formulation, f, _LENGTHS, least) for f in factors)
        bound = min(filter(None, found), key=lambda bound: len(str(bound)), default=None)
    return bound and bound._replace(value=least)


def short_upper(solved: Solved, most: Scalar) -> UpperBound | None:
    """A proof of `most` with few inequalities, each with as few digits as the others allow."""
    program, uppers = solved.formulation.program, solved.bracket.uppers
    if not uppers:
        return None
    shares = uppers[-1].point * row_norms(program.U) * row_norms(program.V)
    shares[0] = shares.max()
    with threads.single(), np.errstate(all="ignore"):
        sizes = np.maximum(1, row_norms(solved.mixed(0)))
        for cut in (1e-2, 1e-4, 1e-6, 0):
            rows = np.flatnonzero(shares > cut * shares[0])
            rows = np.r_[0, rows[1:][np.argsort(shares[rows[1:]])]]
            part = program.part(rows)
            if (start := _central(part, sizes, float(most))) is None:
                continue
            weights = np.full(len(shares), mpq(0))
            weights[rows] = _shortened(part, start, float(most))
            multipliers = solved.multipliers(weights.tolist())
            if bound := squares.completed(solved.claim, most, multipliers, [*_LENGTHS, 40, 160]):
                return bound
    return None


def _central(part: Program, sizes: Array, most: float) -> Array | None:
    """The first feasible multipliers below `most`, which are those with the most room."""
    bracket, rows = Bracket(part), np.arange(len(part.b))
    for step, at in enumerate(interior.iterates(part, sizes)):
        bracket.offer_multipliers(at.multipliers, rows)
        if bracket.upper < most:
            return bracket.uppers[-1].point
        if step > 80 or at.gap < 1e-10:
            break
    return None


def _shortened(part: Program, weights: Array, most: float) -> list[Scalar]:
    """Each pair's weight in turn, as short as keeps the dual matrix definite at `most`."""
    radius = -np.outer(part.U[0], part.V[0])
    matrix = part.dual_matrix(weights) + (most - part.b @ weights) * radius
    matrix -= _KEPT * np.linalg.eigvalsh(matrix)[0] * np.eye(len(matrix))
    short = [mpq(0)]
    for u, v, b, weight in zip(part.U[1:], part.V[1:], part.b[1:], weights[1:], strict=True):
        change = (np.outer(u, v) + np.outer(v, u)) / 2 + b * radius
        choices = (
            decimals.nearest(weight, decimals.unit(weight, count)) for count in range(-1, 18)
        )
        for choice in choices:
            moved = matrix + (weight - float(choice)) * change
            # Each takes only a part of the room, or the first would leave none for the rest.
            if not lapack.dpotrf(moved - matrix / 2)[1]:
                break
        matrix = moved
        short.append(choice)
    return short
