"""Which inequalities to add to a working set, and which to keep."""

import numpy as np

from pepit_hinv.sdp.interior import Iterate
from pepit_hinv.sdp.newton import NewtonSystem, twice_inner
from pepit_hinv.sdp.program import Array, Program, row_norms, row_products

_CANDIDATES = 4  # for each row of the working set
_CHUNK = 512


def most_violated(program: Program, rows: Array, at: Iterate, count: int) -> Array:
    """Up to `count` other rows that the iterate violates, the costliest to mend first.

    An iterate of a relaxed program violates about half of the rest, and few of those matter. So a
    violation is measured against how freely the working set lets that slack move, as in the
    simplex method's steepest edge.
    """
    U, V = program.U @ at.factor, program.V @ at.factor
    products, sizes = row_products(U, V), row_norms(U) * row_norms(V)
    slacks = products + program.b
    slacks[rows] = 0
    violated = np.flatnonzero(slacks < 0)
    violated = violated[np.argsort(slacks[violated] / sizes[violated])][: _CANDIDATES * len(rows)]
    if len(violated) <= count:
        return np.asarray(violated)
    u, v, system = U[rows], V[rows], NewtonSystem(len(rows))
    barrier = at.gap * abs(program.value(at.factor)) / len(rows)
    try:
        system.factorise(u, v, (barrier / at.multipliers) ** 2)
    except np.linalg.LinAlgError:
        return np.asarray(violated[:count])
    free = (sizes[violated] ** 2 + products[violated] ** 2) / 2
    for start in range(0, len(violated), _CHUNK):
        some = violated[start : start + _CHUNK]
        held = system.whitened(twice_inner(U[some], V[some], u, v).T / 2)
        free[start : start + _CHUNK] -= (held * held).sum(axis=0)
    depth = slacks[violated] / np.sqrt(np.maximum(free, 1e-16 * sizes[violated] ** 2))
    return np.asarray(violated[np.argsort(depth)[:count]])


def most_active(program: Program, rows: Array, at: Iterate, besides: Array) -> Array:
    """The half of the rows, other than `besides`, that weigh most in the iterate's upper bound."""
    other = ~np.isin(rows, besides)
    part = program.part(rows[other])
    sizes = row_norms(part.U @ at.factor) * row_norms(part.V @ at.factor)
    return np.asarray(rows[other][np.argsort(at.multipliers[other] * sizes)[len(sizes) // 2 :]])
