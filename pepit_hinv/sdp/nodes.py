"""A method's distinct iterates, in terms of y_0 and the defects γy − Ty of the earlier ones.

At γ = 1 a defect is a residual. For γ < 1 it is the better unit, because zero defects are the
operator γI, which is in the class: so no coefficient is large where the iterate must be small.
"""

from typing import Any

import numpy as np

from pepit_hinv.sdp.program import Array

#: Two iterates in floats are equal if they differ by this much of the largest coefficient so far.
_EQUAL = 1e-14


def distinct_iterates(H: Array, gamma: Any) -> tuple[Array, Array]:
    """Return each iterate's node, and each node's coefficients, in the arithmetic of H and γ.

    Node 0 is the fixed point. Coefficient 0 is on y_0, and coefficient i on the defect of node i.
    T has one value at a point, so an iterate that equals an earlier one shares that one's node.
    """
    N = len(H) + 1
    points = np.full((N + 1, N + 1), 0 * gamma, dtype=H.dtype)
    residuals = points.copy()
    nodes = np.zeros(N, dtype=int)
    count = 1
    tolerance = 0.0
    y = points[0].copy()
    y[0] += 1
    for k in range(N):
        if H.dtype != object:
            tolerance = max(tolerance, _EQUAL * np.abs(y).max())
        node = _equal_node(y[:count], points[:count, :count], tolerance)
        if node is None:
            node = count
            points[node] = y
            count += 1
        nodes[k] = node
        if gamma != 1:
            residuals[k] = (1 - gamma) * points[node]
        residuals[k, node] += 1
        if k == N - 1:
            break
        used = np.flatnonzero(H[k])
        if gamma == 1:  # each residual is a single term
            np.subtract.at(y, nodes[used], H[k, used])
        else:
            y[:count] -= H[k, used] @ residuals[used, :count]
    return nodes, points[:count, :count]


def _equal_node(y: Array, points: Array, tolerance: float) -> int | None:
    """The node, other than the fixed point, whose coefficients are y's."""
    # No node has a term in the newest defect, so that one coefficient mostly settles it.
    if not abs(y[-1]) <= tolerance:
        return None
    equal = np.flatnonzero((np.abs(points[1:] - y) <= tolerance).all(axis=1))
    return 1 + int(equal[0]) if len(equal) else None


def first_iterates(nodes: Array) -> list[int]:
    """Return, for each node, the first k for which y_{k−1} is at it. The fixed point has 0."""
    _, places = np.unique(nodes, return_index=True)
    return [0, *(places + 1).tolist()]
