"""The recurrence of any vertex, in twice its diagram's width of vectors and a few more."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from pepit_hinv.methods.recurrence import Ratio, Steps, Vector, require_memory
from pepit_hinv.theory import numbers, shares
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Number, Scalar


@dataclass(slots=True)
class _Open:
    """What the arcs into one node have brought so far: weighted sums of y, of −Ty and of 1."""

    points: Vector
    images: Vector
    weight: Number
    share: Number = 1


def vertex_steps(y0: Vector, ratio: Ratio, diagram: Diagram, gamma: Scalar) -> Steps:
    """y_0 … y_{N−1} of the vertex, with no H."""
    require_memory(y0, 2 * diagram.width)
    gamma = numbers.converted(gamma, exact=ratio is Fraction)
    return _steps(y0, ratio, shares.nodes(diagram, gamma), gamma)


def basic_steps(y0: Vector, ratio: Ratio, arcs: Iterable[int], gamma: Scalar) -> Steps:
    """The same for arcs that do not cross, which it takes one at a time."""
    gamma = numbers.converted(gamma, exact=ratio is Fraction)
    return _steps(y0, ratio, shares.basic_nodes(arcs, gamma), gamma)


def _steps(y0: Vector, ratio: Ratio, nodes: Iterable[shares.Node], gamma: Scalar) -> Steps:
    """docs/contractions.md derives it."""
    scalar = numbers.public if ratio is Fraction else float
    waiting: dict[int, _Open] = {}
    y, size = y0, ratio(1, 1)
    for j, node in enumerate(nodes, 1):
        image = yield y
        carry = size * image
        for held in waiting.values():
            carry = _plus(carry, held.share, held.images)
        waiting.pop(j, None)

        weight = size * scalar(gamma ** (2 * (node.end - j)) / node.total)
        if node.end in waiting:
            held = waiting[node.end]
            held.points = held.points + weight * y
            held.images = held.images + -weight * image
            held.weight += weight
        else:
            waiting[node.end] = _Open(weight * y, -weight * image, weight)
        del y, image

        size = ratio(1, 1)
        for held, share in zip(waiting.values(), node.shares or itertools.repeat(1), strict=False):
            held.share = scalar(share)
            size += held.share * held.weight
            carry = _plus(carry, held.share, held.points)
        y = 1 / size * carry
        del carry
    yield y


def _plus(total: Vector, share: Number, vector: Vector) -> Vector:
    """total + share · vector. Many shares are 0 or 1."""
    if not share:
        return total
    return total + (vector if share == 1 else share * vector)
