"""A worst case as points and images: the result, its check, and its file."""

import io
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from pepit_hinv import measures
from pepit_hinv.display import writing
from pepit_hinv.reading.files import PathLike
from pepit_hinv.theory.numbers import Array

FORMAT = "pepit-hinv worst case"
#: Version 1 is always of the residual. Version 2 adds the key "measure".
_RESIDUAL_VERSION = 1
_MEASURE_VERSION = 2
#: What a distance may be off by: relative to the vectors that it is between, and to the longest.
_TOLERANCE = 1e-10
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class WorstCase:
    """A run of a method on an operator T of the class, on which it does its worst.

    `worst_case` makes one. The fixed point is the origin, and ‖y₀‖ ≤ 1.

    Attributes
    ----------
    method : str
        The method's name.
    gamma : float
        The contraction factor γ of the class.
    epsilon : float
        The violation ε of the class.
    upper : float
        The SDP's upper bound: no operator of the class gives more.
    angle : float or None
        If it is not None, T is γ times the rotation of the plane by this many radians.
    H : numpy.ndarray
        The method's matrix.
    points : numpy.ndarray
        The iterates, with yₖ in row k.
    images : numpy.ndarray
        Their images, with T yₖ in row k.
    measure : str
        What is made as large as it can be: "residual", "distance" or "best".

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> found = ph.worst_case("km:4")
    >>> round(found.value, 6), found.points.shape
    (0.421875, (4, 2))
    """

    method: str
    gamma: float
    epsilon: float
    upper: float
    angle: float | None
    H: Array = field(repr=False)
    points: Array = field(repr=False)
    images: Array = field(repr=False)
    measure: str = measures.RESIDUAL.name

    @property
    def N(self) -> int:
        """The method's number of evaluations."""
        return len(self.points)

    @property
    def dimension(self) -> int:
        """The dimension of the space that the points lie in."""
        return int(self.points.shape[1])

    @property
    def value(self) -> float:
        """The measure on these very points."""
        measured = measures.named(self.measure).vectors(self.points, self.points - self.images)
        return float(np.sum(measured**2, axis=1).min())

    def to_dict(self) -> dict[str, Any]:
        """Return the instance as ``pepit-hinv worst-case --json`` prints it.

        Returns
        -------
        dict
            The method's name, the class, the measure, its value, and the vectors as lists.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.worst_case("ohm:1").to_dict()["images"]
        [[-1.0]]
        """
        return {
            "method": self.method,
            "N": self.N,
            "gamma": self.gamma,
            "epsilon": self.epsilon,
            "measure": self.measure,
            "worst_case": self.value,
            "angle": self.angle,
            "points": self.points.tolist(),
            "images": self.images.tolist(),
        }

    def save(self, path: PathLike) -> None:
        """Write an .npz file, which `numpy.load` reads without pickles.

        Parameters
        ----------
        path : str or path
            The file to write. No suffix is added to it.

        Raises
        ------
        InputError
            If the file cannot be written. A file that was there is then left as it was.

        Examples
        --------
        >>> import numpy as np, pepit_hinv as ph, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     ph.worst_case("km:4").save(f"{folder}/worst.npz")
        ...     with np.load(f"{folder}/worst.npz") as file:
        ...         file["points"].shape
        (4, 2)
        """
        content = self.to_dict()
        content.update(H=self.H, format=FORMAT, format_version=_MEASURE_VERSION)
        content["angle"] = math.nan if self.angle is None else self.angle
        if self.measure == measures.RESIDUAL.name:
            content["format_version"] = _RESIDUAL_VERSION
            del content["measure"]
        file = io.BytesIO()
        np.savez(file, **content)
        writing.write_bytes(path, file.getvalue())

    def __repr__(self) -> str:
        question = measures.checked_question(self.gamma, self.epsilon, self.measure)
        return f"<WorstCase of {self.method} at {question}: {headline(self)}, {kind(self)}>"


def headline(instance: WorstCase) -> str:
    """Return the true worst case, to the digits on which the instance and its bound agree."""
    for digits in range(6, 0, -1):
        text = f"{instance.value:.{digits}g}"
        if text == f"{instance.upper:.{digits}g}":
            break
    return text


def kind(instance: WorstCase) -> str:
    """Return a few words on what the instance is, such as "on the rotation by 60 degrees"."""
    gamma, angle = instance.gamma, instance.angle
    if angle is None:
        return (
            "in 1 dimension" if instance.dimension == 1 else f"in {instance.dimension} dimensions"
        )
    if instance.dimension == 1:
        sign = "−" if angle > 0 else ""
        factor = "" if gamma == 1 else f"{gamma:g} "
        return f"on the line, with Ty = {sign}{factor}y"
    factor = "" if gamma == 1 else f"{gamma:g} × "
    return f"on {factor}the rotation by {math.degrees(angle):.4g} degrees"


def fault(instance: WorstCase) -> str | None:
    """Return why this is no run of H on an operator of the class, up to rounding; or None.

    It uses the definitions alone, and nothing of the program that gave the instance.
    """
    origin = np.zeros((1, instance.dimension))
    points = np.vstack([instance.points, origin])
    images = np.vstack([instance.images, origin])
    sizes = np.linalg.norm(points, axis=1) + np.linalg.norm(images, axis=1)
    noise = _TOLERANCE * sizes + _ROUNDING * sizes.max()
    if not np.linalg.norm(points[0]) <= 1 + _TOLERANCE:
        return "y_0 is outside the unit ball"

    steps = instance.N - 1
    residuals = (points - images)[:steps]
    misses = np.linalg.norm(np.diff(instance.points, axis=0) + instance.H @ residuals, axis=1)
    if not (misses <= noise[:steps] + np.abs(instance.H) @ noise[:steps]).all():
        return "the points are not the method's iterates"

    j, k = np.triu_indices(len(points), 1)
    allowed = np.hypot(instance.gamma * pdist(points), math.sqrt(instance.epsilon))
    if not (pdist(images) <= allowed + noise[j] + noise[k]).all():
        return "two points break the inequality of the class"
    return None
