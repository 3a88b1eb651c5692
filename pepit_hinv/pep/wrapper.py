"""A PEPit wrapper that assembles one sparse conic problem: `solve(wrapper="pepit_hinv")`."""

import dataclasses
import math
import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from PEPit import Constraint, Expression, Point, PSDMatrix, Wrapper
from PEPit.wrappers import WRAPPERS
from scipy import sparse

from pepit_hinv.pep import conic
from pepit_hinv.theory.numbers import Array

#: PEPit takes a wrapper only under the name of a module that can be imported.
WRAPPER_NAME = "pepit_hinv"


class SparseWrapper(Wrapper):
    """The variables are the packed Gram matrix and then the function values.

    After `solve`, `status` is the solver's status in CVXPY's words, and `solver_seconds` its time.
    """

    def __init__(self, verbose: int = 1) -> None:
        super().__init__(verbose=verbose)
        self.status: str | None = None
        self.solver_seconds = 0.0
        self._floor: Constraint | None = None

    def check_license(self) -> bool:
        return True

    def set_main_variables(self) -> None:
        self._points, self._values = Point.counter, Expression.counter

    def send_constraint_to_solver(self, constraint: Constraint) -> None:
        self._list_of_constraints_sent_to_solver.append(constraint)

    def send_lmi_constraint_to_solver(self, psd_matrix: PSDMatrix) -> None:
        self._list_of_constraints_sent_to_solver.append(psd_matrix)

    def _affine(self, expressions: Iterable[Expression]) -> tuple[Any, Array]:
        """The sparse M and the vector m for which the expressions are M x + m."""
        n, gram = self._points, conic.packed_size(self._points)
        columns: list[int] = []
        weights: list[float] = []
        starts = [0]
        for expression in expressions:
            terms = expression.decomposition_dict
            # Inner products are numbered from 0, then the function values, and the constant −1.
            columns += [
                key[0].counter * n + key[1].counter
                if type(key) is tuple
                else (n * n + key.counter if isinstance(key, Expression) else -1)
                for key in terms
            ]
            weights += terms.values()
            starts.append(len(columns))
        i, j = np.triu_indices(n)
        place = np.empty((n, n), dtype=int)
        place[i, j] = place[j, i] = np.arange(gram)
        places = np.r_[place.ravel(), gram + np.arange(self._values + 1)]
        scales = np.ones(len(places))
        scales[: n * n] = np.where(np.eye(n).ravel(), 1, math.sqrt(0.5))
        keys = np.array(columns, dtype=int)
        rows = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        both = sparse.csc_array(
            (np.array(weights, dtype=float) * scales[keys], (rows, places[keys])),
            shape=(len(starts) - 1, gram + self._values + 1),
        )
        return both[:, :-1], both[:, -1:].toarray().ravel()

    def generate_problem(self, objective: Expression) -> conic.ConicProblem:
        self.objective = objective
        sent = self._list_of_constraints_sent_to_solver
        self._lmis = [item for item in sent if isinstance(item, PSDMatrix)]
        scalars = [item for item in [*sent, self._floor] if isinstance(item, Constraint)]
        self._equalities = [c for c in scalars if c.equality_or_inequality == "equality"]
        self._inequalities = [c for c in scalars if c.equality_or_inequality != "equality"]
        # PEPit's own wrapper equates an LMI's entries to a symmetric matrix, so we must too.
        symmetry = [
            difference
            for lmi in self._lmis
            for i, j in zip(*np.triu_indices(lmi.shape[0], 1), strict=True)
            if (difference := lmi[i, j] - lmi[j, i]).decomposition_dict
        ]
        self._symmetries = len(symmetry)
        A, constants = self._affine(
            [objective, *symmetry, *(c.expression for c in self._equalities + self._inequalities)]
        )
        self._objective_row = A[:1].toarray().ravel(), constants[0]
        gram = conic.packed_size(self._points)
        blocks = [A[1:], -sparse.eye_array(gram, A.shape[1], format="csc")]
        b = [-constants[1:], np.zeros(gram)]
        for lmi in self._lmis:
            entries, offsets = self._affine(lmi.matrix_of_expressions.flat)
            packing = conic.packing_map(lmi.shape[0])
            blocks.append(-packing @ entries)
            b.append(packing @ offsets)
        self.prob = conic.ConicProblem(
            A=sparse.vstack(blocks, format="csc"),
            b=np.concatenate(b),
            c=-self._objective_row[0],
            zero=len(symmetry) + len(self._equalities),
            nonnegative=len(self._inequalities),
            semidefinite=[self._points] * bool(gram) + [lmi.shape[0] for lmi in self._lmis],
        )
        return self.prob

    def solve(self, solver: str | None = None, **options: Any) -> tuple[str, str, float | None]:
        self.solver_name = conic.checked_solver(solver or "SCS")
        if self.verbose > 1:
            options["verbose"] = True
        # An operator has a function value at each point, which nothing uses.
        used = (np.diff(self.prob.A.indptr) > 0) | (self.prob.c != 0)
        problem = dataclasses.replace(self.prob, A=self.prob.A[:, used], c=self.prob.c[used])
        start = time.perf_counter()
        solution = conic.solve_conic(problem, self.solver_name, options)
        self.solver_seconds += time.perf_counter() - start
        self.status, self._y = solution.status, solution.y
        if solution.x is None:
            return self.status, self.solver_name, None
        x = np.zeros(len(used))
        x[used] = solution.x
        gram = conic.packed_size(self._points)
        self.optimal_G, self.optimal_F = conic.unpack(x[:gram], self._points), x[gram:]
        row, constant = self._objective_row
        return self.status, self.solver_name, float(row @ x + constant)

    def _recover_dual_values(self) -> tuple[list[Any], Array]:
        assert self._y is not None
        scalars = self._equalities + self._inequalities
        y = self._y[self._symmetries :]
        duals: dict[int, Any] = dict(zip(map(id, scalars), y.tolist(), strict=False))
        sizes = [self._points, *(lmi.shape[0] for lmi in self._lmis)]
        blocks = np.split(y[len(scalars) :], np.cumsum([*map(conic.packed_size, sizes)])[:-1])
        residual, *matrices = map(conic.unpack, blocks, sizes)
        duals.update(zip(map(id, self._lmis), matrices, strict=True))
        sent = self._list_of_constraints_sent_to_solver
        return [residual, *(duals[id(item)] for item in sent)], residual

    def prepare_heuristic(self, wc_value: float, tol_dimension_reduction: float) -> None:
        self._floor = self.objective >= wc_value - tol_dimension_reduction
        self.generate_problem(self.objective)

    def heuristic(self, weight: Array) -> conic.ConicProblem:
        c = np.r_[conic.pack(np.asarray(weight)), np.zeros(self._values)]
        self.prob = dataclasses.replace(self.prob, c=c)
        return self.prob


WRAPPERS[WRAPPER_NAME] = SparseWrapper
