"""The vertices of the set of optimal methods, one for each arc diagram."""

from collections.abc import Iterable, Iterator

from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.narrow import vertex_steps
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import DualScheme, Recipe, Scheme
from pepit_hinv.theory import classes, gluing
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.duality import dual_vertex_certificates
from pepit_hinv.theory.enumeration import Diagrams
from pepit_hinv.theory.numbers import Array, Number, Scalar


class VertexScheme(Scheme):
    """The optimal method with a given diagram. Nothing is computed until it is asked for."""

    def __init__(self, diagram: Diagram, gamma: Scalar = classes.NONEXPANSIVE) -> None:
        self._diagram = diagram
        super().__init__(diagram.N, classes.named_in_class(diagram.name, gamma), gamma=gamma)

    @property
    def diagram(self) -> Diagram:
        """The diagram that the vertex was made from."""
        return self._diagram

    @property
    def is_optimal(self) -> bool:
        """True, by the paper's Theorem 1 and docs/contractions.md.

        `verify` and `prove` do not rely on this: they check H itself.
        """
        return True

    def matrix(self, exact: bool) -> Array:
        """Build H from the diagram, in rationals if `exact` and otherwise in floats."""
        return gluing.vertex_matrix(self.diagram, exact, self.gamma)

    def find_certificates(self, exact: bool) -> Certificates:
        """Find the certificate of each arc from the diagram, without H."""
        return gluing.vertex_certificates(self.diagram, exact, self.gamma)

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        """Start the recurrence at y0. Its memory grows with the diagram's width, not with N."""
        return vertex_steps(y0, ratio, self.diagram, self.gamma)

    def dual(self) -> Scheme:
        """Return the H-dual, which is a vertex exactly when no arcs cross."""
        if self.diagram.is_basic:
            return VertexScheme(self.diagram.dual(), self.gamma)
        return _CrossingDualScheme(self)

    def has_matrix_of(self, other: Scheme) -> bool:
        """Return whether the two H are equal. Two vertices of one class compare diagrams."""
        if isinstance(other, VertexScheme) and classes.same_class(self.gamma, other.gamma):
            return self.diagram == other.diagram
        return super().has_matrix_of(other)

    def recipe(self) -> Recipe:
        """Return the way from the arcs."""
        return "vertex", {"arcs": list(self.diagram.arcs), "gamma": self.gamma}


class _CrossingDualScheme(DualScheme):
    """The H-dual of a crossing vertex. It is invariant, and has a negative certificate.

    Its certificates follow from the vertex's by one formula for every γ, which docs/gluing.md
    proves under "The dual of a vertex".
    """

    primal: VertexScheme

    def find_certificates(self, exact: bool) -> Certificates:
        """Find the certificates from those of the vertex, without H."""
        of_vertex = self.primal.find_certificates(exact)
        return dual_vertex_certificates(self.primal.diagram, of_vertex)


def vertex(arcs: Iterable[int] | Diagram, gamma: Number | str = 1) -> Method:
    """Build the optimal method with a given arc diagram.

    Its proof uses one inequality for each node j < N, the one between the iterates y_{j−1} and
    y_{k(j)−1}. Exactly one optimal method has such a proof. Nothing is computed until it is used.

    Parameters
    ----------
    arcs : sequence of int, or Diagram
        The ends k(1), …, k(N−1) of the arcs, with j < k(j) ≤ N.
    gamma : number or str, default 1
        The method is optimal for the T with ‖Tx − Ty‖ ≤ γ‖x − y‖, where 0 < γ ≤ 1. An integer, a
        ``Fraction`` or a string "p/q" makes an exact method, and a decimal a floating-point one.

    Returns
    -------
    Method
        The vertex, with a name such as ``vertex:3,4,4``.

    Raises
    ------
    InputError
        If the arcs are not those of a diagram, or γ is out of range.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> method = ph.vertex([3, 4, 4])
    >>> method.is_optimal, method.rho
    (True, Fraction(61, 18))
    """
    diagram = arcs if isinstance(arcs, Diagram) else Diagram(arcs)
    return method_of(VertexScheme(diagram, classes.checked_gamma(gamma)))


def vertices(
    N: int, *, basic: bool = False, self_dual: bool = False, gamma: Number | str = 1
) -> Iterator[Method]:
    """Go through the vertices with N evaluations, one at a time.

    Parameters
    ----------
    N : int
        The number of evaluations of T. There are (N−1)! vertices.
    basic : bool, default False
        Give only the vertices whose arcs do not cross.
    self_dual : bool, default False
        Give only the vertices that are their own H-dual. These are all basic.
    gamma : number or str, default 1
        The contraction factor γ for which they are optimal, as in ``vertex``.

    Returns
    -------
    iterator of Method
        The vertices in lexicographic order of their arcs. Each is made when it is reached.

    Raises
    ------
    InputError
        If N is not a whole number of at least 1, or γ is out of range.
    TooLargeError
        If N is above 8192.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> [method.name for method in ph.vertices(3)]
    ['vertex:2,3', 'vertex:3,3']
    """
    checked = classes.checked_gamma(gamma)
    return (method_of(VertexScheme(diagram, checked)) for diagram in Diagrams(N, basic, self_dual))
