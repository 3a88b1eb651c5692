"""A worst case as points and images: the result, its check, and its file."""

import io
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from pepit_hinv.display import writing
from pepit_hinv.reading.files import PathLike
from pepit_hinv.theory.numbers import Array

FORMAT, FORMAT_VERSION = "pepit-hinv worst case", 1
#: What a distance may be off by: relative to the vectors that it is between, and to the longest.
_TOLERANCE, _ROUNDING = 1e-10, 1e-14


@dataclass(frozen=True, eq=False)
class WorstCase:
    """Row k of `points` is y_k, and of `images` T y_k, for a T of the class; y⋆ = 0 and R = 1.

    No T of the class gives more than `upper`. If `angle` is not None, T is γ times the rotation of
    the plane by that many radians.
    """

    method: str
    gamma: float
    epsilon: float
    upper: float
    angle: float | None
    H: Array = field(repr=False)
    points: Array = field(repr=False)
    images: Array = field(repr=False)

    @property
    def N(self) -> int:
        return len(self.points)

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def value(self) -> float:
        """‖y_{N−1} − T y_{N−1}‖² on these very points."""
        return float(np.sum((self.points[-1] - self.images[-1]) ** 2))

    def to_dict(self) -> dict[str, Any]:
        """The instance as `worst-case --json` prints it."""
        return {
            "method": self.method,
            "N": self.N,
            "gamma": self.gamma,
            "epsilon": self.epsilon,
            "worst_case": self.value,
            "angle": self.angle,
            "points": self.points.tolist(),
            "images": self.images.tolist(),
        }

    def save(self, path: PathLike) -> None:
        """Write an .npz file, which `numpy.load` reads without pickles."""
        content = self.to_dict()
        content.update(H=self.H, format=FORMAT, format_version=FORMAT_VERSION)
        content["angle"] = math.nan if self.angle is None else self.angle
        file = io.BytesIO()
        np.savez(file, **content)
        writing.write_bytes(path, file.getvalue())

    def __repr__(self) -> str:
        return f"<WorstCase of {self.method}: {headline(self)}, {kind(self)}>"


def headline(instance: WorstCase) -> str:
    """The true worst case, to the digits on which the instance and the upper bound agree."""
    for digits in range(6, 0, -1):
        if (text := f"{instance.value:.{digits}g}") == f"{instance.upper:.{digits}g}":
            break
    return text


def kind(instance: WorstCase) -> str:
    """A few words on what the instance is."""
    gamma, angle, dimension = instance.gamma, instance.angle, instance.dimension
    if angle is None:
        return f"in {dimension} dimension{'s' * (dimension > 1)}"
    factor = "" if gamma == 1 else f"{gamma:g} "
    if dimension == 1:
        return f"on the line, with Ty = {'−' * (angle > 0)}{factor}y"
    return f"on {factor and f'{factor}× '}the rotation by {math.degrees(angle):.4g} degrees"


def fault(instance: WorstCase) -> str | None:
    """Why this is no run of H on an operator of the class, up to rounding; or None.

    It uses the definitions alone, and nothing of the program that gave the instance.
    """
    origin = np.zeros((1, instance.dimension))
    points, images = np.vstack([instance.points, origin]), np.vstack([instance.images, origin])
    sizes = np.linalg.norm(points, axis=1) + np.linalg.norm(images, axis=1)
    noise = _TOLERANCE * sizes + _ROUNDING * sizes.max()
    if not np.linalg.norm(points[0]) <= 1 + _TOLERANCE:
        return "y_0 is outside the unit ball"

    H, residuals = instance.H, (points - images)[:-2]
    misses = np.linalg.norm(np.diff(instance.points, axis=0) + H @ residuals, axis=1)
    if not (misses <= noise[:-2] + np.abs(H) @ noise[:-2]).all():
        return "the points are not the method's iterates"

    j, k = np.triu_indices(len(points), 1)
    allowed = np.hypot(instance.gamma * pdist(points), math.sqrt(instance.epsilon))
    if not (pdist(images) <= allowed + noise[j] + noise[k]).all():
        return "two points break the inequality of the class"
    return None
