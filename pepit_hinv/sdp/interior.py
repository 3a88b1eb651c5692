"""A primal-dual interior-point method: Mehrotra's steps in the Nesterov–Todd scaling.

Each step's scaling is applied to the program itself, so that the primal and the dual matrix are
always one and the same diagonal matrix. Their small eigenvalues are then never lost to rounding.
"""

import dataclasses
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from pepit_hinv.sdp.newton import NewtonSystem
from pepit_hinv.sdp.program import Array, Program, row_norms, symmetric

# A damped method's feasible set is exponentially thin, and the first gives it an interior. The
# second, times the trace, is added to the objective and leaves the dual matrix a margin.
PRIMAL_ROOM, DUAL_ROOM = 1e-11, 1e-10
_REFINEMENTS = 3


class Iterate(NamedTuple):
    """A factor and multipliers, neither of which need be feasible.

    `gap` is the method's own estimate of its relative error, and is no evidence of anything.
    """

    factor: Array
    multipliers: Array
    gap: float


class _Direction(NamedTuple):
    X: Array
    S: Array
    slacks: Array
    weights: Array


def iterates(program: Program, sizes: Array) -> Iterator[Iterate]:
    """The steps from G = diag(sizes²), until rounding stops them."""
    n = program.order
    U, V, C = program.U * sizes, program.V * sizes, program.C * np.outer(sizes, sizes)
    u, v, unit = row_norms(U), row_norms(V), np.abs(C).max() or 1.0
    # An inequality that is a bare constant has no size to divide by.
    u, v = np.where(u * v > 0, u, 1), np.where(u * v > 0, v, 1)
    loosened = Program(
        U / u[:, None],
        V / v[:, None],
        program.b / (u * v) + PRIMAL_ROOM / n,
        C / unit + DUAL_ROOM / n * np.eye(n),
    )
    state = _State(loosened)
    margin = np.zeros(n)
    while True:
        try:
            state.advance()
        except np.linalg.LinAlgError:
            return
        factor = sizes[:, None] * state.basis * np.sqrt(state.diagonal)
        multipliers, gap = state.weights * (unit / (u * v)), state.gap()
        yield Iterate(factor, multipliers, gap)
        if gap < 1e-3:  # the multipliers have settled, and with them the margin that they need
            needed = np.maximum(1.5 * program.dual_rounding(multipliers) * sizes**2 / unit, margin)
            state.add_to_objective(needed - margin)
            margin = needed


class _State:
    """X = S = diag(`diagonal`) for `program`, which is the first one in the `basis`."""

    def __init__(self, program: Program) -> None:
        self.program, self._system = program, NewtonSystem(len(program.b))
        self.basis, self.diagonal = np.eye(program.order), np.ones(program.order)
        self.slacks, self.weights = np.ones(len(program.b)), np.ones(len(program.b))

    def _complementarity(self) -> float:
        return float(self.diagonal @ self.diagonal + self.slacks @ self.weights)

    def gap(self) -> float:
        primal = float(self.program.C.diagonal() @ self.diagonal)
        dual = float(self.program.b @ self.weights)
        error = max(self._complementarity(), abs(dual - primal))
        return float(error / max(abs(primal), abs(dual), 1e-300))

    def add_to_objective(self, diagonal: Array) -> None:
        extra = symmetric(self.basis.T @ (diagonal[:, None] * self.basis))
        self.program = dataclasses.replace(self.program, C=self.program.C + extra)

    def advance(self) -> None:
        d, s, w = self.diagonal, self.slacks, self.weights
        X, total = np.diag(d), self._complementarity()
        direction = self._newton()

        guess = direction(-X, -s * w, 0)
        primal, dual = (min(1.0, length) for length in self._room(guess))
        reached = float(np.vdot(X + primal * guess.X, X + dual * guess.S))
        reached += float((s + primal * guess.slacks) @ (w + dual * guess.weights))
        shortest = min(primal, dual)
        centring = min(1.0, max(reached / total, 0.0) ** max(1.0, 3 * shortest**2))
        target = centring * total / (len(d) + len(s))

        aim = np.diag(target - d * d) - symmetric(guess.X @ guess.S)
        step = direction(
            2 * aim / np.add.outer(d, d),
            target - s * w - guess.slacks * guess.weights,
            _REFINEMENTS,
        )
        primal, dual = self._room(step)
        share = 0.9 + 0.09 * min(primal, dual, 1.0)
        primal, dual = min(1.0, share * primal), min(1.0, share * dual)
        self._rescale(X + primal * step.X, X + dual * step.S)
        self.slacks, self.weights = s + primal * step.slacks, w + dual * step.weights

    def _newton(self) -> Callable[[Array, Array, int], _Direction]:
        """The solver of the linearised conditions, given the aims for dX + dS and w ds + s dw."""
        program, s, w = self.program, self.slacks, self.weights
        ratios = s / w
        self._system.factorise(program.U, program.V, ratios)
        primal_miss = (program.U * program.V) @ self.diagonal + program.b - s
        dual_miss = program.dual_matrix(w) - np.diag(self.diagonal)

        def direction(matrix_aim: Array, scalar_aim: Array, refinements: int) -> _Direction:
            dX, dw, ds = matrix_aim - dual_miss, np.zeros(len(w)), scalar_aim / w
            for done in range(refinements + 1):
                miss = ds - primal_miss - program.products(dX)
                if done and (np.abs(miss) <= 1e-3 * s).all():
                    break
                change = self._system.solve(miss)
                dX, dw, ds = dX + program.combination(change), dw + change, ds - ratios * change
            if not np.isfinite(dX).all():
                raise np.linalg.LinAlgError("The step overflowed.")
            return _Direction(dX, matrix_aim - dX, ds, dw)

        return direction

    def _room(self, step: _Direction) -> tuple[float, float]:
        """How far the primal and the dual can go along the step, within their cones."""
        scale = 1 / np.sqrt(np.outer(self.diagonal, self.diagonal))

        def length(matrix: Array, relative: Array) -> float:
            least = lapack.dsyevr(matrix * scale, compute_v=0, range="I", il=1, iu=1)[0][0]
            return float(1 / max(-least, -relative.min(), 1e-9))

        return length(step.X, step.slacks / self.slacks), length(
            step.S, step.weights / self.weights
        )

    def _rescale(self, X: Array, S: Array) -> None:
        primal, dual = np.linalg.cholesky(X), np.linalg.cholesky(S)
        _, self.diagonal, right = np.linalg.svd(dual.T @ primal)
        change = primal @ right.T / np.sqrt(self.diagonal)
        self.program, self.basis = self.program.rebased(change), self.basis @ change
