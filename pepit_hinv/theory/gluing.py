"""Gluing of H-matrices and of certificates, and any vertex assembled by it.

docs/gluing.md derives the formulas. Here they are written with v_n = 1 + γ² + … + γ^(2n−2), which
is n at γ = 1 and cannot overflow.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pepit_hinv import limits
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.construction import Certificates, Construction, count_nodes
from pepit_hinv.theory.diagram import Diagram, least_descendants, restricted
from pepit_hinv.theory.numbers import Array, Number, Scalar


def _sizes(N1: int, N2: int, gamma: Scalar) -> list[Scalar]:
    """Return v_n for the left part, the right part and the whole."""
    square = gamma * gamma
    return [classes.geometric_sum(n, square) for n in (N1, N2, N1 + N2)]


class _Assembly:
    """An H that is filled in with blocks, and then with the joints between them.

    The block on the nodes first…last takes the rows and columns first…last−1. The sums of the rows
    and columns are kept up to date, so that a joint takes O(N) operations.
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
        """Put in the H of the part that begins at the node `first`."""
        span = slice(first - 1, first - 1 + len(block))
        self.H[span, span] = block
        self._row_sums[span] = block.sum(axis=1)
        self._column_sums[span] = block.sum(axis=0)

    def join(self, first: int, joint: int, last: int) -> None:
        """Glue the block on first…joint to the block on joint+1…last."""
        N1 = joint - first + 1
        N2 = last - joint
        middle = joint - 1  # the index of the new row and the new column
        left = slice(first - 1, middle)
        right = slice(joint, last - 1)

        v1, v2, v = _sizes(N1, N2, self._gamma)
        row = -(self._gamma ** (2 * N1)) * v2 / v * self._column_sums[left]
        column = -(self._gamma ** (2 * N2)) * v1 / v * self._row_sums[right]
        corner = v1 * v2 / v
        self.H[middle, left] = row
        self.H[right, middle] = column
        self.H[middle, middle] = corner

        self._column_sums[left] += row
        self._row_sums[right] += column
        self._row_sums[middle] = corner + row.sum()
        self._column_sums[middle] = corner + column.sum()


def glue_matrices(left: Array, right: Array, gamma: Scalar = 1) -> Array:
    """Return the gluing's H, from two matrices optimal at γ that are both exact or both floats."""
    joint = len(left) + 1
    N = joint + len(right) + 1
    assembly = _Assembly(N, numbers.is_exact(left), gamma)
    assembly.place(1, left)
    assembly.place(joint + 1, right)
    assembly.join(1, joint, N)
    return assembly.H


def _certificate_factors(N1: int, N2: int, gamma: Scalar) -> tuple[Scalar, Scalar, Scalar]:
    """Return the factor on the left certificates, the new arc's, and the factor on the right."""
    v1, v2, v = _sizes(N1, N2, gamma)
    on_left = gamma**N2 * v1 / v
    new_arc = gamma ** (N2 - N1) * v1 / v2
    on_right = gamma**-N1 * v / v2
    return on_left, new_arc, on_right


def _moved(
    certificates: Mapping[tuple[int, int], Scalar], offset: int, factor: Scalar
) -> Certificates:
    """Add `offset` to the nodes of some certificates, and multiply their values by `factor`."""
    return {(k + offset, j + offset): factor * value for (k, j), value in certificates.items()}


def glue_certificates(
    left: Mapping[tuple[int, int], Number],
    right: Mapping[tuple[int, int], Number],
    gamma: Number | str = 1,
) -> dict[tuple[int, int], Number]:
    """Find the certificates of a gluing from those of its two parts.

    Parameters
    ----------
    left, right : dict
        The ``certificates`` of two methods that are optimal at this γ.
    gamma : number or str, default 1
        The contraction factor γ, above 0 and at most 1.

    Returns
    -------
    dict
        The nonzero certificates of the gluing, by their pairs (k, j). They are those of the parts,
        scaled, and one more between the last nodes of the parts.

    Raises
    ------
    InputError
        If ``left`` or ``right`` is not a mapping, or γ is out of range.
    TooLargeError
        If the powers of γ are too long as rationals, or too small for floats.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> part = ph.ohm(2).certificates
    >>> ph.theory.glue_certificates(part, part)
    {(2, 1): Fraction(1, 2), (4, 2): Fraction(1, 1), (4, 3): Fraction(2, 1)}
    """
    N1 = count_nodes(left)
    N2 = count_nodes(right)
    N = N1 + N2
    checked = classes.native_gamma(gamma)
    classes.require_powers(N, checked, 4 * N)
    classes.require_float_range(N, checked)
    on_left, new_arc, on_right = map(numbers.public, _certificate_factors(N1, N2, checked))
    return _moved(left, 0, on_left) | {(N, N1): new_arc} | _moved(right, N1, on_right)


class _Part(NamedTuple):
    """The nodes first…last of a diagram, which form a diagram of their own."""

    first: int
    #: The last node of the left half. It is None if the part is no gluing: then its arcs cross.
    joint: int | None
    last: int


def _parts(diagram: Diagram) -> Iterator[_Part]:
    """Undo every gluing, and yield each part of several nodes: a whole before its two halves."""
    least = least_descendants(diagram)
    descendant_counts = [1] * (diagram.N + 1)
    # The part first…last splits at the j with k(j) = last whose descendants are all of first…j.
    joints = {}
    for j, k in enumerate(diagram.arcs, 1):
        descendant_counts[k] += descendant_counts[j]
        if descendant_counts[j] == j - least[j] + 1:
            joints[least[j], k] = j

    pending = [(1, diagram.N)]
    while pending:
        first, last = pending.pop()
        if first == last:
            continue
        joint = joints.get((first, last))
        yield _Part(first, joint, last)
        if joint is not None:
            pending += [(first, joint), (joint + 1, last)]


def vertex_matrix(diagram: Diagram, exact: bool, gamma: Scalar = 1) -> Array:
    """Return the vertex's H, in O(N²) operations if it is basic and at most O(N³) if not."""
    assembly = _Assembly(diagram.N, exact, gamma)
    for first, joint, last in reversed(list(_parts(diagram))):
        if joint is None:
            construction = Construction.of(restricted(diagram, first, last), exact, gamma)
            assembly.place(first, construction.matrix())
        else:
            assembly.join(first, joint, last)
    return assembly.H


def vertex_certificates(diagram: Diagram, exact: bool, gamma: Scalar = 1) -> Certificates:
    """Return the vertex's λ*_{k(j),j} in the order of j, in O(N) operations if it is basic."""
    N = diagram.N
    gamma = numbers.converted(gamma, exact)
    classes.require_powers(N, gamma, 40 * N)  # their sum ρ has many of their denominators
    classes.require_float_range(N, gamma)

    found: Certificates = {}
    # For each part still to come, the product of the factors of the gluings that contain it.
    factors = {(1, N): numbers.ratio(1, 1, exact)}
    for first, joint, last in _parts(diagram):
        factor = factors.pop((first, last))
        if joint is None:
            construction = Construction.of(restricted(diagram, first, last), exact, gamma)
            found |= _moved(construction.certificates(), first - 1, factor)
            continue
        on_left, new_arc, on_right = _certificate_factors(joint - first + 1, last - joint, gamma)
        found[last, joint] = factor * new_arc
        factors[first, joint] = factor * on_left
        factors[joint + 1, last] = factor * on_right
        if exact and N > limits.MAX_EXACT_N:
            limits.require_exact_work(4 * N, factor.denominator.bit_length())
    return {(k, j): found[k, j] for j, k in enumerate(diagram.arcs, 1)}
