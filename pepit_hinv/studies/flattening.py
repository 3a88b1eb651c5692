"""A local search for a solution of a program in fewer dimensions.

An interior-point solver ends at the optimal Gram matrix of the highest rank, whose factor has many
columns. Here the factor loses its shortest columns, and `Repair` restores the inequalities that
this breaks.
"""

from collections.abc import Callable, Iterator

import numpy as np

from pepit_hinv.sdp import threads
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.program import Array, Program, row_products
from pepit_hinv.studies.repair import Repair, gradient_sizes

#: How many random projections are tried for each dimension.
_PROJECTIONS = 6
#: A slack this small, in units of its gradient, may be zero or not.
_UNCLEAR_SLACK = 1e-5


def flattest(bracket: Bracket, target: float, accepts: Callable[[Array], bool]) -> Array:
    """Return the factor with the fewest columns that the search finds and that `accepts` takes.

    It aims at a value of at least `target`. If it finds none, the bracket's own is returned. The
    search is local, so a factor with fewer columns may exist.
    """
    best = _longest_first(bracket.lowers[-1].point)
    random = np.random.default_rng(0)
    with threads.single(), np.errstate(all="ignore"):
        basis, on_face = _optimal_face(bracket, best)
        nearby = _near_optimum(bracket.program, best, target)

        def attempts(factor: Array, dimension: int) -> Iterator[Array]:
            """From its longest columns, and from random projections, which keep a little of all."""
            starts = [factor[:, :dimension]]
            for _ in range(_PROJECTIONS):
                projection = random.normal(0, dimension**-0.5, (factor.shape[1], dimension))
                starts.append(factor @ projection)
            for start in starts:
                yield nearby.repaired(basis @ on_face.repaired(basis.T @ start))
            yield nearby.repaired(starts[0])  # the face may have been misjudged

        too_few = 0
        while too_few + 1 < best.shape[1]:
            # Few dimensions are cheap to try, so double them until that works, and then bisect.
            dimension = min(max(1, 2 * too_few), (too_few + best.shape[1]) // 2)
            found = next(filter(accepts, attempts(best, dimension)), None)
            if found is None:
                too_few = dimension
            else:
                best = _longest_first(found)
    return best


def _longest_first(factor: Array) -> Array:
    """A factor of the same Gram matrix, with orthogonal columns in order of their length."""
    axes, lengths, _ = np.linalg.svd(factor, full_matrices=False)
    return np.asarray(axes * lengths)


def _optimal_face(bracket: Bracket, factor: Array) -> tuple[Array, Repair]:
    """The span in which every optimal factor lies, and a repair that keeps the active rows tight.

    A bound on the value alone is nearly a combination of the active rows, which makes steps creep.
    Complementary slackness says the same without that: of a slack and its multiplier, one is zero.
    """
    program = bracket.program
    weights = bracket.uppers[-1].point
    axes, lengths, _ = np.linalg.svd(factor, full_matrices=False)
    # A direction belongs to the face if the factor is longer in it than the dual matrix is large.
    costs = row_products(axes.T @ program.dual_matrix(weights), axes.T) / bracket.upper
    basis = axes[:, costs < lengths**2]
    # In the same way, a row is active if its multiplier outweighs its slack.
    sizes = gradient_sizes(program, factor)
    slacks = np.maximum(program.slacks(factor) / sizes, _UNCLEAR_SLACK)
    active = weights * sizes / bracket.upper > slacks
    return basis, Repair(program.rebased(basis), basis.T @ factor, active)


def _near_optimum(program: Program, factor: Array, target: float) -> Repair:
    """A repair that keeps the radius tight, and the value at least `target`.

    The objective is ‖cᵀF‖², so a bound on it is one more row.
    """
    values, vectors = np.linalg.eigh(program.C)
    c = vectors[:, -1] * np.sqrt(values[-1])
    b = np.r_[program.b, -target]
    bounded = Program(np.vstack([program.U, c]), np.vstack([program.V, c]), b, program.C)
    return Repair(bounded, factor, tight=np.arange(len(b)) == 0)
