"""A PEP as a `Program` for the structured solver, if it has the structure."""

from typing import NoReturn

import numpy as np
from PEPit import Constraint, Expression
from scipy.linalg import qr

from pepit_hinv.errors import InputError
from pepit_hinv.pep.exchange import PrimalDual, SentPep
from pepit_hinv.pep.inequality import PairInequality, constant, stacked
from pepit_hinv.sdp.bracket import Bracket, FeasiblePoint
from pepit_hinv.sdp.polish import polished
from pepit_hinv.sdp.program import Array, Program, row_norms, symmetric
from pepit_hinv.sdp.solver import Settings, solve

#: What is this small beside the largest of its kind is taken for rounding.
_NEGLIGIBLE = 1e-12
#: A slack that is this small, beside the constants, counts as zero.
_TIGHT = 1e-3


def refuse(fault: str) -> NoReturn:
    raise InputError(
        f"The structured solver cannot take this PEP: {fault}. It needs one performance metric, "
        "and inequalities that are each one inner product and a constant, as those of "
        'nonexpansive, Lipschitz, monotone and cocoercive operators are. Use solver="SCS".'
    )


class Factoring:
    """`program` has a row for each constraint but the metric's, in order.

    With `reduce`, leaf points that nothing can tell from a shift of the others are set to zero,
    as y⋆ can be. The dual matrix could not be definite with them.
    """

    def __init__(self, sent: SentPep, reduce: bool) -> None:
        self._sent, n = sent, sent.points
        for item in sent.constraints:
            if not isinstance(item, Constraint):
                refuse("it has a semidefinite constraint")
            if item.equality_or_inequality == "equality":
                refuse(f"{item.name} is an equality")
        # PEPit sends each metric first, as objective − metric ≤ 0.
        metrics = [c for c in sent.constraints[:2] if self._is_metric(c.expression)]
        if len(metrics) != 1 or len(sent.constraints) < 2:
            refuse("it has no metric, or several, or no constraint")
        metric, *rest = sent.constraints
        self._offset = -constant(metric.expression)
        U, V = np.zeros((2, len(rest), n))
        paired = np.array([isinstance(c.expression, PairInequality) for c in rest])
        U[paired], V[paired] = stacked([rest[i].expression for i in np.flatnonzero(paired)], n)
        for i in np.flatnonzero(~paired):
            U[i], V[i] = _two_factors(self._form(rest[i]), rest[i].name)
        b = -np.array([constant(c.expression) for c in rest])
        self._whole = Program(U, V, b, self._form(metric))
        self._basis = np.eye(n)[:, _independent(self._whole)] if reduce else np.eye(n)
        self.program = self._whole.rebased(self._basis) if reduce else self._whole

    def _is_metric(self, expression: Expression) -> bool:
        plain = not isinstance(expression, PairInequality)
        return plain and self._sent.objective in expression.decomposition_dict

    def _form(self, constraint: Constraint) -> Array:
        """The matrix of minus the constraint's expression."""
        form = np.zeros((self._sent.points, self._sent.points))
        for key, weight in constraint.expression.decomposition_dict.items():
            if type(key) is tuple:
                form[key[0].counter, key[1].counter] -= weight
            elif isinstance(key, Expression) and weight and key is not self._sent.objective:
                refuse(f"{constraint.name} has a function value")
        return symmetric(form)

    def bound_by_tight_rows(self, bracket: Bracket, options: Settings) -> None:
        """Seek the missing upper bound with only the rows that are tight at the best point.

        Two trajectories can move apart from the operator at no cost. The rows that this slackens
        must have no multiplier at all, and the dual matrix is definite only without that direction.
        """
        program = self.program
        sizes = row_norms(program.U) * row_norms(program.V)
        unit = (np.abs(program.b[sizes > 0]) / sizes[sizes > 0]).max(initial=0)
        rows = np.flatnonzero(program.slacks(bracket.lowers[-1].point) <= _TIGHT * unit * sizes)
        if len(rows):
            part = program.part(rows)
            part = part.rebased(np.eye(part.order)[:, _independent(part)])
            for value, multipliers in solve(part, options).uppers[-1:]:
                bracket.uppers.append(FeasiblePoint(value, program.padded(multipliers, rows)))

    def bounds(self, bracket: Bracket) -> tuple[float, float]:
        return bracket.lower + self._offset, bracket.upper + self._offset

    def primal_dual(self, bracket: Bracket) -> PrimalDual:
        """The best point of each side. Both must exist."""
        multipliers = bracket.uppers[-1].point
        better = polished(self.program, multipliers)
        if better is not None and bracket.holds(float(self.program.b @ better)):
            multipliers = better
        factor, F = self._basis @ bracket.lowers[-1].point, np.zeros(self._sent.values)
        F[self._sent.objective.counter] = value = self.bounds(bracket)[0]
        rows = np.flatnonzero(multipliers)
        residual = self._whole.part(rows).dual_matrix(multipliers[rows])
        return PrimalDual(factor @ factor.T, F, value, [1.0, *multipliers.tolist()], residual)


def _two_factors(form: Array, name: str) -> tuple[Array, Array]:
    """u and v, of whose product u vᵀ the form is the symmetric part."""
    used = np.flatnonzero(form.any(axis=0))
    roots = np.zeros((2, len(form)))
    if len(used):
        values, vectors = np.linalg.eigh(form[np.ix_(used, used)])
        values[np.abs(values) <= _NEGLIGIBLE * np.abs(values).max()] = 0
        if (values > 0).sum() > 1 or (values < 0).sum() > 1:
            refuse(f"{name} is no single inner product")
        roots[0, used] = np.sqrt(max(values[-1], 0)) * vectors[:, -1]
        roots[1, used] = np.sqrt(max(-values[0], 0)) * vectors[:, 0]
    return roots[0] + roots[1], roots[0] - roots[1]


def _independent(program: Program) -> Array:
    """The most leaves whose columns in the program are independent."""
    rows = np.vstack([program.U, program.V, program.C])
    rows /= np.maximum(row_norms(rows), 1e-300)[:, None]
    triangle, order = qr(rows / np.maximum(row_norms(rows.T), 1e-300), mode="r", pivoting=True)
    pivots = np.abs(triangle.diagonal())
    return np.asarray(np.sort(order[: len(pivots)][pivots > 1e-9 * pivots[0]]))
