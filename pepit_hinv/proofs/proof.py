"""A proof, and the file that it is saved as. docs/formats.md describes that."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from pepit_hinv import measures
from pepit_hinv.display import brief, proof_latex, writing
from pepit_hinv.proofs.bounds import LowerBound, UpperBound, evaluations
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.question import Question
from pepit_hinv.reading import files
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

FORMAT = "pepit-hinv proof"

_FIRST_KEYS = {"format", "format_version", "method", "N", "lower", "upper", "H"}
_FIRST_KEYS |= {"multipliers", "squares", "instance"}
_CLASS_KEYS = {"gamma", "epsilon", "square_weights"}
_MEASURE_KEYS = {"measure", "measure_weights"}
#: The keys of each version of the file.
KEYS = {
    1: _FIRST_KEYS,
    2: _FIRST_KEYS | _CLASS_KEYS,
    3: _FIRST_KEYS | _CLASS_KEYS | _MEASURE_KEYS,
}

#: A bound whose fraction has more characters than this is printed as a decimal.
_SHORT_FRACTION = 16


def fraction(value: Scalar) -> Fraction:
    """Return a rational as the `Fraction` that users see."""
    return cast(Fraction, numbers.public(value))


def question_of(claim: Claim) -> Question:
    """Return what the claim asks of its method."""
    return Question(fraction(claim.gamma), fraction(claim.epsilon), measures.named(claim.measure))


@dataclass(frozen=True, repr=False)
class Proof:
    """Two rational bounds on a method's worst case, which the checker has accepted.

    `prove` makes one.

    Attributes
    ----------
    method : str
        The method's name. It is only a label: the proof is about the method's H.
    note : str or None
        Why the bounds are far apart, if they are. For a method that is not optimal, it also
        repeats the method's notes.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> proof = ph.prove("ohm:3")
    >>> proof.lower, proof.upper, proof.measure
    (Fraction(4, 9), Fraction(4, 9), 'residual')
    """

    method: str
    _claim: Claim
    _lower: LowerBound
    _upper: UpperBound
    note: str | None = None

    @property
    def N(self) -> int:
        """The method's number of evaluations."""
        return evaluations(self._claim)

    @property
    def gamma(self) -> Fraction:
        """The contraction factor γ of the class."""
        return fraction(self._claim.gamma)

    @property
    def epsilon(self) -> Fraction:
        """The violation ε of the class."""
        return fraction(self._claim.epsilon)

    @property
    def measure(self) -> str:
        """What is bounded, which is "residual", "distance" or "best"."""
        return self._claim.measure

    @property
    def lower(self) -> Fraction:
        """A value that the method reaches on some operator of the class."""
        return fraction(self._lower.value)

    @property
    def upper(self) -> Fraction:
        """A value that the method exceeds on no operator of the class."""
        return fraction(self._upper.value)

    def to_dict(self) -> dict[str, Any]:
        """Return the content of the proof's file.

        Returns
        -------
        dict
            The claim and both sides of its proof, with every rational as a string.

        Examples
        --------
        >>> import pepit_hinv as ph
        >>> ph.prove("ohm:2").to_dict()["multipliers"]
        [[2, 1, '1'], [2, 0, '1']]
        """
        lower, upper = self._lower, self._upper
        version = _least_version(question_of(self._claim))
        content = {
            "format": FORMAT,
            "format_version": version,
            **summary(self),
            "H": [_texts(row) for row in self._claim.H],
            "multipliers": [[k, j, numbers.to_text(w)] for k, j, w in upper.multipliers],
            "measure_weights": _texts(upper.measure_weights),
            "squares": [_texts(square) for _, square in upper.squares],
            "square_weights": _texts([weight for weight, _ in upper.squares]),
            "instance": {"y0": _texts(lower.y0), "residuals": list(map(_texts, lower.residuals))},
        }
        return {key: value for key, value in content.items() if key in KEYS[version]}

    def save(self, path: files.PathLike) -> None:
        """Write the self-contained JSON file that `check` reads.

        Parameters
        ----------
        path : str or path
            The file to write.

        Raises
        ------
        InputError
            If the file cannot be written. A file that was there is then left as it was.

        Examples
        --------
        >>> import pepit_hinv as ph, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     ph.prove("ohm:3").save(f"{folder}/proof.json")
        ...     ph.check(f"{folder}/proof.json").upper
        Fraction(4, 9)
        """
        writing.write_text(path, file_text(self))

    def __repr__(self) -> str:
        bounds = bounds_text(self.lower, self.upper)
        return f"<Proof for {self.method} at {question_of(self._claim)}: {bounds}>"


def _least_version(question: Question) -> int:
    """An older release can then read what it understands, and must refuse all else."""
    if question.measure != measures.RESIDUAL:
        return 3
    return 1 if question.is_nonexpansive else 2


def _texts(values: Sequence[Scalar]) -> list[str]:
    return [numbers.to_text(value) for value in values]


def bounds_text(lower: Fraction, upper: Fraction) -> str:
    """Return both bounds as short text. Long fractions become decimals, rounded outwards."""
    texts = _texts([lower, upper])
    if max(map(len, texts)) > _SHORT_FRACTION:
        texts = [brief.bound(lower, False, 12), brief.bound(upper, True, 12)]
    return " ≤ worst case ≤ ".join(texts)


def summary(proof: Proof) -> dict[str, Any]:
    """Return the claim and the bounds, as `prove --json` prints them."""
    keys = ("lower", "upper", "gamma", "epsilon")
    exact = {key: numbers.to_text(getattr(proof, key)) for key in keys}
    return {"method": proof.method, "N": proof.N, **exact, "measure": proof.measure}


def file_text(proof: Proof) -> str:
    """Return the proof's file, with a line for each key."""
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in proof.to_dict().items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def latex_text(proof: Proof) -> str:
    """Return the proof as LaTeX for a referee."""
    remainder = proof._upper.remainder(proof._claim)
    return proof_latex.document(proof.method, proof._claim, proof._lower, proof._upper, remainder)
