"""What the named families share."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple

from pepit_hinv import limits
from pepit_hinv.caching import cached_property
from pepit_hinv.methods.narrow import basic_steps
from pepit_hinv.methods.recurrence import Ratio, Recurrence, Steps, Vector
from pepit_hinv.methods.scheme import Scheme
from pepit_hinv.methods.vertex import VertexScheme
from pepit_hinv.theory import classes
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import whole_number


def checked_size(N: object) -> int:
    """Return N as an integer, if a named family can have that many evaluations."""
    size = whole_number(N, "N")
    limits.require_size(size, limits.MAX_N, "a named family")
    return size


class Family(VertexScheme):
    """A vertex whose diagram too is built only when it is asked for.

    A family gives `arcs`. It may give `steps`, `checkpoints` and `dual`, if it has a cheaper way.
    """

    def __init__(self, N: int, name: str, gamma: object = 1) -> None:
        checked = classes.checked_gamma(gamma)
        # This skips `VertexScheme.__init__`, which needs the diagram.
        Scheme.__init__(self, N, classes.named_in_class(name, checked), gamma=checked)

    @abstractmethod
    def arcs(self) -> Iterable[int]:
        """Return k(1), …, k(N−1): the node at which each node's arc ends."""

    @cached_property
    def diagram(self) -> Diagram:
        """The diagram of the arcs."""
        return Diagram(self.arcs())


class BasicFamily(Family):
    """A family whose arcs never cross, so that a run of any length needs no diagram."""

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        """Return the narrow recurrence from y0, which reads the arcs one at a time."""
        return basic_steps(y0, ratio, self.arcs(), self.gamma)


class Endless(NamedTuple):
    """A family with no N, whose arcs never cross. Each function begins at the first node."""

    steps: Recurrence  #: at γ = 1; any other class runs from the arcs
    arcs: Callable[[], Iterable[int]]
    checkpoints: Callable[[], Iterable[int]]
