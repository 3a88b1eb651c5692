"""The scalars of the narrow recurrence: the part of the factor C that a diagram's open nodes need.

A node t is open at j if an arc from before j ends at t ≥ j. Its share at j is C[t, j] u_t/u_j,
which is from 0 to 1 for every γ. docs/contractions.md has the recurrence.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar


class Node(NamedTuple):
    """What the recurrence needs at the node j < N."""

    end: int  #: k(j)
    total: Scalar  #: σ_j
    shares: (
        Sequence[Scalar] | None
    )  #: of the nodes open at j + 1, as they opened; None if all are 1


def basic_nodes(arcs: Iterable[int], gamma: Scalar) -> Iterator[Node]:
    """The nodes of a basic diagram, where every open node is an ancestor. It needs no set-up."""
    square = gamma * gamma
    for j, k in enumerate(arcs, 1):
        yield Node(k, classes.geometric_sum(k - j, square), None)


def nodes(diagram: Diagram, gamma: Scalar) -> Iterator[Node]:
    """The nodes in order, in the arithmetic of γ, after O(N width²) operations."""
    if diagram.is_basic:
        yield from basic_nodes(diagram.arcs, gamma)
        return
    slots = _slots(diagram)
    shares, totals = _backwards(diagram, slots, gamma * gamma)
    waiting: dict[int, int] = {}
    for j, k in enumerate(diagram.arcs, 1):
        waiting.pop(j, None)
        waiting[k] = slots[k]
        row = shares[j + 1].tolist()
        yield Node(k, totals.item(j), [row[slot] for slot in waiting.values()])


def _slots(diagram: Diagram) -> Array:
    """For each node that an arc reaches, a number below the width that is its own while open."""
    slots, free = np.full(diagram.N + 1, -1), list(range(diagram.width))
    for j, k in enumerate(diagram.arcs, 1):
        if slots[j] >= 0:
            free.append(slots[j])
        if slots[k] < 0:
            slots[k] = free.pop()
    return slots


def _backwards(diagram: Diagram, slots: Array, square: Scalar) -> tuple[Array, Array]:
    """Row j of the shares by slot, and σ_j. Like the construction, it never subtracts."""
    N, width, exact = diagram.N, diagram.width, numbers.is_rational(square)
    if N * width > limits.MAX_DENSE_N**2:
        raise TooLargeError(
            f"This diagram is too wide to run: N={N} times its width, {width}, is above the limit "
            f"of {limits.MAX_DENSE_N}²."
        )
    first = np.full(N + 1, N)  # each node's first source
    np.minimum.at(first, np.array(diagram.arcs), np.arange(1, N))
    shares, totals = numbers.zeros((N + 1, width), exact), numbers.zeros(N + 1, exact)
    # gram[k, t] is the sum over the nodes l > j of γ^2(k−l) times the shares of k and t at l.
    gram = numbers.zeros((width, width), exact)
    mass, fading = numbers.zeros(width, exact), numbers.zeros(width, exact)
    for j in range(N, 0, -1):
        row = shares[j]
        if j < N:
            end = slots[k := diagram.arcs[j - 1]]
            totals[j] = mass[end]
            row[:] = gram[end] / mass[end]
            if first[k] == j:
                row[end] = mass[end] = gram[end] = gram[:, end] = 0 * square
        fading *= square
        if slots[j] >= 0:
            row[slots[j]] = fading[slots[j]] = square**0
        if exact:
            limits.require_exact_work(N * width**2, numbers.bit_length(row))
        faded = fading * row
        gram += faded[:, None] * row
        mass += faded
    return shares, totals
