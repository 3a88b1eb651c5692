"""Gluing of H-matrices and of certificates, and any vertex assembled by it."""

from collections.abc import Iterator, Mapping

from pepit_hinv import limits
from pepit_hinv.theory import numbers
from pepit_hinv.theory.construction import Certificates, Construction, count_nodes
from pepit_hinv.theory.diagram import Diagram, restricted
from pepit_hinv.theory.numbers import Array, Number, Scalar


class _Assembly:
    """An H that is filled in with blocks and then with the joints between them.

    The block on nodes first…last takes rows and columns first…last−1. Each row's and column's sum
    is kept up to date, so that a joint takes O(N) operations.
    """

    def __init__(self, N: int, exact: bool) -> None:
        if exact:
            limits.require_size(N, limits.MAX_EXACT_N, "an exact H", "method.H has the floats.")
        limits.require_size(N, limits.MAX_DENSE_N, "forming H")
        self.H, self._exact = numbers.zeros((N - 1, N - 1), exact), exact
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
        row = numbers.ratio(-N2, N1 + N2, self._exact) * self._column_sums[left]
        column = numbers.ratio(-N1, N1 + N2, self._exact) * self._row_sums[right]
        corner = numbers.ratio(N1 * N2, N1 + N2, self._exact)
        self.H[i, left], self.H[right, i], self.H[i, i] = row, column, corner
        self._column_sums[left] += row
        self._row_sums[right] += column
        self._row_sums[i], self._column_sums[i] = corner + row.sum(), corner + column.sum()


def glue_matrices(left: Array, right: Array) -> Array:
    """H₁ ⊕ H₂, for two optimal matrices that are both exact or both floats."""
    joint, N = len(left) + 1, len(left) + len(right) + 2
    assembly = _Assembly(N, numbers.is_exact(left))
    assembly.place(1, left)
    assembly.place(joint + 1, right)
    assembly.join(1, joint, N)
    return assembly.H


def _weights(N1: int, N2: int, exact: bool) -> tuple[Scalar, Scalar, Scalar]:
    """The factor on the left certificates, the new arc's certificate, the factor on the right."""
    N = N1 + N2
    return numbers.ratio(N1, N, exact), numbers.ratio(N1, N2, exact), numbers.ratio(N, N2, exact)


def _moved(certificates: Mapping[tuple[int, int], Scalar], by: int, factor: Scalar) -> Certificates:
    return {(k + by, j + by): factor * value for (k, j), value in certificates.items()}


def glue_certificates(
    left: Mapping[tuple[int, int], Number], right: Mapping[tuple[int, int], Number]
) -> dict[tuple[int, int], Number]:
    """λ*(H₁) ⊕ λ*(H₂), from the nonzero certificates of two optimal methods."""
    N1, N2 = count_nodes(left), count_nodes(right)
    on_left, arc, on_right = map(numbers.public, _weights(N1, N2, exact=True))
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


def vertex_matrix(diagram: Diagram, exact: bool) -> Array:
    """The vertex's H, in O(N²) operations if it is basic and at most O(N³) if not."""
    assembly = _Assembly(diagram.N, exact)
    for first, joint, last in reversed(list(_pieces(diagram))):
        if joint is None:
            assembly.place(first, Construction.of(restricted(diagram, first, last), exact).matrix())
        else:
            assembly.join(first, joint, last)
    return assembly.H


def vertex_certificates(diagram: Diagram, exact: bool) -> Certificates:
    """The vertex's λ*_{k(j),j} in the order of j, in O(N) operations if it is basic."""
    found: Certificates = {}
    factors = {(1, diagram.N): numbers.ratio(1, 1, exact)}
    for first, joint, last in _pieces(diagram):
        factor = factors.pop((first, last))
        if joint is None:
            block = Construction.of(restricted(diagram, first, last), exact).certificates()
            found |= _moved(block, first - 1, factor)
            continue
        on_left, arc, on_right = _weights(joint - first + 1, last - joint, exact)
        found[last, joint] = factor * arc
        factors[first, joint], factors[joint + 1, last] = factor * on_left, factor * on_right
        if exact and diagram.N > limits.MAX_EXACT_N:
            limits.require_exact_work(4 * diagram.N, factor.denominator.bit_length())
    return {(k, j): found[k, j] for j, k in enumerate(diagram.arcs, 1)}
