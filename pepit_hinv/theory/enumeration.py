"""Counting diagrams, and finding one from its place in lexicographic order.

Each kind is listed directly: none is found by filtering the (N−1)! diagrams.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from pepit_hinv import limits
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import whole_number


@functools.cache
def _catalan(n: int) -> int:
    return math.comb(2 * n, n) // (n + 1)


@dataclass(frozen=True)
class Diagrams:
    """All the diagrams on N nodes, or the basic ones, or the self-dual ones (which are basic)."""

    N: int
    basic: bool = False
    self_dual: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "N", whole_number(self.N, "N"))
        limits.require_size(self.N, limits.MAX_DENSE_N, "listing vertices")

    @functools.cached_property
    def count(self) -> int:
        if self.self_dual and self.N > 1:
            return 0 if self.N % 2 else _catalan(self.N // 2 - 1)
        return _catalan(self.N - 1) if self.basic else math.factorial(self.N - 1)

    def __iter__(self) -> Iterator[Diagram]:
        return map(self.at, range(self.count))

    def at(self, rank: int) -> Diagram:
        """The diagram with `rank` others before it, for 0 ≤ rank < count."""
        if self.self_dual and self.N > 1:
            half = _basic_at(self.N // 2, rank)
            return half.glue(half.dual())
        return (_basic_at if self.basic else _any_at)(self.N, rank)


def _any_at(N: int, rank: int) -> Diagram:
    arcs = []
    for j in range(N - 1, 0, -1):
        rank, digit = divmod(rank, N - j)
        arcs.append(j + 1 + digit)
    return Diagram(reversed(arcs))


def _basic_at(N: int, rank: int) -> Diagram:
    # An arc from the first node j of j…last to k leaves two free basic diagrams: j+1…k, k…last.
    arcs = [0] * (N - 1)
    pending = [(1, N, rank)]
    while pending:
        j, last, rank = pending.pop()
        for k in range(j + 1, last + 1):
            ways = _catalan(k - j - 1) * _catalan(last - k)
            if rank < ways:
                arcs[j - 1] = k
                inner, outer = divmod(rank, _catalan(last - k))
                pending += [(j + 1, k, inner), (k, last, outer)]
                break
            rank -= ways
    return Diagram(arcs)


def count_vertices(N: int, *, basic: bool = False, self_dual: bool = False) -> int:
    """(N−1)! vertices; Catalan(N−1) basic ones; Catalan(N/2−1) self-dual ones for even N."""
    return Diagrams(N, basic, self_dual).count
