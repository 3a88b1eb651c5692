"""A method on the linear operators y → z y of the complex plane, from y_0 = 1.

For |z| ≤ γ these are in the class, so they give real instances at little cost. The method is
given as the `coefficients` of `nodes.distinct_iterates`, in floats.
"""

import numpy as np

from pepit_hinv.sdp.program import Array

_PEAKS, _ZOOMS, _ZOOM_POINTS = 6, 6, 33


def trajectories(coefficients: Array, gamma: float, z: Array) -> Array:
    """Each node's point in a row, with a column for each z."""
    points = np.zeros((len(coefficients), len(z)), dtype=complex)
    basis = np.ones_like(points)  # y_0, and then each node's defect
    parts, shift = basis.view(float), gamma - z
    for i in range(1, len(points)):
        points[i] = (coefficients[i, :i] @ parts[:i]).view(complex)
        basis[i] = shift * points[i]
    return points


def angles(coefficients: Array) -> Array:
    """A grid on 0…π that resolves each residual, which is a polynomial in z of degree up to N."""
    return np.linspace(0, np.pi, 8 * len(coefficients) - 7)


def worst_angle(coefficients: Array, gamma: float, node: int) -> float:
    """The θ for which z = γ exp(iθ) leaves the largest residual at the node."""

    def residuals(thetas: Array) -> Array:
        z = gamma * np.exp(1j * thetas.ravel())
        sizes = np.abs((1 - z) * trajectories(coefficients, gamma, z)[node])
        return np.asarray(sizes.reshape(thetas.shape))

    grid = angles(coefficients)
    values = np.pad(residuals(grid), 1, mode="reflect")
    before, at, after = values[:-2], values[1:-1], values[2:]
    # A rounded optimal method has N/2 peaks of nearly one height, so none is left out at first.
    centres, reach = grid[(at >= before) & (at >= after) & (at >= 0.95 * at.max())], grid[1]
    for zoom in range(_ZOOMS):
        thetas = centres[:, None] + reach * np.linspace(-1, 1, _ZOOM_POINTS)
        found = residuals(thetas)
        best = np.argsort(-found.max(axis=1))[: _PEAKS if zoom > 1 else None]
        centres, reach = thetas[best, found[best].argmax(axis=1)], 2 * reach / (_ZOOM_POINTS - 1)
    return float(abs(np.angle(np.exp(1j * centres[0]))))
