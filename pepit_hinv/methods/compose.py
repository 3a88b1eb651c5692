"""New optimal methods from old ones, and from mixing weights."""

from collections.abc import Iterable, Mapping

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method, method_of, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.methods.scheme import Scheme
from pepit_hinv.methods.vertex import Vertex, vertex
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates, Construction
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.gluing import glue_certificates, glue_matrices
from pepit_hinv.theory.numbers import Array, Number, Scalar
from pepit_hinv.theory.recognition import joint_of


class _Glued(Scheme):
    def __init__(self, left: Method, right: Method, gamma: Scalar) -> None:
        self._parts = scheme_of(left), scheme_of(right)
        name = f"glue({left.name}, {right.name})"
        super().__init__(left.N + right.N, name, left.is_exact and right.is_exact, gamma)

    @property
    def is_optimal(self) -> bool:
        """True, by the paper's gluing theorem and docs/contractions.md."""
        return True

    def matrix(self, exact: bool) -> Array:
        left, right = (part.H(exact) for part in self._parts)
        return glue_matrices(left, right, self.gamma)

    def find_certificates(self, exact: bool) -> Certificates | None:
        left, right = (part.find_certificates(exact) for part in self._parts)
        if left is None or right is None:  # the decimals of a float part, taken exactly
            return None
        glued = glue_certificates(left, right, numbers.converted(self.gamma, exact))
        return {pair: numbers.converted(value, exact) for pair, value in glued.items()}


def _sure_diagram(method: Method) -> Diagram | None:
    """The diagram, unless the method is only within a tolerance of that vertex."""
    return method.diagram if method.is_exact or isinstance(scheme_of(method), Vertex) else None


def glue(left: MethodLike, right: MethodLike) -> Method:
    """The gluing of two optimal methods of one class. N is N₁ + N₂, and N₁ is a checkpoint.

    >>> glue("ohm:2", "ohm:2")
    <Method vertex:2,4,4, N=4>
    """
    left, right = get_method(left), get_method(right)
    first, second = scheme_of(left).gamma, scheme_of(right).gamma
    if not classes.same_class(first, second):
        raise InputError(
            f"Only methods of one class can be glued, but {left.name} has gamma={left.gamma} and "
            f"{right.name} has gamma={right.gamma}."
        )
    gamma = second if numbers.is_rational(first) else first  # a float, if either is
    for part in (left, right):
        if not part.is_optimal:
            raise InputError(f"Only optimal methods can be glued, and {part.name} is not optimal.")
    if (before := _sure_diagram(left)) and (after := _sure_diagram(right)):
        return vertex(before.glue(after), gamma)
    return method_of(_Glued(left, right, gamma))


def decompose(method: MethodLike) -> tuple[Method, Method] | None:
    """The two optimal methods whose gluing this is, if there are any.

    >>> decompose("fsdm:4")
    (<Method vertex:2, N=2>, <Method vertex:2, N=2>)
    """
    method = get_method(method)
    if not method.is_optimal:
        return None
    gamma = scheme_of(method).gamma
    if diagram := _sure_diagram(method):
        parts = diagram.decompose()
        return parts and (vertex(parts[0], gamma), vertex(parts[1], gamma))
    joint = joint_of(method.N, method.certificates or {})
    if joint is None:
        return None
    H = scheme_of(method).native
    return Method(H[: joint - 1, : joint - 1], gamma=gamma), Method(H[joint:, joint:], gamma=gamma)


class _Mixture(Scheme):
    def __init__(self, weights: list[dict[int, Scalar]], gamma: Scalar) -> None:
        self._weights = weights
        exact = all(numbers.is_rational(w) for mixed in weights for w in mixed.values())
        super().__init__(len(weights) + 1, f"mixture:{len(weights) + 1}", exact, gamma)

    @property
    def is_optimal(self) -> bool:
        """True: the construction gives a positive certificate for each mixed pair."""
        return True

    def _construction(self, exact: bool) -> Construction:
        weights = [{k: numbers.converted(w, exact) for k, w in m.items()} for m in self._weights]
        return Construction(weights, exact, self.gamma)

    def matrix(self, exact: bool) -> Array:
        return self._construction(exact).matrix()

    def find_certificates(self, exact: bool) -> Certificates:
        return self._construction(exact).certificates()


def mixture(weights: Iterable[Mapping[int, Number | str]], gamma: Number | str = 1) -> Method:
    """The optimal method in which node j is joined to the nodes k of `weights[j−1]` = {k: w}.

    λ*_{k,j} is positive exactly where the weight is. With one node for each j it is a vertex.

    >>> sorted(mixture([{2: 1, 3: "1/2"}, {3: 1}]).certificates)
    [(2, 1), (3, 1), (3, 2)]
    """
    nodes = list(weights) if isinstance(weights, Iterable) else [weights]
    checked = [_checked(j, mixed, len(nodes) + 1) for j, mixed in enumerate(nodes, 1)]
    return method_of(_Mixture(checked, classes.checked_gamma(gamma)))


def _checked(j: int, mixed: object, N: int) -> dict[int, Scalar]:
    if not isinstance(mixed, Mapping):
        raise InputError("The weights must be a list with one {k: weight} for each node j < N.")
    weights = {}
    for key, value in mixed.items():
        k = numbers.whole_number(key, "A node")
        if not j < k <= N:
            raise InputError(f"Node {j} can be joined to the nodes {j + 1} to {N}, not to {k}.")
        weights[k] = numbers.named_number(value, f"The weight from node {j} to node {k}")
    if min(weights.values(), default=0) < 0 or not any(weights.values()):
        raise InputError(f"The weights of node {j} must be nonnegative, and not all zero.")
    return {k: weights[k] for k in sorted(weights) if weights[k]}
