"""Any PEP as one sparse conic problem. The variables are the packed G, and then the values F."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from PEPit import Constraint, Expression, PSDMatrix
from scipy import sparse

from pepit_hinv.pep import conic
from pepit_hinv.pep.exchange import PrimalDual, SentPep
from pepit_hinv.pep.inequality import PairInequality, stacked
from pepit_hinv.sdp.program import Array

_Terms = tuple[Array, Array, Array]
#: A problem with a constant of at least this size is left as it is.
_ORDINARY = 0.01


class Assembly:
    """`problem` is the PEP with every constant divided by `unit`.

    Solvers' tolerances are absolute, so a radius of 1e-4 would make any answer pass for optimal.
    The division scales G, F and the value, and leaves the duals as they are. It never scales down:
    a large constant may belong to a slack constraint, and says nothing of the solution's size.
    """

    def __init__(self, sent: SentPep, unit: float | None = None) -> None:
        self._sent = sent
        self._lmis = [item for item in sent.constraints if isinstance(item, PSDMatrix)]
        scalars = [item for item in sent.constraints if isinstance(item, Constraint)]
        equalities = [c for c in scalars if c.equality_or_inequality == "equality"]
        self._scalars = equalities + [c for c in scalars if c.equality_or_inequality != "equality"]
        # PEPit's own wrapper equates an LMI's entries to a symmetric matrix, so we must too.
        self._symmetry = [
            difference
            for lmi in self._lmis
            for i, j in zip(*np.triu_indices(lmi.shape[0], 1), strict=True)
            if (difference := lmi[i, j] - lmi[j, i]).decomposition_dict
        ]
        height, (rows, variables, weights) = self._rows()
        constant = variables < 0
        constants = np.bincount(rows[constant], weights[constant], height).astype(float)
        largest = float(np.abs(constants[1:]).max(initial=0)) or 1.0
        self.unit = unit or (largest if largest < _ORDINARY else 1.0)

        # An operator has a function value at each point, which nothing uses: leave those out.
        used = np.bincount(variables[~constant]).astype(bool)
        self._used, columns = np.flatnonzero(used), (np.cumsum(used) - 1)[variables[~constant]]
        rows, weights, top = rows[~constant], weights[~constant], rows[~constant] == 0
        self._objective = np.bincount(columns[top], weights[top], len(self._used)), constants[0]
        self.problem = conic.ConicProblem(
            A=sparse.csc_matrix(
                (weights[~top], (rows[~top] - 1, columns[~top])), (height - 1, len(self._used))
            ),
            b=-constants[1:] / self.unit,
            c=-self._objective[0],
            zero=len(self._symmetry) + len(equalities),
            nonnegative=len(scalars) - len(equalities),
            semidefinite=[sent.points] * bool(sent.points) + [lmi.shape[0] for lmi in self._lmis],
        )

    def _rows(self) -> tuple[int, _Terms]:
        """Row 0 is the objective. Each other is a function whose negative is in a cone."""
        listed = [self._sent.objective, *self._symmetry, *(c.expression for c in self._scalars)]
        gram = np.arange(conic.packed_size(self._sent.points))
        blocks = [self._terms(listed), (len(listed) + gram, gram, -np.ones(len(gram)))]
        height = len(listed) + len(gram)
        for lmi in self._lmis:
            entries, variables, weights = self._terms(list(lmi.matrix_of_expressions.flat))
            places, scales = conic.packing(lmi.shape[0])
            blocks.append((height + places[entries], variables, -scales[entries] * weights))
            height += conic.packed_size(lmi.shape[0])
        rows, variables, weights = map(np.concatenate, zip(*blocks, strict=True))
        return height, (rows, variables, weights)

    def _terms(self, expressions: Sequence[Expression]) -> _Terms:
        """Each term's expression, variable and weight. A constant's variable is −1."""
        n, values = self._sent.points, self._sent.values
        parts = _expanded_terms(expressions, n), _factored_terms(expressions, n)
        rows, keys, weights = map(np.concatenate, zip(*parts, strict=True))
        places, scales = conic.packing(n)
        places = np.concatenate([places, conic.packed_size(n) + np.arange(values), [-1]])
        return rows, places[keys], np.concatenate([scales, np.ones(values + 1)])[keys] * weights

    def minimising(self, weight: Array) -> conic.ConicProblem:
        """The problem with ⟨weight, G⟩ to be minimised, in place of the objective."""
        c = np.r_[conic.pack(weight), np.zeros(self._sent.values)]
        return dataclasses.replace(self.problem, c=c[self._used])

    def primal_dual(self, x: Array, y: Array) -> PrimalDual:
        n, gram = self._sent.points, conic.packed_size(self._sent.points)
        whole = np.zeros(gram + self._sent.values)
        whole[self._used] = x = x * self.unit
        y = y[len(self._symmetry) :]
        duals: dict[int, Any] = dict(zip(map(id, self._scalars), y.tolist(), strict=False))
        sizes = [n, *(lmi.shape[0] for lmi in self._lmis)]
        ends = np.cumsum([*map(conic.packed_size, sizes)])[:-1]
        residual, *matrices = map(conic.unpack, np.split(y[len(self._scalars) :], ends), sizes)
        duals.update(zip(map(id, self._lmis), matrices, strict=True))
        row, constant = self._objective
        return PrimalDual(
            conic.unpack(whole[:gram], n),
            whole[gram:],
            float(row @ x + constant),
            [duals[id(item)] for item in self._sent.constraints],
            residual,
        )


def _expanded_terms(expressions: Sequence[Expression], n: int) -> _Terms:
    """A key is an entry of the flattened G, then of F, or −1 for the constant."""
    rows: list[int] = []
    keys: list[int] = []
    weights: list[float] = []
    for row, expression in enumerate(expressions):
        if not isinstance(expression, PairInequality):
            terms = expression.decomposition_dict
            keys += [
                key[0].counter * n + key[1].counter
                if type(key) is tuple
                else (n * n + key.counter if isinstance(key, Expression) else -1)
                for key in terms
            ]
            weights += terms.values()
            rows += [row] * len(terms)
    return np.array(rows, dtype=int), np.array(keys, dtype=int), np.array(weights, dtype=float)


def _factored_terms(expressions: Sequence[Expression], n: int) -> _Terms:
    places = np.flatnonzero([isinstance(item, PairInequality) for item in expressions])
    pairs = [expressions[i] for i in places.tolist()]
    U, V = stacked(pairs, n)
    owners, left = np.nonzero(U)
    entries, right = np.nonzero(V[owners])
    owners, left = owners[entries], left[entries]
    return (
        np.concatenate([places[owners], places]),
        np.concatenate([left * n + right, np.full(len(pairs), -1)]),
        -np.concatenate([U[owners, left] * V[owners, right], [item.epsilon for item in pairs]]),
    )
