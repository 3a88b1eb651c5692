"""Gluing of H-matrices and of certificates, and any vertex assembled by it.

For γ < 1 the paper's formulas hold with v_n = 1 + γ² + … + γ^(2n−2) for n, and powers of γ.
"""

from collections.abc import Iterator, Mapping

from pepit_hinv import limits
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates, Construction, count_nodes
from pepit_hinv.theory.diagram import Diagram, restricted
from pepit_hinv.theory.numbers import Array, Number, Scalar


def _sizes(N1: int, N2: int, gamma: Scalar) -> list[Scalar]:
    """v of the two parts and of the whole."""
    square = gamma * gamma
    return [classes.geometric_sum(n, square) for n in (N1, N2, N1 + N2)]


class _Assembly:
    """An H that is filled in with blocks and then with the joints between them.

    The block on nodes first…last takes rows and columns first…last−1. Each row's and column's sum
    is kept up to date, so that a joint takes O(N) operations.
    """

    def __init__(self, N: int, exact: bool, gamma: Scalar) -> None:
        self._gamma = numbers.converted(gamma, exact)
        if exact:
            limits.require_size(N, limits.MAX_EXACT_N, "an exact H", "method.H has the floats.")
        limits.require_size(N, limits.MAX_DENSE_N, "forming H")
        classes.require_powers(N, self._gamma, N**2)
        self.H = numbers.zeros((N - 1, N - 1), exact)
        self._row_sums = numbers.zeros(N - 1, exact)
        self._column_sums = numbers.zeros(N - 1, exact)

    def place(self, first: int, block: Array) -> None:
        span = slice(first - 1, first - 1 + len(block))
        self.H[span, span] = block
        self._row_sums[span], self._column_sums[span] = block.sum(axis=1), block.sum(axis=0)

    def join(self, first: int, joint: int, last: int) -> None:
        """Glue the block on first…joint to the block on joint+1…last."""
        N1, N2, i = joint - first + 1, last - joint, joint - 1
        left, right = slice(first - 1, i), slice(joint, last - 1)
        v1, v2, v = _sizes(N1, N2, self._gamma)
        row = -(self._gamma ** (2 * N1)) * v2 / v * self._column_sums[left]
        column = -(self._gamma ** (2 * N2)) * v1 / v * self._row_sums[right]
        corner = v1 * v2 / v
        self.H[i, left], self.H[right, i], self.H[i, i] = row, column, corner
        self._column_sums[left] += row
        self._row_sums[right] += column
        self._row_sums[i], self._column_sums[i] = corner + row.sum(), corner + column.sum()


def glue_matrices(left: Array, right: Array, gamma: Scalar = 1) -> Array:
    """H₁ ⊕ H₂, for two optimal matrices that are both exact or both floats."""
    joint, N = len(left) + 1, len(left) + len(right) + 2
    assembly = _Assembly(N, numbers.is_exact(left), gamma)
    assembly.place(1, left)
    assembly.place(joint + 1, right)
    assembly.join(1, joint, N)
    return assembly.H


def _weights(N1: int, N2: int, gamma: Scalar) -> tuple[Scalar, Scalar, Scalar]:
    """The factor on the left certificates, the new arc's certificate, the factor on the right."""
    v1, v2, v = _sizes(N1, N2, gamma)
    return gamma**N2 * v1 / v, gamma ** (N2 - N1) * v1 / v2, gamma**-N1 * v / v2


def _moved(certificates: Mapping[tuple[int, int], Scalar], by: int, factor: Scalar) -> Certificates:
    return {(k + by, j + by): factor * value for (k, j), value in certificates.items()}


def glue_certificates(
    left: Mapping[tuple[int, int], Number],
    right: Mapping[tuple[int, int], Number],
    gamma: Number | str = 1,
) -> dict[tuple[int, int], Number]:
    """λ*(H₁) ⊕ λ*(H₂), from the nonzero certificates of two methods optimal at this γ."""
    N1, N2 = count_nodes(left), count_nodes(right)
    factor = classes.native_gamma(gamma)
    classes.require_powers(N1 + N2, factor, 4 * (N1 + N2))
    classes.require_float_range(N1 + N2, factor)
    on_left, arc, on_right = map(numbers.public, _weights(N1, N2, factor))
    return _moved(left, 0, on_left) | {(N1 + N2, N1): arc} | _moved(right, N1, on_right)


def _pieces(diagram: Diagram) -> Iterator[tuple[int, int | None, int]]:
    """(first, joint, last) for each part of more than one node, a whole before its two halves.

    The joint is None for a part that is no gluing, whose arcs must then cross.
    """
    least, size = list(range(diagram.N + 1)), [1] * (diagram.N + 1)
    for j, k in enumerate(diagram.arcs, 1):
        least[k] = min(least[k], least[j])
        size[k] += size[j]
    # The part first…last splits at a child j of `last` whose descendants are all of first…j.
    joints = {
        (least[j], k): j for j, k in enumerate(diagram.arcs, 1) if size[j] == j - least[j] + 1
    }
    pending = [(1, diagram.N)]
    while pending:
        first, last = pending.pop()
        if first < last:
            joint = joints.get((first, last))
            yield first, joint, last
            if joint is not None:
                pending += [(first, joint), (joint + 1, last)]


def vertex_matrix(diagram: Diagram, exact: bool, gamma: Scalar = 1) -> Array:
    """The vertex's H, in O(N²) operations if it is basic and at most O(N³) if not."""
    assembly = _Assembly(diagram.N, exact, gamma)
    for first, joint, last in reversed(list(_pieces(diagram))):
        if joint is None:
            part = restricted(diagram, first, last)
            assembly.place(first, Construction.of(part, exact, gamma).matrix())
        else:
            assembly.join(first, joint, last)
    return assembly.H


def vertex_certificates(diagram: Diagram, exact: bool, gamma: Scalar = 1) -> Certificates:
    """The vertex's λ*_{k(j),j} in the order of j, in O(N) operations if it is basic."""
    gamma = numbers.converted(gamma, exact)
    classes.require_powers(diagram.N, gamma, 40 * diagram.N)  # ρ has many of their denominators
    classes.require_float_range(diagram.N, gamma)
    found: Certificates = {}
    factors = {(1, diagram.N): numbers.ratio(1, 1, exact)}
    for first, joint, last in _pieces(diagram):
        factor = factors.pop((first, last))
        if joint is None:
            block = Construction.of(restricted(diagram, first, last), exact, gamma).certificates()
            found |= _moved(block, first - 1, factor)
            continue
        on_left, arc, on_right = _weights(joint - first + 1, last - joint, gamma)
        found[last, joint] = factor * arc
        factors[first, joint], factors[joint + 1, last] = factor * on_left, factor * on_right
        if exact and diagram.N > limits.MAX_EXACT_N:
            limits.require_exact_work(4 * diagram.N, factor.denominator.bit_length())
    return {(k, j): found[k, j] for j, k in enumerate(diagram.arcs, 1)}
