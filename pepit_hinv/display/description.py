"""What `show` says of a method, as plain data, and that data as JSON and CSV."""

from dataclasses import dataclass
from typing import Any

from pepit_hinv.reading.dialects.brackets import EMPTY_MATRIX
from pepit_hinv.reading.dialects.json import CONTRACTIVE_VERSION, FORMAT_VERSION
from pepit_hinv.theory import numbers
from pepit_hinv.theory.construction import Certificates
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array, Scalar


@dataclass(frozen=True)
class Description:
    """The facts on one method, which mean what they do on `Method`."""

    name: str
    N: int
    gamma: Scalar
    H: Array | None  #: None where it is too large to form
    diagram: Diagram | None
    certificates: Certificates | None
    rho: Scalar | None
    optimal: bool
    self_dual: bool
    checkpoints: list[int]
    notes: list[str]  #: what fell back to floats or is left out, and hints

    @property
    def basic(self) -> bool | None:
        """Whether no two arcs cross, or None if the method is no vertex."""
        return self.diagram.is_basic if self.diagram else None

    @property
    def arc_weights(self) -> list[tuple[int, int, Scalar]]:
        """Each certificate as (k, j, λ*_{k,j}), in the order of j and then of k."""
        weights = self.certificates or {}
        return [(k, j, weights[k, j]) for k, j in sorted(weights, key=lambda pair: pair[::-1])]

    def triangle(self) -> list[Array]:
        """Return the rows of H's lower triangle, or none if H was not formed."""
        if self.H is None:
            return []
        return [row[:k] for k, row in enumerate(self.H, 1)]


def json_number(value: Scalar | None) -> str | float | None:
    """Return an exact value as the text "p/q", and a float or None as it is."""
    if value is None:
        return None
    return numbers.to_text(value) if numbers.is_rational(value) else float(value)


def to_json(about: Description) -> dict[str, Any]:
    """Return the object that `show --json` prints."""
    weights = [[k, j, json_number(value)] for k, j, value in about.arc_weights]
    in_class = {} if about.gamma == 1 else {"gamma": json_number(about.gamma)}
    return {
        "format_version": CONTRACTIVE_VERSION if in_class else FORMAT_VERSION,
        "method": about.name,
        "N": about.N,
        **in_class,
        "H": [[json_number(h) for h in row] for row in about.triangle()],
        "arcs": list(about.diagram.arcs) if about.diagram else None,
        "certificates": None if about.certificates is None else weights,
        "rho": json_number(about.rho),
        "optimal": about.optimal,
        "basic": about.basic,
        "self_dual": about.self_dual,
        "checkpoints": about.checkpoints,
    }


def to_csv(about: Description) -> str:
    """Return H as a square of bare numbers, which any program reads."""
    lines = []
    for row in about.triangle():
        zeros = ["0"] * (about.N - 1 - len(row))
        lines.append(",".join([*map(numbers.to_text, row), *zeros]))
    return "\n".join(lines or [EMPTY_MATRIX]) + "\n"
