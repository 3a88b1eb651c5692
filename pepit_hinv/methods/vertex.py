"""The vertices of the set of optimal methods, one for each arc diagram."""

from collections.abc import Iterable, Iterator

from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.narrow import vertex_steps
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Dual, Scheme
from pepit_hinv.theory import classes, gluing
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.duality import dual_vertex_certificates
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.numbers import Array, Number, Scalar


class Vertex(Scheme):
    """The optimal method with a given diagram. Nothing is computed until it is asked for."""

    def __init__(self, diagram: Diagram, gamma: Scalar = classes.NONEXPANSIVE) -> None:
        self._diagram = diagram
        super().__init__(diagram.N, classes.named_in_class(diagram.name, gamma), gamma=gamma)

    @property
    def diagram(self) -> Diagram:
        return self._diagram

    @property
    def is_optimal(self) -> bool:
        """True, by the paper's Theorem 1 and docs/contractions.md.

        `verify` and `prove` do not take its word.
        """
        return True

    def matrix(self, exact: bool) -> Array:
        return gluing.vertex_matrix(self.diagram, exact, self.gamma)

    def find_certificates(self, exact: bool) -> Certificates:
        return gluing.vertex_certificates(self.diagram, exact, self.gamma)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        return vertex_steps(y0, ratio, self.diagram, self.gamma)

    def dual(self) -> Scheme:
        if self.diagram.is_basic:
            return Vertex(self.diagram.dual(), self.gamma)
        return _CrossingDual(self)

    def has_matrix_of(self, other: Scheme) -> bool:
        if isinstance(other, Vertex) and classes.same_class(self.gamma, other.gamma):
            return self.diagram == other.diagram
        return super().has_matrix_of(other)


class _CrossingDual(Dual):
    """The H-dual of a crossing vertex, whose certificates follow from the vertex's."""

    primal: Vertex

    def find_certificates(self, exact: bool) -> Certificates:
        return dual_vertex_certificates(self.primal.diagram, self.primal.find_certificates(exact))


def vertex(arcs: Iterable[int] | Diagram, gamma: Number | str = 1) -> Method:
    """The vertex with arcs k(1), …, k(N−1), optimal among the γ-contractions.

    >>> vertex([3, 4, 4]).rho
    Fraction(61, 18)
    """
    diagram = arcs if isinstance(arcs, Diagram) else Diagram(arcs)
    return method_of(Vertex(diagram, classes.checked_gamma(gamma)))


def vertices(
    N: int, *, basic: bool = False, self_dual: bool = False, gamma: Number | str = 1
) -> Iterator[Method]:
    """All vertices, or the basic or self-dual ones, lazily, in lexicographic order of the arcs."""
    checked = classes.checked_gamma(gamma)
    return (method_of(Vertex(diagram, checked)) for diagram in Diagrams(N, basic, self_dual))
