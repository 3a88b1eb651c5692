"""The scalars of the narrow recurrence: the part of the factor C that a diagram's open nodes need.

A node t is open at j if an arc from before j ends at t ≥ j. Its share at j is C[t, j] u_t/u_j,
which is from 0 to 1 for every γ. docs/recurrence.md has the recurrence.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar

#: The slot of a node that no arc reaches.
_NO_SLOT = -1


class Node(NamedTuple):
    """What the recurrence needs at the node j < N."""

    end: int  #: k(j)
    total: Scalar  #: m_j, the sum over l > j of γ^2(k−l) times the share of k = k(j) at l
    #: The shares at j + 1 of the nodes open there, in the order they opened. None if all are 1.
    shares: Sequence[Scalar] | None


def basic_nodes(arcs: Iterable[int], gamma: Scalar) -> Iterator[Node]:
    """Yield the nodes of a diagram whose arcs do not cross, where every share is 1."""
    square = gamma * gamma
    for j, k in enumerate(arcs, 1):
        yield Node(k, classes.geometric_sum(k - j, square), None)


def nodes(diagram: Diagram, gamma: Scalar) -> Iterator[Node]:
    """Yield the nodes in order, in the arithmetic of γ, after O(N width²) operations."""
    if diagram.is_basic:
        yield from basic_nodes(diagram.arcs, gamma)
        return
    slots = _slots(diagram)
    shares, totals = _gram_pass(diagram, slots, gamma * gamma)
    open_slots: dict[int, int] = {}
    for j, k in enumerate(diagram.arcs, 1):
        open_slots.pop(j, None)
        open_slots[k] = slots[k]
        row = shares[j + 1].tolist()
        yield Node(k, totals.item(j), [row[slot] for slot in open_slots.values()])


def _slots(diagram: Diagram) -> Array:
    """For each node that an arc reaches, a number below the width that is its own while open."""
    slots = np.full(diagram.N + 1, _NO_SLOT)
    free = list(range(diagram.width))
    for j, k in enumerate(diagram.arcs, 1):
        if slots[j] != _NO_SLOT:
            free.append(slots[j])
        if slots[k] == _NO_SLOT:
            slots[k] = free.pop()
    return slots


def _gram_pass(diagram: Diagram, slots: Array, square: Scalar) -> tuple[Array, Array]:
    """Return the shares at each node j, by slot, and each m_j. `square` is γ².

    It goes from the last node to the first, and never subtracts. docs/algorithms.md derives it.
    """
    N, width = diagram.N, diagram.width
    if N * width > limits.MAX_DENSE_N**2:
        raise TooLargeError(
            f"This diagram is too wide to run: N={N} times its width, {width}, is above the limit "
            f"of {limits.MAX_DENSE_N}²."
        )
    exact = numbers.is_rational(square)
    zero, one = numbers.ratio(0, 1, exact), numbers.ratio(1, 1, exact)
    first_source = np.full(N + 1, N)  # of the arcs into each node
    np.minimum.at(first_source, np.array(diagram.arcs), np.arange(1, N))
    shares = numbers.zeros((N + 1, width), exact)
    totals = numbers.zeros(N + 1, exact)

    # By slot, for the open nodes k and t: fading[k] is γ^2(k−j). Summed over the nodes l > j,
    # mass[k] is γ^2(k−l) times the share of k at l, and gram[k, t] is that times the share of t.
    fading = numbers.zeros(width, exact)
    mass = numbers.zeros(width, exact)
    gram = numbers.zeros((width, width), exact)
    for j in range(N, 0, -1):
        row = shares[j]
        if j < N:
            k = diagram.arcs[j - 1]
            slot = slots[k]
            totals[j] = mass[slot]
            row[:] = gram[slot] / mass[slot]
            if first_source[k] == j:  # k is not open before this, so its slot is cleared
                row[slot] = mass[slot] = zero
                gram[slot, :] = gram[:, slot] = zero
        fading *= square
        if slots[j] != _NO_SLOT:
            row[slots[j]] = fading[slots[j]] = one
        if exact:
            limits.require_exact_work(N * width**2, numbers.bit_length(row))
        faded = fading * row
        gram += faded[:, None] * row
        mass += faded
    return shares, totals
