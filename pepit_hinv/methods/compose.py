"""New optimal methods from old ones, and from mixing weights."""

from collections.abc import Iterable, Mapping

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method, method_of, scheme_of
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.methods.scheme import Recipe, Scheme
from pepit_hinv.methods.vertex import VertexScheme, vertex
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates, Construction
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.gluing import glue_certificates, glue_matrices
from pepit_hinv.theory.numbers import Array, Number, Scalar
from pepit_hinv.theory.recognition import joint_of


class _GluedScheme(Scheme):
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

    def recipe(self) -> Recipe:
        return "glue", {"left": self._parts[0], "right": self._parts[1]}


def _sure_diagram(method: Method) -> Diagram | None:
    """Return the diagram, unless the method is only within a tolerance of that vertex."""
    if method.is_exact or isinstance(scheme_of(method), VertexScheme):
        return method.diagram
    return None


def glue(left: MethodLike, right: MethodLike) -> Method:
    """Return the gluing of two optimal methods, which is optimal too.

    It runs the left method, takes one step that joins the two, and goes on with a corrected form
    of the right one. Its N is N₁ + N₂, and N₁ is one of its checkpoints.

    Parameters
    ----------
    left, right : Method, str, path or Diagram
        Two optimal methods of one class, as `get_method` takes them.

    Returns
    -------
    Method
        A vertex if both parts are vertices. Any other gluing has only a label for its name, so
        `export` it to a file to use it on the command line.

    Raises
    ------
    InputError
        If a part is not optimal, or the two classes differ.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.glue("ohm:2", "ohm:2")
    <Method vertex:2,4,4, N=4>
    """
    left, right = get_method(left), get_method(right)
    left_gamma, right_gamma = scheme_of(left).gamma, scheme_of(right).gamma
    if not classes.same_class(left_gamma, right_gamma):
        raise InputError(
            f"Only methods of one class can be glued, but {left.name} has gamma={left.gamma} and "
            f"{right.name} has gamma={right.gamma}."
        )
    gamma = right_gamma if numbers.is_rational(left_gamma) else left_gamma  # a float, if either is
    for part in (left, right):
        if not part.is_optimal:
            raise InputError(f"Only optimal methods can be glued, and {part.name} is not optimal.")
    left_diagram, right_diagram = _sure_diagram(left), _sure_diagram(right)
    if left_diagram is not None and right_diagram is not None:
        return vertex(left_diagram.glue(right_diagram), gamma)
    return method_of(_GluedScheme(left, right, gamma))


def decompose(method: MethodLike) -> tuple[Method, Method] | None:
    """Return the two optimal methods whose gluing this is, if there are any.

    Parameters
    ----------
    method : Method, str, path or Diagram
        Anything that `get_method` takes.

    Returns
    -------
    tuple of Method, or None
        The left and the right part, or None if the method is not optimal or is no gluing.

    Raises
    ------
    InputError
        If `get_method` refuses the method.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.decompose("fsdm:4")
    (<Method vertex:2, N=2>, <Method vertex:2, N=2>)
    """
    method = get_method(method)
    if not method.is_optimal:
        return None
    gamma = scheme_of(method).gamma
    diagram = _sure_diagram(method)
    if diagram is not None:
        parts = diagram.decompose()
        if parts is None:
            return None
        return vertex(parts[0], gamma), vertex(parts[1], gamma)
    joint = joint_of(method.N, method.certificates or {})
    if joint is None:
        return None
    H = scheme_of(method).native
    return Method(H[: joint - 1, : joint - 1], gamma=gamma), Method(H[joint:, joint:], gamma=gamma)


class _MixtureScheme(Scheme):
    def __init__(self, weights: list[dict[int, Scalar]], gamma: Scalar) -> None:
        self._weights = weights
        N = len(weights) + 1
        exact = all(numbers.is_rational(weight) for mixed in weights for weight in mixed.values())
        super().__init__(N, f"mixture:{N}", exact, gamma)

    @property
    def is_optimal(self) -> bool:
        """True: the construction gives a positive certificate for each mixed pair."""
        return True

    def _construction(self, exact: bool) -> Construction:
        weights = [
            {k: numbers.converted(weight, exact) for k, weight in mixed.items()}
            for mixed in self._weights
        ]
        return Construction(weights, exact, self.gamma)

    def matrix(self, exact: bool) -> Array:
        return self._construction(exact).matrix()

    def find_certificates(self, exact: bool) -> Certificates:
        return self._construction(exact).certificates()

    def recipe(self) -> Recipe:
        return "mixture", {"weights": self._weights, "gamma": self.gamma}


def mixture(weights: Iterable[Mapping[int, Number | str]], gamma: Number | str = 1) -> Method:
    """Return the optimal method in which each node is joined to several later ones.

    A vertex has one arc from each node j < N. A mixture blends several, and its certificate
    ``λ*_{k,j}`` is positive exactly where the weight from j to k is.

    Parameters
    ----------
    weights : iterable of dict
        For each node j = 1, …, N − 1, a dictionary ``{k: weight}`` with j < k ≤ N. A node's weights
        are nonnegative and not all zero, and only their ratios matter. Any float among them makes
        a floating-point method.
    gamma : number or str, default 1
        The class of γ-contractions for which the method is built.

    Returns
    -------
    Method
        The method, which is a vertex if each node has one weight. Its name ``"mixture:N"`` is only
        a label, so `export` it to a file to use it on the command line.

    Raises
    ------
    InputError
        If a node or a weight is not as above, or ``gamma`` is out of range.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> sorted(ph.mixture([{2: 1, 3: "1/2"}, {3: 1}]).certificates)
    [(2, 1), (3, 1), (3, 2)]
    """
    nodes = list(weights) if isinstance(weights, Iterable) else [weights]
    checked = [_checked_weights(j, mixed, len(nodes) + 1) for j, mixed in enumerate(nodes, 1)]
    return method_of(_MixtureScheme(checked, classes.checked_gamma(gamma)))


def _checked_weights(j: int, mixed: object, N: int) -> dict[int, Scalar]:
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
