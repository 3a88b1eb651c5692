"""One step of the interior-point method: a predictor, and correctors that share its factorisation.

The primal matrix X and the dual matrix S are the same diagonal matrix here; see `interior.py`.
The complementarity products are XS, and each slack times its multiplier. They are all equal on the
central path, and zero at a solution.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse.linalg import LinearOperator, cg

from pepit_hinv.sdp.newton import NewtonSystem
from pepit_hinv.sdp.program import Array, Program, symmetric

#: A step goes this share of the way to the boundary if it is very short. The longer it is, the
#: nearer it goes.
_BOLD_SHARE = 0.85
_CAUTIOUS_SHARE = 0.9
_MOST_SHARE = 0.99
#: A bold target is at least this share of the mean product. Then full steps occur, and only those
#: make a point feasible.
_LEAST_CENTRING = 0.01
#: Gondzio's correctors aim at a length this many times the present one, plus the extension.
_STRETCH = 1.3
_EXTENSION = 0.2
#: They leave alone the products that are within this factor of the target.
_SPREAD = 10.0
#: They end with the first that does not lengthen the step by this factor.
_LEAST_GAIN = 1.005
#: A direction is refined until its errors are this small beside the slacks, at most so many times.
_ACCURACY = 1e-2
_MOST_REFINEMENTS = 20
#: Single precision is given up after a direction with errors of this size.
_MOST_SINGLE_ERROR = 0.1


@dataclass(frozen=True)
class Point:
    """X = S = diag(`diagonal`), with a slack and a multiplier for each inequality."""

    diagonal: Array
    slacks: Array
    multipliers: Array

    @property
    def complementarity(self) -> float:
        """The sum of the products, which is the duality gap if the point is feasible."""
        return float(self.diagonal @ self.diagonal + self.slacks @ self.multipliers)

    @property
    def mean_product(self) -> float:
        """The value that every product would have on the central path."""
        return self.complementarity / (len(self.diagonal) + len(self.slacks))


class Variables(NamedTuple):
    """The four unknowns, or a direction in which they change."""

    X: Array
    S: Array
    slacks: Array
    multipliers: Array


class _Step(NamedTuple):
    """A direction, and the lengths at which its primal and its dual part leave their cones."""

    direction: Variables
    primal: float
    dual: float

    @property
    def progress(self) -> float:
        return min(self.primal, 1.0) + min(self.dual, 1.0)


class Linearisation:
    """The optimality conditions of a program, linearised at a point and factorised in `system`.

    It raises `LinAlgError` once rounding leaves no further step.
    """

    def __init__(self, program: Program, point: Point, system: NewtonSystem) -> None:
        self._program, self._point, self._system = program, point, system
        diagonal = point.diagonal
        self._X = np.diag(diagonal)
        self._identity = np.eye(len(diagonal))
        self._ratios = point.slacks / point.multipliers
        self._primal_residual = (program.U * program.V) @ diagonal + program.b - point.slacks
        # Multiplying by this solves the Lyapunov equation (XZ + ZX)/2 = R for Z.
        self._lyapunov = 2 / (diagonal[:, None] + diagonal)
        roots = np.sqrt(diagonal)
        self._whitening = 1 / (roots[:, None] * roots)
        system.factorise(program.U, program.V, self._ratios)

    def bold_step(self) -> Variables:
        """Return the next point, by a low target, two of Mehrotra's correctors and Gondzio's."""
        predictor = self._predictor()
        centring = max(self._remaining(predictor) ** 4, _LEAST_CENTRING)
        target = centring * self._point.mean_product
        step = self._second_order(predictor, target)
        again = self._second_order(step, target)
        if again.progress >= step.progress:
            step = again
        for _ in range(_most_correctors(len(self._ratios))):
            if min(step.primal, step.dual) >= 1:
                break
            before = step.progress
            centred = self._centred(step, target)
            if centred.progress > before:
                step = centred
            if centred.progress < _LEAST_GAIN * before:
                break
        return self._taken(step, _BOLD_SHARE)

    def cautious_step(self) -> Variables:
        """Return the next point, by one corrector. Its target is high if the predictor is short."""
        predictor = self._predictor()
        shortest = min(predictor.primal, predictor.dual, 1.0)
        centring = self._remaining(predictor) ** max(1.0, 3 * shortest**2)
        target = centring * self._point.mean_product
        return self._taken(self._second_order(predictor, target), _CAUTIOUS_SHARE)

    def _predictor(self) -> _Step:
        """Newton's direction towards feasibility, with every product zero."""
        point = self._point
        dS = self._program.dual_matrix(point.multipliers) - self._X
        guess = Variables(-self._X - dS, dS, -point.slacks, np.zeros(len(point.slacks)))
        return self._solved(guess)

    def _remaining(self, predictor: _Step) -> float:
        """The share of the complementarity that the predictor alone would leave."""
        primal, dual = min(predictor.primal, 1.0), min(predictor.dual, 1.0)
        X, S, slacks, multipliers = self._moved(predictor.direction, primal, dual)
        share = float(np.vdot(X, S) + slacks @ multipliers) / self._point.complementarity
        return min(max(share, 0.0), 1.0)

    def _second_order(self, step: _Step, target: float) -> _Step:
        """Mehrotra's corrector: make up what the products miss the target by after a full step."""
        dX, dS, ds, dw = step.direction
        matrix = symmetric((self._X + dX) @ (self._X + dS))
        scalars = (self._point.slacks + ds) * (self._point.multipliers + dw)
        return self._corrected(step, target * self._identity - matrix, target - scalars)

    def _centred(self, step: _Step, target: float) -> _Step:
        """Gondzio's corrector: pull in the products that would be outliers after a longer step."""
        primal = min(1.0, _STRETCH * step.primal + _EXTENSION)
        dual = min(1.0, _STRETCH * step.dual + _EXTENSION)
        X, S, slacks, multipliers = self._moved(step.direction, primal, dual)
        values, vectors = eigenpairs(symmetric(X @ S))
        matrix_change = (vectors * _pull(values, target)) @ vectors.T
        return self._corrected(step, matrix_change, _pull(slacks * multipliers, target))

    def _corrected(self, step: _Step, matrix_change: Array, scalar_change: Array) -> _Step:
        """The step whose linearised products differ by these changes.

        It is solved for from the given one, so the same solve also refines that one's errors away.
        """
        dX, dS, ds, dw = step.direction
        dX = dX + self._lyapunov * matrix_change
        ds = ds + scalar_change / self._point.multipliers
        return self._solved(Variables(dX, dS, ds, dw))

    def _miss(self, direction: Variables) -> Array:
        """By how much the slacks after a full step would differ from those of its X."""
        of_X = self._primal_residual + self._program.products(direction.X)
        return np.asarray(direction.slacks - of_X)

    def _solved(self, guess: Variables) -> _Step:
        """The step that has no miss, and the guess's products and dual residual."""
        return self._measured(self._changed(guess, self._system.solve(self._miss(guess))))

    def _changed(self, direction: Variables, change: Array) -> Variables:
        """The direction with this change in its multipliers, and what follows for the rest."""
        dX, dS, ds, dw = direction
        matrix = self._program.combination(change)
        return Variables(dX + matrix, dS - matrix, ds - self._ratios * change, dw + change)

    def _measured(self, direction: Variables) -> _Step:
        primal = self._length(direction.X, direction.slacks / self._point.slacks)
        dual = self._length(direction.S, direction.multipliers / self._point.multipliers)
        return _Step(direction, primal, dual)

    def _length(self, matrix_change: Array, relative_changes: Array) -> float:
        """How far one side can go before a scalar or an eigenvalue of its matrix is zero."""
        # No step is longer than 1, so a boundary beyond 1/_MOST_SHARE does not matter.
        fastest_fall = max(-float(relative_changes.min()), _MOST_SHARE)
        if not fastest_fall < np.inf:
            raise np.linalg.LinAlgError("The step overflowed.")
        relative = matrix_change * self._whitening
        # A Cholesky factorisation is much cheaper than an eigenvalue, and often shows that the
        # matrix is not what limits the step.
        _, indefinite = lapack.dpotrf(relative + fastest_fall * self._identity, clean=0)
        if indefinite:
            least = lapack.dsyevr(relative, compute_v=0, range="I", il=1, iu=1)[0][0]
            fastest_fall = max(fastest_fall, -float(least))
        return 1 / fastest_fall

    def _taken(self, step: _Step, least_share: float) -> Variables:
        """The point a little short of the boundary, along the refined direction."""
        miss = self._miss(step.direction)
        error = self._error(miss)
        if error > _ACCURACY:
            refined = self._changed(step.direction, self._conjugate_gradients(miss))
            if self._error(self._miss(refined)) < error:
                step = self._measured(refined)
        if error > _MOST_SINGLE_ERROR:
            self._system.use_double()
        share = least_share + (_MOST_SHARE - least_share) * min(step.primal, step.dual, 1.0)
        primal, dual = min(1.0, share * step.primal), min(1.0, share * step.dual)
        return self._moved(step.direction, primal, dual)

    def _error(self, miss: Array) -> float:
        return float(np.abs(miss / self._point.slacks).max())

    def _conjugate_gradients(self, miss: Array) -> Array:
        """Solve the Newton system more accurately than its factorisation can.

        Near a solution the matrix has eigenvalues below the rounding of its entries. Products with
        it that go through U and V still resolve them. The rows are scaled by the slacks, so that
        the tolerance is relative to those.
        """
        program, slacks = self._program, self._point.slacks

        def product(scaled: Array) -> Array:
            change = scaled / slacks
            image = program.products(program.combination(change)) + self._ratios * change
            return np.asarray(image / slacks)

        def preconditioner(scaled: Array) -> Array:
            return np.asarray(slacks * self._system.solve(slacks * scaled))

        shape = len(slacks), len(slacks)
        solution, _ = cg(
            LinearOperator(shape, product, dtype=float),
            miss / slacks,
            M=LinearOperator(shape, preconditioner, dtype=float),
            rtol=0,
            atol=_ACCURACY,
            maxiter=_MOST_REFINEMENTS,
        )
        return np.asarray(solution / slacks)

    def _moved(self, direction: Variables, primal: float, dual: float) -> Variables:
        return Variables(
            self._X + primal * direction.X,
            self._X + dual * direction.S,
            self._point.slacks + primal * direction.slacks,
            self._point.multipliers + dual * direction.multipliers,
        )


def eigenpairs(matrix: Array) -> tuple[Array, Array]:
    """Return a symmetric matrix's eigenvalues, and its eigenvectors in columns."""
    values, vectors, failed = lapack.dsyevd(matrix)
    if failed:
        raise np.linalg.LinAlgError("The eigenvalues did not converge.")
    return values, vectors


def _most_correctors(m: int) -> int:
    """The dearer the factorisation of m rows, the more correctors pay: 1 at N=8, and 6 at N=64."""
    return max(1, round(math.log2(m / 32)))


def _pull(products: Array, target: float) -> Array:
    """The changes that bring the products near the target. A huge one is lowered only a little."""
    floor, ceiling = target / _SPREAD, target * _SPREAD
    nearest = np.minimum(np.maximum(products, floor), ceiling)
    return np.asarray(np.maximum(nearest - products, -ceiling))
