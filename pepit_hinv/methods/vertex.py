"""The vertices of the set of optimal methods, one for each arc diagram."""

from collections.abc import Iterable, Iterator

from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.scheme import Dual, Scheme
from pepit_hinv.theory import gluing
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.duality import dual_vertex_certificates
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.numbers import Array


class Vertex(Scheme):
    """The optimal method with a given diagram. Nothing is computed until it is asked for."""

    def __init__(self, diagram: Diagram) -> None:
        self._diagram = diagram
        super().__init__(diagram.N, diagram.name)

    @property
    def diagram(self) -> Diagram:
        return self._diagram

    @property
    def is_optimal(self) -> bool:
        """True, by the paper's Theorem 1. `verify` and `prove` do not take its word."""
        return True

    def matrix(self, exact: bool) -> Array:
        return gluing.vertex_matrix(self.diagram, exact)

    def find_certificates(self, exact: bool) -> Certificates:
        return gluing.vertex_certificates(self.diagram, exact)

    def dual(self) -> Scheme:
        return Vertex(self.diagram.dual()) if self.diagram.is_basic else _CrossingDual(self)

    def has_matrix_of(self, other: Scheme) -> bool:
        if isinstance(other, Vertex):
            return self.diagram == other.diagram
        return super().has_matrix_of(other)


class _CrossingDual(Dual):
    """The H-dual of a crossing vertex, whose certificates follow from the vertex's."""

    primal: Vertex

    def find_certificates(self, exact: bool) -> Certificates:
        return dual_vertex_certificates(self.primal.diagram, self.primal.find_certificates(exact))


def vertex(arcs: Iterable[int] | Diagram) -> Method:
    """The vertex with arcs k(1), …, k(N−1).

    >>> vertex([3, 4, 4]).rho
    Fraction(61, 18)
    """
    return method_of(Vertex(arcs if isinstance(arcs, Diagram) else Diagram(arcs)))


def vertices(N: int, *, basic: bool = False, self_dual: bool = False) -> Iterator[Method]:
    """All vertices, or the basic or self-dual ones, lazily, in lexicographic order of the arcs."""
    return map(vertex, Diagrams(N, basic, self_dual))
