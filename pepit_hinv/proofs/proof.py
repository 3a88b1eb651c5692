"""A proof, and the file that it is saved as. docs/formats.md describes that."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from pepit_hinv.display import proof_latex, writing
from pepit_hinv.proofs import checker
from pepit_hinv.proofs.bounds import Claim, LowerBound, UpperBound
from pepit_hinv.reading import files
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

FORMAT = "pepit-hinv proof"


def fraction(value: Scalar) -> Fraction:
    return cast(Fraction, numbers.public(value))


def _texts(values: list[Any]) -> list[Any]:
    return [
        _texts(value) if isinstance(value, list) else numbers.to_text(value) for value in values
    ]


@dataclass(frozen=True, repr=False)
class Proof:
    """lower ≤ worst case ≤ upper in the class (gamma, epsilon), accepted by the checker.

    `note` says why, if it is wide.
    """

    method: str
    _claim: Claim
    _lower: LowerBound
    _upper: UpperBound
    note: str | None = None

    @property
    def N(self) -> int:
        return self._claim.N

    @property
    def gamma(self) -> Fraction:
        return fraction(self._claim.gamma)

    @property
    def epsilon(self) -> Fraction:
        return fraction(self._claim.epsilon)

    @property
    def lower(self) -> Fraction:
        return fraction(self._lower.value)

    @property
    def upper(self) -> Fraction:
        return fraction(self._upper.value)

    def to_dict(self) -> dict[str, Any]:
        """The content of the proof's file."""
        lower, upper = self._lower, self._upper
        content = {
            "format": FORMAT,
            "format_version": 2,
            **summary(self),
            "H": _texts(self._claim.H),
            "multipliers": [[k, j, numbers.to_text(w)] for k, j, w in upper.multipliers],
            "squares": _texts([square for _, square in upper.squares]),
            "square_weights": _texts([weight for weight, _ in upper.squares]),
            "instance": {"y0": _texts(lower.y0), "residuals": _texts(lower.residuals)},
        }
        # A release that knows no classes must refuse every other proof, and can read these.
        if self._claim.is_nonexpansive:
            content["format_version"] = 1
            del content["gamma"], content["epsilon"], content["square_weights"]
        return content

    def save(self, path: files.PathLike) -> None:
        """Write the self-contained JSON file that `check` reads."""
        writing.write_text(path, file_text(self))

    def __repr__(self) -> str:
        shown = summary(self)
        where = "" if self._claim.is_nonexpansive else " at gamma={gamma}, epsilon={epsilon}"
        return ("<Proof for {method}" + where + ": {lower} ≤ worst case ≤ {upper}>").format(**shown)


def summary(proof: Proof) -> dict[str, Any]:
    keys = ("lower", "upper", "gamma", "epsilon")
    exact = {key: numbers.to_text(getattr(proof, key)) for key in keys}
    return {"method": proof.method, "N": proof.N, **exact}


def file_text(proof: Proof) -> str:
    lines = (f"  {json.dumps(key)}: {json.dumps(v)}" for key, v in proof.to_dict().items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def latex_text(proof: Proof) -> str:
    claim, lower, upper = proof._claim, proof._lower, proof._upper
    rest = checker.remainder(claim, *upper) * numbers.ratio(1, 2, exact=True)
    return proof_latex.document(proof.method, claim, lower, upper, rest)
