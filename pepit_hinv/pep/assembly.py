"""Any PEP as one sparse conic problem. The variables are the packed G, and then the values F."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from PEPit import Constraint, Expression, PSDMatrix
from scipy import sparse

from pepit_hinv.pep import conic
from pepit_hinv.pep.exchange import PrimalDual, SentPep
from pepit_hinv.pep.inequality import PairInequality, stacked_factors
from pepit_hinv.sdp.program import Array

#: A problem with a constant of at least this size is not rescaled.
_ORDINARY_CONSTANT = 0.01
#: The column of a constant term.
_CONSTANT = -1


class _Terms(NamedTuple):
    """Affine functions, one in each row, as the coordinates of a sparse matrix."""

    rows: Array
    columns: Array
    weights: Array

    def where(self, chosen: Array) -> "_Terms":
        return _Terms(self.rows[chosen], self.columns[chosen], self.weights[chosen])


def _joined(parts: Iterable[_Terms]) -> _Terms:
    rows, columns, weights = zip(*parts, strict=True)
    return _Terms(np.concatenate(rows), np.concatenate(columns), np.concatenate(weights))


class Assembly:
    """A PEP in conic form: `problem` is the PEP with every constant divided by `unit`.

    Solvers' tolerances are absolute, so a radius of 1e-4 would make any answer pass for optimal.
    The division scales G, F and the value, and leaves the duals as they are. It never scales down:
    a large constant may belong to a slack constraint, and says nothing of the solution's size.
    """

    def __init__(self, sent: SentPep, unit: float | None = None) -> None:
        self._sent = sent
        self._lmis = [item for item in sent.constraints if isinstance(item, PSDMatrix)]
        scalars = [item for item in sent.constraints if isinstance(item, Constraint)]
        equalities = [item for item in scalars if item.equality_or_inequality == "equality"]
        inequalities = [item for item in scalars if item.equality_or_inequality != "equality"]
        self._scalars = equalities + inequalities
        self._asymmetries = _asymmetries(self._lmis)

        objective = self._terms([sent.objective])
        height, terms = self._constraint_terms()
        constants = _constants(terms, height)
        self.unit = unit or _unit(constants)
        self._offset = _constants(objective, 1)[0]
        objective = objective.where(objective.columns != _CONSTANT)
        terms = terms.where(terms.columns != _CONSTANT)

        # An operator has a function value at each point, which nothing uses: leave those out.
        self._width = conic.packed_size(sent.points) + sent.values
        is_used = np.zeros(self._width, dtype=bool)
        is_used[objective.columns] = True
        is_used[terms.columns] = True
        self._used = np.flatnonzero(is_used)
        columns = (np.cumsum(is_used) - 1)[terms.columns]
        self._objective = np.bincount(objective.columns, objective.weights, self._width)[self._used]

        orders = [lmi.shape[0] for lmi in self._lmis]
        if sent.points:
            orders.insert(0, sent.points)
        self.problem = conic.ConicProblem(
            A=sparse.csc_matrix((terms.weights, (terms.rows, columns)), (height, len(self._used))),
            b=-constants / self.unit,
            c=-self._objective,
            zero=len(self._asymmetries) + len(equalities),
            nonnegative=len(inequalities),
            semidefinite=orders,
        )

    def _constraint_terms(self) -> tuple[int, _Terms]:
        """Return the number of rows, and the functions whose negatives must lie in the cones."""
        expressions = self._asymmetries + [item.expression for item in self._scalars]
        gram = np.arange(conic.packed_size(self._sent.points))
        blocks = [
            self._terms(expressions),
            _Terms(len(expressions) + gram, gram, -np.ones(len(gram))),
        ]
        height = len(expressions) + len(gram)
        for lmi in self._lmis:
            entries, columns, weights = self._terms(list(lmi.matrix_of_expressions.flat))
            places, factors = conic.packing(lmi.shape[0])
            blocks.append(_Terms(height + places[entries], columns, -factors[entries] * weights))
            height += conic.packed_size(lmi.shape[0])
        return height, _joined(blocks)

    def _terms(self, expressions: Sequence[Expression]) -> _Terms:
        """Return the expressions as functions of the packed G and of F."""
        n, values = self._sent.points, self._sent.values
        flat = _joined([_expanded_terms(expressions, n), _factored_terms(expressions, n)])
        places, factors = conic.packing(n)
        # The constant comes last in both tables, which is where its column of −1 points.
        places = np.concatenate([places, conic.packed_size(n) + np.arange(values), [_CONSTANT]])
        factors = np.concatenate([factors, np.ones(values + 1)])
        return _Terms(flat.rows, places[flat.columns], factors[flat.columns] * flat.weights)

    def minimising(self, weight: Array) -> conic.ConicProblem:
        """Return the problem with ⟨weight, G⟩ to be minimised, in place of the objective."""
        c = np.concatenate([conic.pack(weight), np.zeros(self._sent.values)])
        return dataclasses.replace(self.problem, c=c[self._used])

    def primal_dual(self, x: Array, y: Array) -> PrimalDual:
        """Return the PEP's variables, given the conic problem's solution x and its dual y."""
        n = self._sent.points
        gram_size = conic.packed_size(n)
        x = x * self.unit
        variables = np.zeros(self._width)
        variables[self._used] = x

        start = len(self._asymmetries)
        scalar_duals = y[start : start + len(self._scalars)].tolist()
        duals: dict[int, Any] = dict(zip(map(id, self._scalars), scalar_duals, strict=True))
        start += len(self._scalars)
        residual = conic.unpack(y[start : start + gram_size], n)
        start += gram_size
        for lmi in self._lmis:
            size = conic.packed_size(lmi.shape[0])
            duals[id(lmi)] = conic.unpack(y[start : start + size], lmi.shape[0])
            start += size

        return PrimalDual(
            G=conic.unpack(variables[:gram_size], n),
            F=variables[gram_size:],
            value=float(self._objective @ x + self._offset),
            duals=[duals[id(item)] for item in self._sent.constraints],
            residual=residual,
        )


def _asymmetries(lmis: list[PSDMatrix]) -> list[Expression]:
    """Return what must be zero for these matrices to be symmetric, as PEPit's wrapper requires."""
    differences = []
    for lmi in lmis:
        for i, j in zip(*np.triu_indices(lmi.shape[0], 1), strict=True):
            difference = lmi[i, j] - lmi[j, i]
            if difference.decomposition_dict:
                differences.append(difference)
    return differences


