"""The narrow recurrence, which runs any vertex in two vectors for each open node of its diagram.

docs/recurrence.md derives it, and the comments here use that page's symbols.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from pepit_hinv.methods.recurrence import Ratio, Steps, Vector, require_memory
from pepit_hinv.theory import numbers, shares
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Number, Scalar


@dataclass(slots=True)
class _OpenNode:
    """What the arcs into a node t have brought so far. Both vectors are zero at a fixed point."""

    weight: Number  #: α_t, the total weight of those arcs
    share: Number  #: K[t, j], at the current node j
    offset: Vector  #: A_t, the weighted mean of their iterates, less the current iterate
    residual: Vector  #: E_t, the weighted mean of their residuals

    def add_current(self, weight: Number, residual: Vector) -> None:
        """Take the current iterate, whose own offset is zero, into both means."""
        total = self.weight + weight
        # For γ < 1 the weights of long arcs underflow, and then their means do not matter.
        if total:
            self.offset = self.weight / total * self.offset
            self.residual = self.residual + weight / total * (residual - self.residual)
        self.weight = total


def vertex_steps(y0: Vector, ratio: Ratio, diagram: Diagram, gamma: Scalar) -> Steps:
    """Yield y_0, …, y_{N−1} of the diagram's vertex in the class γ, without forming H."""
    require_memory(y0, 2 * diagram.width)
    gamma = numbers.converted(gamma, exact=ratio is Fraction)
    return _steps(y0, ratio, shares.nodes(diagram, gamma), gamma)


def basic_steps(y0: Vector, ratio: Ratio, arcs: Iterable[int], gamma: Scalar) -> Steps:
    """Yield the iterates of a vertex whose arcs do not cross. The arcs need not end."""
    gamma = numbers.converted(gamma, exact=ratio is Fraction)
    return _steps(y0, ratio, shares.basic_nodes(arcs, gamma), gamma)


def _steps(y0: Vector, ratio: Ratio, nodes: Iterable[shares.Node], gamma: Scalar) -> Steps:
    scalar = numbers.public if ratio is Fraction else float
    open_nodes: dict[int, _OpenNode] = {}
    y = y0
    diagonal = ratio(1, 1)  # ŝ
    for j, node in enumerate(nodes, 1):
        residual = y - (yield y)

        # The scalars of the next node: its shares K′, its weights α′ and its diagonal ŝ′.
        arc_weight = diagonal * scalar(gamma ** (2 * (node.end - j)) / node.total)
        next_weights = {t: held.weight for t, held in open_nodes.items() if t != j}
        next_weights[node.end] = next_weights.get(node.end, 0) + arc_weight
        next_shares: dict[int, Number]
        if node.shares is None:
            one: Number = ratio(1, 1)
            next_shares = dict.fromkeys(next_weights, one)
        else:
            next_shares = dict(zip(next_weights, map(scalar, node.shares), strict=True))
        next_diagonal = 1 + sum(next_shares[t] * weight for t, weight in next_weights.items())

        # Each coefficient is complete before it meets a vector, so no large terms have to cancel.
        step = -diagonal / next_diagonal * residual
        for t, held in open_nodes.items():
            weight = held.weight / next_diagonal
            step = _plus(step, weight * held.share, held.residual)
            step = _plus(step, weight * (next_shares.get(t, 0) - held.share), held.offset)

        open_nodes.pop(j, None)
        if node.end in open_nodes:
            open_nodes[node.end].add_current(arc_weight, residual)
        else:
            open_nodes[node.end] = _OpenNode(arc_weight, 1, ratio(0, 1) * step, residual)
        for t, held in open_nodes.items():
            held.share = next_shares[t]
            held.offset = held.offset - step
        y = y + step
        diagonal = next_diagonal
        del residual, step  # two vectors fewer while T runs
    yield y


def _plus(total: Vector, coefficient: Number, vector: Vector) -> Vector:
    """Return total + coefficient · vector. Many coefficients are zero."""
    if not coefficient:
        return total
    return total + coefficient * vector
