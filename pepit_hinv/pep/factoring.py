"""A PEP as a `Program` for the structured solver, if it has the structure."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
from PEPit import Constraint, Expression
from scipy.linalg import qr

from pepit_hinv.errors import InputError
from pepit_hinv.pep.exchange import PrimalDual, SentPep
from pepit_hinv.pep.inequality import PairInequality, constant, stacked_factors
from pepit_hinv.sdp.bracket import Bracket, FeasiblePoint
from pepit_hinv.sdp.polish import polished
from pepit_hinv.sdp.program import Array, Program, row_norms, symmetric
from pepit_hinv.sdp.solver import Settings, solve

#: An eigenvalue that is this small beside the largest is taken for rounding.
_NEGLIGIBLE_EIGENVALUE = 1e-12
#: The same for a pivot of a QR factorisation.
_NEGLIGIBLE_PIVOT = 1e-9
#: A slack that is this small, beside the constants, counts as zero.
_TIGHT = 1e-3
#: What a zero norm is replaced by in a division.
_TINY = 1e-300


def refuse(fault: str) -> NoReturn:
    """Raise the `InputError` for a PEP that the structured solver cannot take."""
    raise InputError(
        f"The structured solver cannot take this PEP: {fault}. It needs one performance metric, "
        "and inequalities that are each one inner product and a constant, as those of "
        'nonexpansive, Lipschitz, monotone and cocoercive operators are. Use solver="SCS".'
    )


class Factoring:
    """A PEP in factored form: `program` has a row for each constraint but the metric's, in order.

    With `reduce`, leaf points that nothing can tell from a shift of the others are set to zero,
    as y⋆ can be. The dual matrix could not be definite with them.
    """

    def __init__(self, sent: SentPep, reduce: bool) -> None:
        self._sent = sent
        self._check_structure()
        metric, *rest = sent.constraints
        self._offset = -constant(metric.expression)
        U, V = self._factors(rest)
        b = -np.array([constant(constraint.expression) for constraint in rest])
        self._whole = Program(U, V, b, self._quadratic_form(metric))
        if reduce:
            self._basis = _independent_leaves(self._whole)
            self.program = self._whole.rebased(self._basis)
        else:
            self._basis = np.eye(sent.points)
            self.program = self._whole

    def _check_structure(self) -> None:
        constraints = self._sent.constraints
        for item in constraints:
            if not isinstance(item, Constraint):
                refuse("it has a semidefinite constraint")
            if item.equality_or_inequality == "equality":
                refuse(f"{item.name} is an equality")
        # PEPit sends the metrics first, each as objective − metric ≤ 0.
        metrics = [item for item in constraints[:2] if self._is_metric(item.expression)]
        if len(metrics) != 1 or len(constraints) < 2:
            refuse("it has no metric, or several, or no constraint")

    def _is_metric(self, expression: Expression) -> bool:
        if isinstance(expression, PairInequality):
            return False
        return self._sent.objective in expression.decomposition_dict

    def _factors(self, constraints: Sequence[Constraint]) -> tuple[Array, Array]:
        n = self._sent.points
        U, V = np.zeros((2, len(constraints), n))
        pairs = {}
        for row, constraint in enumerate(constraints):
            if isinstance(constraint.expression, PairInequality):
                pairs[row] = constraint.expression
            else:
                U[row], V[row] = _two_factors(self._quadratic_form(constraint), constraint.name)
        rows = np.array(list(pairs), int)
        U[rows], V[rows] = stacked_factors(list(pairs.values()), n)
        return U, V

    def _quadratic_form(self, constraint: Constraint) -> Array:
        """Return the matrix of minus the constraint's expression."""
        form = np.zeros((self._sent.points, self._sent.points))
        for key, weight in constraint.expression.decomposition_dict.items():
            if type(key) is tuple:
                form[key[0].counter, key[1].counter] -= weight
            elif isinstance(key, Expression) and weight and key is not self._sent.objective:
                refuse(f"{constraint.name} has a function value")
        return symmetric(form)

    def bound_by_tight_rows(self, bracket: Bracket, settings: Settings) -> None:
        """Seek the missing upper bound with only the rows that are tight at the best point.

        Two trajectories can move apart from the operator at no cost. The rows that this slackens
        must have no multiplier at all, and the dual matrix is definite only without that direction.
        """
        program = self.program
        sizes = row_norms(program.U) * row_norms(program.V)
        nonzero = sizes > 0
        unit = (np.abs(program.b[nonzero]) / sizes[nonzero]).max(initial=0)
        slacks = program.slacks(bracket.lowers[-1].point)
        rows = np.flatnonzero(slacks <= _TIGHT * unit * sizes)
        if len(rows) == 0:
            return
        part = program.part(rows)
        uppers = solve(part.rebased(_independent_leaves(part)), settings).uppers
        if uppers:
            value, multipliers = uppers[-1]
            bracket.uppers.append(FeasiblePoint(value, program.padded(multipliers, rows)))

    def bounds(self, bracket: Bracket) -> tuple[float, float]:
        """Return the bounds on the PEP's value, given those on the program's."""
        return bracket.lower + self._offset, bracket.upper + self._offset

    def primal_dual(self, bracket: Bracket) -> PrimalDual:
        """Return the PEP's variables at the best feasible point of each side. Both must exist."""
        multipliers = bracket.uppers[-1].point
        better = polished(self.program, multipliers)
        if better is not None and bracket.holds(float(self.program.b @ better)):
            multipliers = better
        rows = np.flatnonzero(multipliers)
        factor = self._basis @ bracket.lowers[-1].point
        value, _ = self.bounds(bracket)
        F = np.zeros(self._sent.values)
        F[self._sent.objective.counter] = value
        metric_dual = 1.0
        return PrimalDual(
            G=factor @ factor.T,
            F=F,
            value=value,
            duals=[metric_dual, *multipliers.tolist()],
            residual=self._whole.part(rows).dual_matrix(multipliers[rows]),
        )


def _two_factors(form: Array, name: str) -> tuple[Array, Array]:
    """Return u and v such that the form is the symmetric part of u vᵀ.

    They exist if it is p pᵀ − q qᵀ, and then they are p + q and p − q.
    """
    used = np.flatnonzero(form.any(axis=0))
    p, q = np.zeros((2, len(form)))
    if len(used):
        values, vectors = np.linalg.eigh(form[np.ix_(used, used)])
        values[np.abs(values) <= _NEGLIGIBLE_EIGENVALUE * np.abs(values).max()] = 0
        if np.count_nonzero(values > 0) > 1 or np.count_nonzero(values < 0) > 1:
            refuse(f"{name} is no single inner product")
        p[used] = np.sqrt(max(values[-1], 0)) * vectors[:, -1]
        q[used] = np.sqrt(max(-values[0], 0)) * vectors[:, 0]
    return p + q, p - q


def _independent_leaves(program: Program) -> Array:
    """Return the columns of the identity for the most leaves that the program can tell apart."""
    matrix = np.vstack([program.U, program.V, program.C])
    matrix /= np.maximum(row_norms(matrix), _TINY)[:, None]
    matrix /= np.maximum(row_norms(matrix.T), _TINY)
    triangle, order = qr(matrix, mode="r", pivoting=True)
    pivots = np.abs(triangle.diagonal())
    leaves = order[: len(pivots)][pivots > _NEGLIGIBLE_PIVOT * pivots[0]]
    return np.asarray(np.eye(program.order)[:, np.sort(leaves)])
