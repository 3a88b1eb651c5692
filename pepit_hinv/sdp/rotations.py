"""A method on the linear operators y → z y of the complex plane, from y_0 = 1.

For |z| ≤ γ these are in the class, so they give real instances at little cost. The method is
given as the `coefficients` of `nodes.distinct_iterates`, in floats.
"""

from collections.abc import Callable

import numpy as np

from pepit_hinv.sdp.program import Array

#: A peak is located by zooming in so many times, each on so many points.
_ZOOMS = 6
_ZOOM_POINTS = 33
#: After the first zooms, only the highest few peaks are followed.
_ZOOMS_ON_ALL = 2
_PEAKS = 6


def trajectories(coefficients: Array, gamma: float, z: Array) -> Array:
    """Return each node's point in a row, with a column for each z."""
    points = np.zeros((len(coefficients), len(z)), dtype=complex)
    basis = np.ones_like(points)  # y_0, and then each node's defect
    real_basis = basis.view(float)  # the coefficients are real, and real products are quicker
    shift = gamma - z
    for i in range(1, len(points)):
        points[i] = (coefficients[i, :i] @ real_basis[:i]).view(complex)
        basis[i] = shift * points[i]
    return points


def angles(coefficients: Array) -> Array:
    """Return a grid on 0…π that resolves each residual, a polynomial in z of degree up to N."""
    return np.linspace(0, np.pi, 8 * len(coefficients) - 7)


def highest_peak(height: Callable[[Array], Array], grid: Array) -> float:
    """Return the angle in 0…π at which `height` is largest. `grid` must resolve its peaks."""
    values = np.pad(height(grid), 1, mode="reflect")
    before, at, after = values[:-2], values[1:-1], values[2:]
    # A rounded optimal method has N/2 peaks of nearly one height, so none is left out at first.
    centres = grid[(at >= before) & (at >= after) & (at >= 0.95 * at.max())]
    reach = grid[1]
    for zoom in range(_ZOOMS):
        thetas = centres[:, None] + reach * np.linspace(-1, 1, _ZOOM_POINTS)
        heights = height(thetas.ravel()).reshape(thetas.shape)
        best = np.argsort(-heights.max(axis=1))
        if zoom >= _ZOOMS_ON_ALL:
            best = best[:_PEAKS]
        centres = thetas[best, heights[best].argmax(axis=1)]
        reach = 2 * reach / (_ZOOM_POINTS - 1)
    return float(abs(np.angle(np.exp(1j * centres[0]))))
