"""A method's distinct iterates, in terms of y_0 and the defects γy − Ty of the earlier ones.

At γ = 1 a defect is a residual. For γ < 1 it is the better unit, because zero defects are the
operator γI, which is in the class: so no coefficient is large where the iterate must be small.
"""

from typing import Any

import numpy as np

from pepit_hinv.sdp.program import Array


def distinct_iterates(H: Array, gamma: Any) -> tuple[Array, Array]:
    """Each iterate's node, and each node's coefficients; in floats or rationals, as H and γ are.

    Node 0 is the fixed point. Coefficient 0 is on y_0, and coefficient i on the defect of node i.
    T has one value at a point, so an iterate that equals an earlier one shares that one's node.
    """
    N = len(H) + 1
    points, residuals = (np.full((N + 1, N + 1), 0 * gamma, dtype=H.dtype) for _ in range(2))
    nodes, count = np.zeros(N, dtype=int), 1
    y, scale = points[0].copy(), 1.0
    y[0] += 1
    for k in range(N):
        tolerance = 0 if H.dtype == object else 1e-14 * (scale := max(scale, np.abs(y).max()))
        # No earlier point has a term in the newest defect.
        if k and abs(y[count - 1]) <= tolerance:
            equal = (np.abs(points[1:count, :count] - y[:count]) <= tolerance).all(axis=1)
            nodes[k] = equal.any() * (1 + equal.argmax())
        if not nodes[k]:
            nodes[k], points[count] = count, y
            count += 1
        if gamma != 1:
            residuals[k] = (1 - gamma) * points[nodes[k]]
        residuals[k, nodes[k]] += 1
        if k < N - 1:
            used = np.flatnonzero(H[k])
            if gamma == 1:  # each residual is a single term
                np.subtract.at(y, nodes[used], H[k, used])
            else:
                y[:count] -= H[k, used] @ residuals[used, :count]
    return nodes, points[:count, :count]


def first_iterates(nodes: Array) -> list[int]:
    """For each node, the first k for which y_{k−1} is at it. The fixed point has 0."""
    return [0, *(np.unique(nodes, return_index=True)[1] + 1).tolist()]
