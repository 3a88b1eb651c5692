"""A primal-dual interior-point method in the Nesterov–Todd scaling.

Each step's scaling is applied to the program itself, so that the primal and the dual matrix are
always one and the same diagonal matrix. Their small eigenvalues are then never lost to rounding.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from pepit_hinv.sdp.newton import NewtonSystem
from pepit_hinv.sdp.program import Array, Program, row_norms, symmetric
from pepit_hinv.sdp.steps import Linearisation, Point, Variables, eigenpairs

#: Loosens each inequality whose constant is smaller. A damped method's feasible set is
#: exponentially thin without it.
_PRIMAL_ROOM = 1e-11
#: Times the trace, it is added to the objective, which leaves the dual matrix a margin.
_DUAL_ROOM = 1e-10
#: Below this gap the multipliers have settled, and with them the margin that their rounding needs.
_SETTLED_GAP = 1e-3
_MARGIN_OVER_ROUNDING = 1.5
#: From so many rows on, the first bold steps gain by factorising in single precision.
_LEAST_ROWS_FOR_SINGLE = 300


class Iterate(NamedTuple):
    """A factor and multipliers, neither of which need be feasible.

    `gap` is the method's own estimate of its relative error, and is no evidence of anything.
    """

    factor: Array
    multipliers: Array
    gap: float


def iterates(program: Program, sizes: Array, *, bold: bool = False) -> Iterator[Iterate]:
    """Yield the point after each step on the program, until rounding stops the steps.

    The start is G = diag(sizes²), so `sizes` are guesses at the lengths of the vectors. By default
    the steps keep near the central path. If `bold`, they start from small slacks, aim low and use
    more correctors: that takes less than half as many, but is more likely to stall.
    """
    n = program.order
    U, V = program.U * sizes, program.V * sizes
    u_norms, v_norms = row_norms(U), row_norms(V)
    # An inequality that is a bare constant has no size to divide by.
    constant = ~(u_norms * v_norms > 0)
    u_norms[constant] = v_norms[constant] = 1
    row_units = u_norms * v_norms
    C = program.C * np.outer(sizes, sizes)
    value_unit = np.abs(C).max() or 1.0
    b = program.b / row_units
    room = _PRIMAL_ROOM / n
    loosened = Program(
        U / u_norms[:, None],
        V / v_norms[:, None],
        np.where(b < room, b + room, b),
        C / value_unit + _DUAL_ROOM / n * np.eye(n),
    )
    state = _State(loosened, bold)
    for_rounding = np.zeros(n)
    margin = np.full(n, _DUAL_ROOM / n)
    while True:
        try:
            state.advance()
        except np.linalg.LinAlgError:
            return
        factor = sizes[:, None] * state.basis * np.sqrt(state.point.diagonal)
        multipliers = state.point.multipliers * (value_unit / row_units)
        gap = state.gap()
        yield Iterate(factor, multipliers, gap)
        if gap < _SETTLED_GAP:
            rounding = program.dual_rounding(multipliers) * sizes**2 / value_unit
            for_rounding = np.maximum(_MARGIN_OVER_ROUNDING * rounding, for_rounding)
            # The room on a vector costs its squared length, so one that has grown gets less.
            growth = np.maximum(1, row_norms(factor) / sizes)
            needed = for_rounding + _DUAL_ROOM / n / growth**2
            state.add_to_objective(needed - margin)
            margin = needed


class _State:
    """A point of `program`, which is the given program in the coordinates `basis`."""

    def __init__(self, program: Program, bold: bool) -> None:
        m, n = program.U.shape
        self._bold = bold
        self._system = NewtonSystem(m, single=bold and m >= _LEAST_ROWS_FOR_SINGLE)
        self.program = program
        self.basis = np.eye(n)
        slack = 1 / n**2 if bold else 1.0
        self.point = Point(np.ones(n), np.full(m, slack), np.ones(m))

    def gap(self) -> float:
        primal = float(self.program.C.diagonal() @ self.point.diagonal)
        dual = float(self.program.b @ self.point.multipliers)
        error = max(self.point.complementarity, abs(dual - primal))
        return error / max(abs(primal), abs(dual), 1e-300)

    def add_to_objective(self, diagonal: Array) -> None:
        program = self.program
        extra = symmetric(self.basis.T @ (diagonal[:, None] * self.basis))
        self.program = Program(program.U, program.V, program.b, program.C + extra)

    def advance(self) -> None:
        conditions = Linearisation(self.program, self.point, self._system)
        if self._bold:
            self._rescale(conditions.bold_step())
        else:
            self._rescale(conditions.cautious_step())

    def _rescale(self, reached: Variables) -> None:
        """Move to this point, and change to the basis in which its X and S are one diagonal."""
        root, indefinite = lapack.dpotrf(reached.X, lower=1)
        squares, vectors = eigenpairs(root.T @ reached.S @ root)
        if indefinite or not (squares > 0).all():
            raise np.linalg.LinAlgError("Rounding took the step out of the cone.")
        diagonal = np.sqrt(squares)
        change = root @ vectors / np.sqrt(diagonal)
        self.program = self.program.rebased(change)
        self.basis = self.basis @ change
        self.point = Point(diagonal, reached.slacks, reached.multipliers)