def _constants(terms: _Terms, height: int) -> Array:
    constant = terms.where(terms.columns == _CONSTANT)
    return np.bincount(constant.rows, constant.weights, height).astype(float)


def _unit(constants: Array) -> float:
    largest = float(np.abs(constants).max(initial=0))
    return largest if 0 < largest < _ORDINARY_CONSTANT else 1.0


def _expanded_terms(expressions: Sequence[Expression], n: int) -> _Terms:
    """Return the terms of PEPit's own expressions. The columns are the flat G, and then F."""
    rows: list[int] = []
    columns: list[int] = []
    weights: list[float] = []
    for row, expression in enumerate(expressions):
        if isinstance(expression, PairInequality):
            continue
        terms = expression.decomposition_dict
        for key in terms:
            if type(key) is tuple:
                columns.append(key[0].counter * n + key[1].counter)
            elif isinstance(key, Expression):
                columns.append(n * n + key.counter)
            else:
                columns.append(_CONSTANT)
        weights += terms.values()
        rows += [row] * len(terms)
    return _Terms(np.array(rows, int), np.array(columns, int), np.array(weights, float))


def _factored_terms(expressions: Sequence[Expression], n: int) -> _Terms:
    """Return the terms of each `PairInequality`, −⟨u, v⟩ − ε, with columns as above."""
    rows = np.flatnonzero([isinstance(item, PairInequality) for item in expressions])
    pairs = [expressions[row] for row in rows.tolist()]
    U, V = stacked_factors(pairs, n)
    # Each nonzero entry of a pair's u meets each nonzero entry of its v.
    pair, in_u = np.nonzero(U)
    entry, in_v = np.nonzero(V[pair])
    pair, in_u = pair[entry], in_u[entry]
    products = _Terms(rows[pair], in_u * n + in_v, -U[pair, in_u] * V[pair, in_v])
    epsilons = np.array([item.epsilon for item in pairs], float)
    return _joined([products, _Terms(rows, np.full(len(pairs), _CONSTANT), -epsilons)])
