"""Exact bounds from a solver's inexact answer.

A solver's Gram matrix and multipliers miss their constraints by about 1e-9. Adding a little of a
strictly feasible point repairs each. How little depends on how central that point is, so the
basis is first changed until the identity is well inside the feasible set.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from gmpy2 import mpq
from scipy import sparse

from pepit_hinv.pep import conic
from pepit_hinv.proofs.inequalities import Inequalities
from pepit_hinv.proofs.proof import LowerBound, UpperBound
from pepit_hinv.theory.numbers import Array

_exact = np.frompyfunc(mpq, 1, 1)
#: Room left for the rounding of floats, raised until the checker accepts.
_MARGINS = (1e-13, 1e-10, 1e-7, 1e-4)


def _clarabel(accuracy: float) -> tuple[str, dict[str, Any]]:
    # Any iterate is of use, since it is repaired and checked: so accept one that falls short.
    names = ("tol_gap_abs", "tol_gap_rel", "tol_feas")
    lenient = {f"reduced_{name}": 1e-2 for name in names}
    return "CLARABEL", {**dict.fromkeys(names, accuracy), **lenient, "max_iter": 60}


# Each reaches twelve digits on problems where the other stalls at six.
_SOLVERS = (("SCS", {"eps": 1e-11, "max_iters": 4000}), _clarabel(1e-11))


class _NoAnswerError(Exception):
    """The solver gave nothing that could be repaired."""


class _Program:
    """Maximise ⟨C, X⟩ with ⟨F_i, X⟩ ≥ 0, ⟨R, X⟩ ≤ 1 and X ⪰ 0. The Gram matrix is W X Wᵀ."""

    def __init__(self, system: Inequalities, factors: Array, W: Array) -> None:
        self.system, self.factors, self.W = system, factors, W
        a, b = factors[:, 0] @ W, factors[:, 1] @ W
        F = conic.pack(a[:, :, None] * b[:, None, :])
        self.norms = np.linalg.norm(F, axis=1)
        self.F = F / self.norms[:, None]
        self.unit = W[system.last] @ W[system.last]
        self.C = conic.pack(np.outer(W[system.last], W[system.last])) / self.unit
        self.R = conic.pack(np.outer(W[0], W[0]))
        self.identity = conic.pack(np.eye(len(W)))

    def rebased(self, X: Array) -> "_Program":
        """The program in the basis in which X, kept away from singular, is the identity."""
        values, vectors = np.linalg.eigh(conic.unpack(X, len(self.W)))
        root = vectors * np.sqrt(np.maximum(values, 1e-7 * values[-1]))
        return _Program(self.system, self.factors, self.W @ root)

    def solve(
        self, objective: Array | None, solver: tuple[str, dict[str, Any]]
    ) -> tuple[Array, Array, float]:
        """X, the multipliers and the value. With no objective, the widest margin is sought."""
        m, size = self.F.shape
        A = np.vstack([-self.F, self.R, -np.eye(size)])
        b = np.r_[np.zeros(m), 1, np.zeros(size)]
        if objective is None:
            A, objective = np.c_[A, np.r_[np.ones(m), 0, self.identity]], np.r_[np.zeros(size), 1]
        if not np.isfinite(A).all():
            raise _NoAnswerError
        problem = conic.ConicProblem(sparse.csc_array(A), b, -objective, 0, m + 1, [len(self.W)])
        found = conic.solve_conic(problem, *solver)
        if found.x is None or found.y is None or not np.isfinite(np.r_[found.x, found.y]).all():
            raise _NoAnswerError
        return found.x[:size], np.maximum(found.y[:m], 0), float(found.y[m])

    def least_eigenvalue(self, packed: Array) -> float:
        return float(np.linalg.eigvalsh(conic.unpack(packed, len(self.W)))[0])

    def lower_bound(self, X: Array, inside: Array) -> LowerBound | None:
        """X, moved towards the strictly feasible `inside` until it is feasible too."""
        room = np.r_[self.F @ inside, self.least_eigenvalue(inside)]
        if room.min() <= 0:
            return None
        violation = -np.r_[self.F @ X, self.least_eigenvalue(X)]
        for margin in _MARGINS:
            share = max(((violation + margin * np.abs(X).max()) / room).max(), 0)
            values, vectors = np.linalg.eigh(conic.unpack(X + share * inside, len(self.W)))
            root = vectors * np.sqrt(np.maximum(values, 0))
            if bound := self.system.lower_bound(_exact(self.W) @ _exact(root)):
                return bound
        return None

    def upper_bound(
        self, weights: Array, value: float, spare_weights: Array, spare_value: float
    ) -> UpperBound | None:
        """The multipliers, plus enough of the strictly feasible spare ones to be feasible."""
        room = self.least_eigenvalue(spare_value * self.R - spare_weights @ self.F)
        if room <= 0:
            return None
        violation = -self.least_eigenvalue(value * self.R - self.C - weights @ self.F)
        for margin in _MARGINS:
            share = max(violation + margin * value, 0) / room
            mixed = (weights + share * spare_weights) * self.unit / self.norms
            bound = self.system.upper_bound(
                mpq((value + share * spare_value) * self.unit),
                {pair: mpq(w) for pair, w in zip(self.system.pairs, mixed, strict=True) if w},
            )
            if bound:
                return bound
        return None


def rounded_bounds(system: Inequalities, sizes: Array) -> Iterator[LowerBound | UpperBound | None]:
    """Checked bounds from one solve after another. `sizes` are the residuals' likely norms."""
    if not sizes.max() < 1e50:
        return
    factors = np.array([system.factors(k, j) for k, j in system.pairs], dtype=float)
    try:
        with np.errstate(all="ignore"):
            program = _centred(_Program(system, factors, np.diag(np.r_[1, sizes[system.distinct]])))
        inside = program.identity
        for _ in range(2):
            _, spare_weights, spare_value = program.solve(program.identity, _clarabel(1e-6))
            X = inside
            for solver in _SOLVERS:
                try:
                    X, weights, value = program.solve(program.C, solver)
                except _NoAnswerError:
                    continue
                yield program.lower_bound(X, inside)
                yield program.upper_bound(weights, value, spare_weights, spare_value)
            # A second basis, halfway to the solution, often gains two digits.
            previous, program = program, program.rebased((inside + X) / 2)
            change = np.linalg.solve(program.W, previous.W)
            inside = conic.pack(change @ conic.unpack(inside, system.size) @ change.T)
    except (_NoAnswerError, np.linalg.LinAlgError):
        return


def _centred(program: _Program) -> _Program:
    for done in range(1, 7):
        program = program.rebased(program.solve(None, _clarabel(1e-7))[0])
        if done >= 2 and (program.F @ program.identity).min() > 0.02:
            break
    return program
