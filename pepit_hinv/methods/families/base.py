"""What the named families share."""

from functools import cached_property

from pepit_hinv import limits
from pepit_hinv.methods.vertex import Vertex
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import whole_number


def checked_size(N: object) -> int:
    size = whole_number(N, "N")
    limits.require_size(size, limits.MAX_N, "a named family")
    return size


class Family(Vertex):
    """A vertex whose diagram too is built only when it is asked for."""

    def __init__(self, N: int, name: str) -> None:
        self._identify(N, name)

    def _arcs(self) -> list[int]:
        raise NotImplementedError

    @cached_property
    def diagram(self) -> Diagram:
        return Diagram(self._arcs())
