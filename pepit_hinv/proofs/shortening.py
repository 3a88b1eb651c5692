"""Short numbers for bounds that may be wider: the width that is given up pays for the rounding."""

import numpy as np
from gmpy2 import mpq
from scipy.linalg import lapack

from pepit_hinv.proofs import decimals, instances, squares
from pepit_hinv.proofs.bounds import LowerBound, UpperBound
from pepit_hinv.proofs.rounding import Rounding
from pepit_hinv.sdp import interior, threads
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.program import Array, Program, row_norms, symmetric
from pepit_hinv.theory.numbers import Scalar

_DIGITS = range(1, 25)
#: An inequality is left out if it weighs less than this share of the heaviest. Tried in turn.
_CUTS = (1e-2, 1e-4, 1e-6, 0)
#: Of the dual matrix's least eigenvalue, the part that is kept for rounding the squares.
_KEPT = 0.2
_MOST_STEPS = 80


def short_bounds(
    rounding: Rounding, digits: int, known: UpperBound | None
) -> tuple[LowerBound | None, UpperBound | None]:
    """Return bounds about 10^−digits apart, with None for a side that could not be shortened.

    Each side gives up a third of that width, and a little more to be a short decimal itself. An
    upper bound that is `known` is returned as it is.
    """
    bracket = rounding.bracket
    third = 10.0**-digits / 3
    if not bracket.width < third / 4:
        return None, known
    target = decimals.rounded_down(bracket.lower * (1 - third), digits + 2)
    most = decimals.rounded_up(bracket.upper * (1 + third), digits + 2)
    lower = _in_the_plane(rounding, target) or _in_more_dimensions(rounding, target)
    if lower is not None:
        lower = lower._replace(value=target)
    return lower, known or _short_upper(rounding, most)


def _in_the_plane(rounding: Rounding, target: Scalar) -> LowerBound | None:
    """A rotation that reaches `target`, with few digits."""
    goal = rounding.goal
    room = 1 - float(target) / rounding.rotation_value
    if room <= 0:
        return None
    for shrink in (room / 4, room / (4 * goal.N), room / (16 * goal.N**2)):
        bound = instances.from_rotation(goal, rounding.formulation, shrink, _DIGITS, target)
        if bound is not None:
            return bound
    return None


def _in_more_dimensions(rounding: Rounding, target: Scalar) -> LowerBound | None:
    """The shorter of two instances that reach `target` with room to be rounded.

    One is the best point, moved inside. The other is the solver's first point that is enough.
    """
    bracket = rounding.bracket
    moved = rounding.mixed((1 - float(target) / bracket.lower) / 2)
    early = next(found.point for found in bracket.lowers if found.value > target)
    bounds = [
        instances.from_factor(rounding.goal, rounding.formulation, factor, _DIGITS, target)
        for factor in (moved, early)
    ]
    return min(filter(None, bounds), key=lambda bound: len(str(bound)), default=None)


def _short_upper(rounding: Rounding, most: Scalar) -> UpperBound | None:
    """A proof of `most` with few inequalities, each with as few digits as the others allow."""
    program = rounding.formulation.program
    shares = rounding.bracket.uppers[-1].point * row_norms(program.U) * row_norms(program.V)
    lightest_first = 1 + np.argsort(shares[1:])  # row 0, the radius, is always kept
    with threads.single(), np.errstate(all="ignore"):
        sizes = np.maximum(1, row_norms(rounding.mixed(0)))
        for cut in _CUTS:
            rows = np.r_[0, lightest_first[shares[lightest_first] > cut * shares.max()]]
            part = program.part(rows)
            start = _central(part, sizes, float(most))
            if start is None:
                continue
            weights = np.full(len(shares), mpq(0))
            weights[rows] = _shortened(part, start, float(most))
            unfinished = rounding.without_squares(most, weights.tolist())
            bound = squares.completed(rounding.goal.claim, unfinished, [*_DIGITS, 40, 160])
            if bound is not None:
                return bound
    return None


def _central(part: Program, sizes: Array, most: float) -> Array | None:
    """The first feasible multipliers below `most`, which are those with the most room."""
    bracket = Bracket(part)
    rows = np.arange(len(part.b))
    for step, iterate in enumerate(interior.iterates(part, sizes)):
        bracket.offer_multipliers(iterate.multipliers, rows)
        if bracket.upper < most:
            return bracket.uppers[-1].point
        if step > _MOST_STEPS or iterate.gap < 1e-10:
            break
    return None


def _shortened(part: Program, weights: Array, most: float) -> list[Scalar]:
    """Each weight in turn, as short as keeps the dual matrix definite at `most`.

    The radius gets none, because its weight is whatever is left of `most`.
    """
    radius = -np.outer(part.U[0], part.V[0])
    matrix = part.dual_matrix(weights) + (most - part.b @ weights) * radius
    matrix -= _KEPT * np.linalg.eigvalsh(matrix)[0] * np.eye(len(matrix))
    short = [mpq(0)]
    for u, v, b, weight in zip(part.U[1:], part.V[1:], part.b[1:], weights[1:], strict=True):
        change = symmetric(np.outer(u, v)) + b * radius
        for digits in range(-1, 18):
            choice = decimals.nearest(weight, decimals.unit(weight, digits))
            moved = matrix + (weight - float(choice)) * change
            # Each takes only half of the room, or the first would leave none for the rest.
            _, indefinite = lapack.dpotrf(moved - matrix / 2)
            if not indefinite:
                break
        matrix = moved
        short.append(choice)
    return short
