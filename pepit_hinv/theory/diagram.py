"""Arc diagrams: the trees in which each node j < N has one arc, to a node k(j) > j."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cached_property, singledispatch
from typing import TypeAlias

from pepit_hinv.errors import InputError
from pepit_hinv.theory.numbers import whole_number

Arc: TypeAlias = tuple[int, int]


@dataclass(frozen=True, init=False)
class Diagram:
    """The arc diagram on nodes 1…N with `arcs` = (k(1), …, k(N−1))."""

    arcs: tuple[int, ...]

    def __init__(self, arcs: Iterable[int]) -> None:
        if isinstance(arcs, str | Mapping | Set) or not isinstance(arcs, Iterable):
            raise InputError(f"The arcs must be a sequence such as [3, 4, 4], not {arcs!r}.")
        ends = tuple(k if type(k) is int else whole_number(k, "An arc's end") for k in arcs)
        N = len(ends) + 1
        for j, k in enumerate(ends, 1):
            if not j < k <= N:
                fault = f"past N={N}" if k > N else "backwards" if k < j else "at itself"
                raise InputError(
                    f"The arc k({j})={k} points {fault}. With {N - 1} arcs, N is {N} and "
                    f"k({j}) must be from {j + 1} to {N}."
                )
        object.__setattr__(self, "arcs", ends)

    @property
    def N(self) -> int:
        return len(self.arcs) + 1

    @property
    def name(self) -> str:
        """The name of the vertex with this diagram."""
        return "vertex:" + ",".join(map(str, self.arcs))

    def path(self, j: int) -> list[int]:
        """The increasing path j, k(j), k(k(j)), …, N."""
        nodes = [self._node(j)]
        while nodes[-1] < self.N:
            nodes.append(self.arcs[nodes[-1] - 1])
        return nodes

    def descendants(self, v: int) -> list[int]:
        """The nodes whose increasing path meets v, with v itself, in order."""
        found = {self._node(v)}
        for j in range(v - 1, 0, -1):
            if self.arcs[j - 1] in found:
                found.add(j)
        return sorted(found)

    @property
    def checkpoints(self) -> list[int]:
        """The nodes that no arc passes over."""
        nodes, reach = [], 1
        for j, k in enumerate(self.arcs, 1):
            if reach <= j:
                nodes.append(j)
            reach = max(reach, k)
        return [*nodes, self.N]

    @cached_property
    def width(self) -> int:
        """The most nodes t ≥ j that arcs from before one node j reach. It sets a run's memory."""
        waiting: set[int] = set()
        most = 0
        for j, k in enumerate(self.arcs, 1):
            waiting.discard(j)
            waiting.add(k)
            most = max(most, len(waiting))
        return most

    @property
    def crossing(self) -> tuple[Arc, Arc] | None:
        """Two arcs (i, k(i)) and (j, k(j)) with i < j < k(i) < k(j), if there are any."""
        above: list[Arc] = []
        for j, k in enumerate(self.arcs, 1):
            while above and above[-1][1] <= j:
                above.pop()
            if above and above[-1][1] < k:
                return above[-1], (j, k)
            above.append((j, k))
        return None

    @property
    def is_basic(self) -> bool:
        """Whether no two arcs cross."""
        return self.crossing is None

    @property
    def is_self_dual(self) -> bool:
        return self.is_basic and self.dual() == self

    def glue(self, right: Diagram) -> Diagram:
        """This diagram, then `right`, with an arc between their last nodes."""
        if not isinstance(right, Diagram):
            raise InputError(f"A diagram is glued to a Diagram, not to {right!r}.")
        return Diagram([*self.arcs, self.N + right.N, *(k + self.N for k in right.arcs)])

    def decompose(self) -> tuple[Diagram, Diagram] | None:
        """The two diagrams whose gluing this is, if there are any."""
        if self.N == 1 or self.arcs[(joint := self.checkpoints[-2]) - 1] != self.N:
            return None
        return restricted(self, 1, joint), restricted(self, joint + 1, self.N)

    def dual(self) -> Diagram:
        """The diagram of the H-dual: with ℓ(v) v's least descendant, k(N−v) = N − ℓ(v) + 1."""
        if crossing := self.crossing:
            raise InputError(
                f"The arcs {crossing[0]} and {crossing[1]} cross, so the H-dual is not optimal "
                "and has no diagram. Method.dual() gives it as a method."
            )
        least = list(range(self.N + 1))
        for j, k in enumerate(self.arcs, 1):
            least[k] = min(least[k], least[j])
        return Diagram(self.N - least[v] + 1 for v in range(self.N - 1, 0, -1))

    def _node(self, node: int) -> int:
        if whole_number(node, "A node") > self.N:
            raise InputError(f"There is no node {node} in a diagram with N={self.N}.")
        return int(node)

    def _repr_svg_(self) -> str | None:
        return picture(self)


def restricted(diagram: Diagram, first: int, last: int) -> Diagram:
    """The diagram on nodes first…last, renumbered from 1. No arc may leave from within."""
    return Diagram(k - first + 1 for k in diagram.arcs[first - 1 : last - 1])


@singledispatch
def picture(item: object) -> str | None:
    """The SVG that a notebook shows. The theory draws none: `display.svg` registers the drawing."""
    return None
