"""Arc diagrams: the trees in which each node j < N has one arc, to a node k(j) > j."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import singledispatch
from typing import TypeAlias

from pepit_hinv.caching import cached_property
from pepit_hinv.errors import InputError
from pepit_hinv.theory.numbers import whole_number

Arc: TypeAlias = tuple[int, int]


@dataclass(frozen=True, init=False)
class Diagram:
    """An arc diagram: the nodes 1…N, with one arc from each node j < N to a later node k(j).

    Node j stands for the iterate y_{j−1}, and an arc for the inequality between two iterates.
    Each diagram belongs to exactly one optimal method, its vertex, whose proof uses just those
    inequalities. A function that takes a method takes a diagram too, and Jupyter draws it.

    Parameters
    ----------
    arcs : sequence of int
        The ends k(1), …, k(N−1) of the arcs, with j < k(j) ≤ N.

    Attributes
    ----------
    arcs : tuple of int
        The ends k(1), …, k(N−1).

    Raises
    ------
    InputError
        If ``arcs`` is not a sequence of whole numbers with j < k(j) ≤ N.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> diagram = ph.Diagram([3, 3, 5, 5])
    >>> diagram.N, diagram.checkpoints, diagram.is_basic
    (5, [1, 3, 5], True)
    """

    arcs: tuple[int, ...]

    def __init__(self, arcs: Iterable[int]) -> None:
        if isinstance(arcs, str | Mapping | Set) or not isinstance(arcs, Iterable):
            raise InputError(f"The arcs must be a sequence such as [3, 4, 4], not {arcs!r}.")
        # A plain int skips the general check, which would dominate the time of a large diagram.
        ends = tuple(k if type(k) is int else whole_number(k, "An arc's end") for k in arcs)
        N = len(ends) + 1
        for j, k in enumerate(ends, 1):
            if not j < k <= N:
                raise _misplaced_arc(j, k, N)
        object.__setattr__(self, "arcs", ends)

    @property
    def N(self) -> int:
        """The number of nodes, which is the number of evaluations of T."""
        return len(self.arcs) + 1

    @property
    def name(self) -> str:
        """The name of the vertex with this diagram, such as ``vertex:3,4,4``."""
        return "vertex:" + ",".join(map(str, self.arcs))

    def path(self, j: int) -> list[int]:
        """Follow the arcs from a node to the last one.

        Parameters
        ----------
        j : int
            The node to start from, from 1 to N.

        Returns
        -------
        list of int
            The increasing path j, k(j), k(k(j)), …, N.

        Raises
        ------
        InputError
            If ``j`` is not a node.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.Diagram([3, 3, 5, 5]).path(2)
        [2, 3, 5]
        """
        nodes = [self._checked_node(j)]
        while nodes[-1] < self.N:
            nodes.append(self.arcs[nodes[-1] - 1])
        return nodes

    def descendants(self, v: int) -> list[int]:
        """List the nodes whose path to N goes through a given node.

        Parameters
        ----------
        v : int
            A node, from 1 to N.

        Returns
        -------
        list of int
            Those nodes in increasing order. The last is ``v`` itself.

        Raises
        ------
        InputError
            If ``v`` is not a node.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.Diagram([3, 4, 4]).descendants(3)
        [1, 3]
        """
        found = {self._checked_node(v)}
        for j in range(v - 1, 0, -1):
            if self.arcs[j - 1] in found:
                found.add(j)
        return sorted(found)

    @property
    def checkpoints(self) -> list[int]:
        """The nodes c that no arc passes over, so that there is no j with j < c < k(j).

        At such a node, the vertex already has the optimal guarantee for c evaluations.
        """
        nodes = []
        farthest_end = 1
        for j, k in enumerate(self.arcs, 1):
            if farthest_end <= j:
                nodes.append(j)
            farthest_end = max(farthest_end, k)
        return [*nodes, self.N]

    @cached_property
    def width(self) -> int:
        """The most nodes that are open at once, which sets the memory of a run.

        A node t is open at j if an arc from before j ends at t ≥ j. A run keeps two vectors for
        each open node.
        """
        open_nodes: set[int] = set()
        most = 0
        for j, k in enumerate(self.arcs, 1):
            open_nodes.discard(j)
            open_nodes.add(k)
            most = max(most, len(open_nodes))
        return most

    @property
    def crossing(self) -> tuple[Arc, Arc] | None:
        """Two arcs (i, k(i)) and (j, k(j)) with i < j < k(i) < k(j), or None if no arcs cross."""
        overhead: list[Arc] = []  # the arcs that pass over node j, with the innermost last
        for j, k in enumerate(self.arcs, 1):
            while overhead and overhead[-1][1] <= j:
                overhead.pop()
            if overhead and overhead[-1][1] < k:
                return overhead[-1], (j, k)
            overhead.append((j, k))
        return None

    @property
    def is_basic(self) -> bool:
        """Whether no two arcs cross."""
        return self.crossing is None

    @property
    def is_self_dual(self) -> bool:
        """Whether the diagram is basic and equal to its dual."""
        return self.is_basic and self.dual() == self

    def glue(self, right: Diagram) -> Diagram:
        """Put another diagram after this one, and join their last nodes by an arc.

        Parameters
        ----------
        right : Diagram
            The diagram that comes second.

        Returns
        -------
        Diagram
            The gluing, which has the nodes of both.

        Raises
        ------
        InputError
            If ``right`` is not a diagram.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.Diagram([3, 3]).glue(ph.Diagram([2]))
        Diagram(arcs=(3, 3, 5, 5))
        """
        if not isinstance(right, Diagram):
            raise InputError(f"A diagram is glued to a Diagram, not to {right!r}.")
        shifted = (k + self.N for k in right.arcs)
        return Diagram([*self.arcs, self.N + right.N, *shifted])

    def decompose(self) -> tuple[Diagram, Diagram] | None:
        """Undo a gluing.

        Returns
        -------
        tuple of Diagram, or None
            The two diagrams whose gluing this is, or None if it is not a gluing.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.Diagram([3, 3, 5, 5]).decompose()
        (Diagram(arcs=(3, 3)), Diagram(arcs=(2,)))
        """
        if self.N == 1:
            return None
        joint = self.checkpoints[-2]
        if self.arcs[joint - 1] != self.N:
            return None
        return restricted(self, 1, joint), restricted(self, joint + 1, self.N)

    def dual(self) -> Diagram:
        """Return the diagram of the H-dual, whose H is reflected in its antidiagonal.

        Returns
        -------
        Diagram
            The diagram with k(N − v) = N + 1 − ℓ(v), where ℓ(v) is the least descendant of v.

        Raises
        ------
        InputError
            If two arcs cross. The H-dual is then not optimal, and has no diagram.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.Diagram([2, 3, 4]).dual()
        Diagram(arcs=(4, 4, 4))
        """
        crossing = self.crossing
        if crossing is not None:
            raise InputError(
                f"The arcs {crossing[0]} and {crossing[1]} cross, so the H-dual is not optimal "
                "and has no diagram. Method.dual() gives it as a method."
            )
        N = self.N
        least = least_descendants(self)
        return Diagram(N + 1 - least[v] for v in range(N - 1, 0, -1))

    def _checked_node(self, node: int) -> int:
        if whole_number(node, "A node") > self.N:
            raise InputError(f"There is no node {node} in a diagram with N={self.N}.")
        return int(node)

    def _repr_svg_(self) -> str | None:
        return picture(self)


def _misplaced_arc(j: int, k: int, N: int) -> InputError:
    if k > N:
        direction = f"past N={N}"
    elif k < j:
        direction = "backwards"
    else:
        direction = "at itself"
    return InputError(
        f"The arc k({j})={k} points {direction}. With {N - 1} arcs, N is {N} and "
        f"k({j}) must be from {j + 1} to {N}."
    )


def least_descendants(diagram: Diagram) -> list[int]:
    """Return a list whose entry v is the least descendant of node v. Entry 0 is not used."""
    least = list(range(diagram.N + 1))
    for j, k in enumerate(diagram.arcs, 1):
        least[k] = min(least[k], least[j])
    return least


def restricted(diagram: Diagram, first: int, last: int) -> Diagram:
    """Return the diagram on the nodes first…last, renumbered from 1. No arc may pass over last."""
    return Diagram(k - first + 1 for k in diagram.arcs[first - 1 : last - 1])


@singledispatch
def picture(item: object) -> str | None:
    """Return the SVG that a notebook shows. The theory draws none: `display.svg` registers it."""
    return None
