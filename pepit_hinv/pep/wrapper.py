"""A PEPit wrapper that assembles one sparse conic problem: `solve(wrapper="pepit_hinv")`."""

import dataclasses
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

    After `solve`, `status` is the solver's status in CVXPY's words.
    """

    def __init__(self, verbose: int = 1) -> None:
        super().__init__(verbose=verbose)
        self.status: str | None = None
        self._floor: Constraint | None = None

    def check_license(self) -> bool:
        return True

    def set_main_variables(self) -> None:
        self._points, self._values = Point.counter, Expression.counter

    def send_constraint_to_solver(self, constraint: Constraint) -> None:
        self._list_of_constraints_sent_to_solver.append(constraint)

    def send_lmi_constraint_to_solver(self, psd_matrix: PSDMatrix) -> None:
        self._list_of_constraints_sent_to_solver.append(psd_matrix)

    def _terms(self, expressions: Iterable[Expression]) -> tuple[Array, Array, Array]:
        """Each term's expression, variable and weight. A constant's variable is −1."""
        n = self._points
        keys: list[int] = []
        weights: list[float] = []
        counts = []
        for expression in expressions:
            terms = expression.decomposition_dict
            keys += [
                key[0].counter * n + key[1].counter
                if type(key) is tuple
                else (n * n + key.counter if isinstance(key, Expression) else -1)
                for key in terms
            ]
            weights += terms.values()
            counts.append(len(terms))
        places, scales = conic.packing(n)
        places = np.concatenate([places, conic.packed_size(n) + np.arange(self._values), [-1]])
        scales = np.concatenate([scales, np.ones(self._values + 1)])
        at = np.array(keys, dtype=int)
        rows = np.repeat(np.arange(len(counts)), counts)
        return rows, places[at], scales[at] * np.array(weights, dtype=float)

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
        gram = conic.packed_size(self._points)

        # Row 0 is the objective. Each other row is an affine function whose negative is in a cone.
        listed = [
            objective,
            *symmetry,
            *(c.expression for c in self._equalities + self._inequalities),
        ]
        blocks = [
            self._terms(listed),
            (len(listed) + np.arange(gram), np.arange(gram), -np.ones(gram)),
        ]
        height = len(listed) + gram
        for lmi in self._lmis:
            entries, variables, weights = self._terms(lmi.matrix_of_expressions.flat)
            places, scales = conic.packing(lmi.shape[0])
            blocks.append((height + places[entries], variables, -scales[entries] * weights))
            height += conic.packed_size(lmi.shape[0])
        rows, variables, weights = map(np.concatenate, zip(*blocks, strict=True))
        constant = variables < 0
        constants = np.bincount(rows[constant], weights[constant], height).astype(float)

        # An operator has a function value at each point, which nothing uses: leave those out.
        self._used, columns = np.unique(variables[~constant], return_inverse=True)
        rows, weights, top = rows[~constant], weights[~constant], rows[~constant] == 0
        self._objective_row = np.bincount(columns[top], weights[top], len(self._used)), constants[0]
        self.prob = conic.ConicProblem(
            A=sparse.csc_matrix(
                (weights[~top], (rows[~top] - 1, columns[~top])), (height - 1, len(self._used))
            ),
            b=-constants[1:],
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
        solution = conic.solve_conic(self.prob, self.solver_name, options)
        self.status, self._y = solution.status, solution.y
        if solution.x is None:
            return self.status, self.solver_name, None
        gram = conic.packed_size(self._points)
        x = np.zeros(gram + self._values)
        x[self._used] = solution.x
        self.optimal_G, self.optimal_F = conic.unpack(x[:gram], self._points), x[gram:]
        row, constant = self._objective_row
        return self.status, self.solver_name, float(row @ solution.x + constant)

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
        self.prob = dataclasses.replace(self.prob, c=c[self._used])
        return self.prob


WRAPPERS[WRAPPER_NAME] = SparseWrapper
