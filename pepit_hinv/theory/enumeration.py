"""Counting diagrams, and finding one from its rank in lexicographic order.

Each kind is listed directly: none is found by filtering the (N−1)! diagrams.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from pepit_hinv import limits
from pepit_hinv.caching import cached_property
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

    @cached_property
    def count(self) -> int:
        """The number of these diagrams."""
        if self.self_dual and self.N > 1:
            if self.N % 2 == 1:
                return 0
            return _catalan(self.N // 2 - 1)
        if self.basic:
            return _catalan(self.N - 1)
        return math.factorial(self.N - 1)

    def __iter__(self) -> Iterator[Diagram]:
        return map(self.at, range(self.count))

    def at(self, rank: int) -> Diagram:
        """Return the diagram with `rank` others before it, for 0 ≤ rank < count."""
        if self.self_dual and self.N > 1:
            half = _basic_at(self.N // 2, rank)
            return half.glue(half.dual())
        if self.basic:
            return _basic_at(self.N, rank)
        return _any_at(self.N, rank)


def _any_at(N: int, rank: int) -> Diagram:
    """Read the rank as a number whose digit j chooses among the N − j ends of the arc from j."""
    arcs = []
    for j in range(N - 1, 0, -1):
        rank, digit = divmod(rank, N - j)
        arcs.append(j + 1 + digit)
    return Diagram(reversed(arcs))


def _basic_at(N: int, rank: int) -> Diagram:
    """Choose the first arc of each range of nodes, by counting the diagrams that it leaves.

    An arc from `first` to k leaves any basic diagram under it, on first+1…k, and any after it,
    on k…last.
    """
    arcs = [0] * (N - 1)
    pending = [(1, N, rank)]
    while pending:
        first, last, rank = pending.pop()
        for k in range(first + 1, last + 1):
            ways_after = _catalan(last - k)
            ways = _catalan(k - first - 1) * ways_after
            if rank < ways:
                arcs[first - 1] = k
                rank_under, rank_after = divmod(rank, ways_after)
                pending += [(first + 1, k, rank_under), (k, last, rank_after)]
                break
            rank -= ways
    return Diagram(arcs)


def count_vertices(N: int, *, basic: bool = False, self_dual: bool = False) -> int:
    """Count the vertices with N evaluations, without listing them.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    basic : bool, default False
        Count only the vertices whose arcs do not cross.
    self_dual : bool, default False
        Count only the vertices that are their own H-dual. These are all basic.

    Returns
    -------
    int
        (N−1)! in all, of which Catalan(N−1) are basic. For an even N, Catalan(N/2 − 1) are
        self-dual. For an odd N above 1, none is.

    Raises
    ------
    InputError
        If N is not a whole number of at least 1.
    TooLargeError
        If N is above 8192.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.count_vertices(6), ph.count_vertices(6, basic=True)
    (120, 42)
    """
    return Diagrams(N, basic, self_dual).count
