"""The inequalities that a run of the solver takes: which to add, which to keep, when to take all.

Multipliers on some of the rows bound the whole program, so a few rows are often enough.
"""

import math

import numpy as np

from pepit_hinv.sdp.interior import Iterate
from pepit_hinv.sdp.newton import NewtonSystem, twice_inner
from pepit_hinv.sdp.program import Array, Program, row_norms, row_products

#: All the rows are taken once the runs on a part would have cost this share of a run on all.
_BUDGET = 0.7
#: A run is futile if it leaves this share of the width. It is then charged this share as well.
_FUTILE_WIDTH = 0.8
_FUTILE_CHARGE = 0.2
#: The working set grows by this share at a time, and by at least two rows for each vector.
_GROWTH = 0.3
#: So many violated rows are priced for each row of the working set, so many at a time.
_CANDIDATES = 4
_CHUNK = 512


class WorkingSet:
    """The `rows` of a program that are in use, and the program `part` that they make.

    It starts from `first_rows`, which it never drops, and holds at most `most_rows`. `is_overfull`
    says that it was asked for more. `has_noise` says that the program has constants besides the
    radius, as it does at ε > 0.
    """

    def __init__(self, program: Program, first_rows: Array, most_rows: int) -> None:
        self._program = program
        self._first_rows = first_rows
        self._most_rows = most_rows
        self._spent = 0.0
        self._width = math.inf
        self.is_overfull = False
        self.has_noise = np.count_nonzero(program.b) > 1
        self._take(first_rows, promising=not self.has_noise)

    @property
    def is_whole(self) -> bool:
        """Whether it holds every row."""
        return len(self.rows) == len(self._program.b)

    def grow(self, at: Iterate, width: float) -> bool:
        """Add rows that the iterate violates, and return whether there were any to add.

        `width` is that of the bounds so far.
        """
        rows = self.rows
        wanted = max(2 * self._program.order, math.ceil(_GROWTH * len(rows)))
        count = min(wanted, self._most_rows - len(rows))
        if count <= 0:
            self.is_overfull = True
            return False
        added = self._most_violated(at, count)
        if not len(added):
            return False
        # Dropping rows can cycle, so it is done only while the bounds close in fast.
        if width < self._width / 2:
            rows = np.union1d(self._first_rows, self._most_active(at))
        if width > _FUTILE_WIDTH * self._width:
            self._spent += _FUTILE_CHARGE
        self._width = width
        self._take(np.union1d(rows, added), promising=width < 1)
        return True

    def _take(self, rows: Array, promising: bool) -> None:
        """Use these rows, or all of them if the budget for runs on a part is spent.

        Unless a run on these rows is `promising`, the budget must cover one more after it.
        """
        m, n = self._program.U.shape
        cost = _step_cost(len(rows), n) / _step_cost(m, n)
        self._spent += cost
        expected = self._spent if promising else self._spent + cost
        if expected > _BUDGET and m <= self._most_rows:
            self.rows = np.arange(m)
            self.part = self._program
        else:
            self.rows = rows
            self.part = self._program.part(rows)

    def _most_violated(self, at: Iterate, count: int) -> Array:
        """Up to `count` other rows that the iterate violates, the costliest to mend first.

        An iterate of a relaxed program violates about half of the rest, and few of those matter.
        So a violation is measured against how freely the working set lets that slack move, as in
        the simplex method's steepest edge.
        """
        program, rows = self._program, self.rows
        U, V = program.U @ at.factor, program.V @ at.factor
        products = row_products(U, V)
        sizes = row_norms(U) * row_norms(V)
        slacks = products + program.b
        slacks[rows] = 0
        violated = np.flatnonzero(slacks < 0)
        worst_first = np.argsort(slacks[violated] / sizes[violated])
        violated = violated[worst_first[: _CANDIDATES * len(rows)]]
        if len(violated) <= count:
            return violated

        held_U, held_V = U[rows], V[rows]
        barrier = at.gap * abs(program.value(at.factor)) / len(rows)
        system = NewtonSystem(len(rows))
        try:
            system.factorise(held_U, held_V, (barrier / at.multipliers) ** 2)
        except np.linalg.LinAlgError:
            return violated[:count]
        freedom = (sizes[violated] ** 2 + products[violated] ** 2) / 2
        for start in range(0, len(violated), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            some = violated[chunk]
            held = system.whitened(twice_inner(U[some], V[some], held_U, held_V).T / 2)
            freedom[chunk] -= (held * held).sum(axis=0)
        depths = slacks[violated] / np.sqrt(np.maximum(freedom, 1e-16 * sizes[violated] ** 2))
        return violated[np.argsort(depths)[:count]]

    def _most_active(self, at: Iterate) -> Array:
        """The half of the added rows that weigh most in the iterate's upper bound."""
        added = ~np.isin(self.rows, self._first_rows)
        sizes = row_norms(self.part.U[added] @ at.factor) * row_norms(
            self.part.V[added] @ at.factor
        )
        lightest_first = np.argsort(at.multipliers[added] * sizes)
        return np.asarray(self.rows[added][lightest_first[len(sizes) // 2 :]])


def _step_cost(m: int, n: int) -> float:
    """The operations in a step on m rows of order n, with NumPy's overhead counted as more."""
    factorisation = m**3 / 4  # less than m³/3, as some are in single precision
    newton_matrix = 5 * m * m * n
    directions = 70 * m * n * n
    overhead = 1.5e4 * n * n + 2e7
    return factorisation + newton_matrix + directions + overhead
