"""A solution of a program in fewer dimensions.

An interior-point solver ends at the optimal Gram matrix of the highest rank. Here its factor loses
its thinnest directions, and Levenberg–Marquardt steps mend the inequalities that this breaks.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
from scipy import linalg

from pepit_hinv.sdp import threads
from pepit_hinv.sdp.bracket import Bracket
from pepit_hinv.sdp.program import Array, Program, row_norms, row_products

_STEPS, _SHADOWS = 400, 6
#: A search stops when so many steps have not halved the violations.
_PATIENCE = 40
#: The operations that a search may spend on one width: a count, which no machine's speed changes.
_WORK = 2e10
#: The violation, in units of its gradient, that is taken for rounding.
_MENDED = 1e-13


def flattest(bracket: Bracket, least: float, accepts: Callable[[Array], bool]) -> Array:
    """The narrowest factor found that is accepted, aiming at a value of `least`; or the solver's.

    The search is local, so a narrower factor may exist.
    """
    best, failed = _principal(bracket.lowers[-1].point), 0
    random = np.random.default_rng(0)
    with threads.single(), np.errstate(all="ignore"):
        basis, on_face = _optimal_face(bracket, best)
        nearby = _near_optimum(bracket.program, best, least)

        def attempts(factor: Array, width: int) -> Iterator[Array]:
            """From its longest columns, and from shadows of it, which lose no direction whole."""
            starts = [factor[:, :width]]
            for _ in range(_SHADOWS):
                starts.append(factor @ random.normal(0, width**-0.5, (factor.shape[1], width)))
            for start in starts:
                yield nearby.mended(basis @ on_face.mended(basis.T @ start))
            yield nearby.mended(starts[0])  # the face may have been misjudged

        while failed + 1 < best.shape[1]:
            # Narrow factors are the cheap ones, so double the width until one works; then bisect.
            width = min(max(1, 2 * failed), (failed + best.shape[1]) // 2)
            found = next(filter(accepts, attempts(best, width)), None)
            if found is None:
                failed = width
            else:
                best = _principal(found)
    return best


def _principal(factor: Array) -> Array:
    """A factor of the same Gram matrix, with its longest column first."""
    axes, lengths, _ = np.linalg.svd(factor, full_matrices=False)
    return np.asarray(axes * lengths)


def _optimal_face(bracket: Bracket, factor: Array) -> tuple[Array, "_Search"]:
    """The span in which every optimal factor lies, and the search there for the tight rows.

    A bound on the value alone is nearly a combination of the tight rows, which makes steps creep.
    Complementarity says the same without that: of a slack and its multiplier, one is zero.
    """
    program, weights = bracket.program, bracket.uppers[-1].point
    axes, lengths, _ = np.linalg.svd(factor, full_matrices=False)
    costs = row_products(axes.T @ program.dual_matrix(weights), axes.T) / bracket.upper
    basis = axes[:, costs < lengths**2]
    sizes = _gradients(program, factor)
    # Where both are about zero, the row is free to be slack.
    tight = weights * sizes / bracket.upper > np.maximum(program.slacks(factor) / sizes, 1e-5)
    return basis, _Search(program.rebased(basis), basis.T @ factor, tight)


def _near_optimum(program: Program, factor: Array, least: float) -> "_Search":
    """The objective is ‖cᵀF‖², so a least value is one more row. The radius is kept tight."""
    values, vectors = np.linalg.eigh(program.C)
    c = vectors[:, -1] * np.sqrt(values[-1])
    U, V, b = np.vstack([program.U, c]), np.vstack([program.V, c]), np.r_[program.b, -least]
    return _Search(Program(U, V, b, program.C), factor, np.arange(len(b)) == 0)


def _gradients(program: Program, factor: Array) -> Array:
    """About the norm of each slack's gradient, and never zero."""
    u, v = row_norms(program.U), row_norms(program.V)
    sizes = u * row_norms(program.V @ factor) + v * row_norms(program.U @ factor)
    return np.asarray(np.maximum(sizes, 1e-8 * u * v + 1e-300))


class _Search:
    """Steps towards a factor whose slacks are zero in the `tight` rows, and nowhere negative."""

    def __init__(self, program: Program, factor: Array, tight: Array) -> None:
        sizes = _gradients(program, factor)
        self._program = Program(program.U / sizes[:, None], program.V, program.b / sizes, program.C)
        self._tight = tight
        self._work: defaultdict[int, float] = defaultdict(float)

    def _violations(self, factor: Array) -> Array:
        slacks = self._program.slacks(factor)
        return np.where(self._tight, slacks, np.minimum(slacks, 0))

    def mended(self, factor: Array) -> Array:
        """The factor after the steps, which may or may not have reached a feasible one."""
        violations, damping = self._violations(factor), 1.0
        history = [float(np.linalg.norm(violations))]
        for _ in range(_STEPS):
            stalled = len(history) > _PATIENCE and history[-1] > history[-_PATIENCE] / 2
            if stalled or self._work[factor.shape[1]] > _WORK or not history[-1] > _MENDED:
                break
            trial = factor + self._step(factor, violations, damping * history[-1])
            found = self._violations(trial)
            if better := np.linalg.norm(found) < history[-1]:
                factor, violations = trial, found
            damping *= 1 / 3 if better else 4
            history.append(float(np.linalg.norm(violations)))
        return factor

    def _step(self, factor: Array, violations: Array, damping: float) -> Array:
        rows = np.flatnonzero(self._tight | (violations < 0))
        U, V = self._program.U[rows], self._program.V[rows]
        UF, VF = U @ factor, V @ factor
        order = min(len(rows), factor.size)
        width = factor.shape[1]
        self._work[width] += order**2 * (order / 3 + max(len(rows), factor.size))
        self._work[width] += (30 + 4 * width) * self._program.U.size
        if self._work[width] > _WORK:
            return np.zeros_like(factor)
        J = (U[:, :, None] * VF[:, None] + V[:, :, None] * UF[:, None]).reshape(len(rows), -1)
        wide = len(rows) < factor.size  # solve the smaller of the two equivalent systems
        system = (J @ J.T if wide else J.T @ J) + max(damping, 1e-14) * np.eye(order)
        try:
            cholesky = linalg.cho_factor(system)
        except (linalg.LinAlgError, ValueError):
            return np.zeros_like(factor)
        right = -violations[rows]
        if wide:
            return np.asarray(J.T @ linalg.cho_solve(cholesky, right)).reshape(factor.shape)
        return np.asarray(linalg.cho_solve(cholesky, J.T @ right)).reshape(factor.shape)
