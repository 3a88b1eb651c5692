"""A proof, its file, and the check of such a file."""

import json
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, cast

from pepit_hinv import limits
from pepit_hinv.display import latex, writing
from pepit_hinv.errors import InputError
from pepit_hinv.proofs import checker
from pepit_hinv.reading import files
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

FORMAT = "pepit-hinv proof"
FORMAT_VERSION = 1


class LowerBound(NamedTuple):
    """An instance: the vector y_0 and the N residuals y_k − T y_k, with y⋆ = 0."""

    value: Scalar
    y0: list[Scalar]
    residuals: list[list[Scalar]]

    def fault(self, H: list[list[Scalar]]) -> str | None:
        return checker.lower_bound_fault(H, self.y0, self.residuals, self.value)


class UpperBound(NamedTuple):
    """Weights (k, j, w) on the inequalities, j = 0 being y⋆, and the squares that are left."""

    value: Scalar
    multipliers: list[tuple[int, int, Scalar]]
    squares: list[list[Scalar]]

    def fault(self, H: list[list[Scalar]]) -> str | None:
        return checker.upper_bound_fault(H, self.multipliers, self.squares, self.value)


def _fraction(value: Scalar) -> Fraction:
    return cast(Fraction, numbers.public(value))


def _texts(values: list[Any]) -> list[Any]:
    return [
        _texts(value) if isinstance(value, list) else numbers.to_text(value) for value in values
    ]


@dataclass(frozen=True, repr=False)
class Proof:
    """lower ≤ worst case ≤ upper, accepted by the checker. `note` says why, if it is wide."""

    method: str
    _H: list[list[Scalar]]
    _lower: LowerBound
    _upper: UpperBound
    note: str | None = None

    @property
    def N(self) -> int:
        return len(self._H) + 1

    @property
    def lower(self) -> Fraction:
        return _fraction(self._lower.value)

    @property
    def upper(self) -> Fraction:
        return _fraction(self._upper.value)

    def to_dict(self) -> dict[str, Any]:
        """The content of the proof's file."""
        return {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            **summary(self),
            "H": _texts(self._H),
            "multipliers": [[k, j, numbers.to_text(w)] for k, j, w in self._upper.multipliers],
            "squares": _texts(self._upper.squares),
            "instance": {"y0": _texts(self._lower.y0), "residuals": _texts(self._lower.residuals)},
        }

    def save(self, path: files.PathLike) -> None:
        """Write the self-contained JSON file that `check` reads."""
        writing.write_text(path, file_text(self))

    def __repr__(self) -> str:
        return "<Proof for {method}: {lower} ≤ worst case ≤ {upper}>".format(**summary(self))


def summary(proof: Proof) -> dict[str, Any]:
    lower, upper = _texts([proof._lower.value, proof._upper.value])
    return {"method": proof.method, "N": proof.N, "lower": lower, "upper": upper}


def file_text(proof: Proof) -> str:
    lines = (f"  {json.dumps(key)}: {json.dumps(v)}" for key, v in proof.to_dict().items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def optimal_latex(proof: Proof) -> str:
    return latex.optimal_proof(proof.method, proof._H, proof._upper.multipliers)


@dataclass(frozen=True)
class Check:
    """The outcome of `check`. An invalid proof has a reason, and no bounds."""

    valid: bool
    lower: Fraction | None = None
    upper: Fraction | None = None
    reason: str | None = None
    H: list[list[Fraction]] = field(default_factory=list, repr=False)

    def __bool__(self) -> bool:
        return self.valid


def check(path: files.PathLike) -> Check:
    """Verify a proof file in rational arithmetic. It is about its H: the name proves nothing."""
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError("check takes the path of a proof file. Write one with proof.save(path).")
    with files.about(path):
        content = files.parse_json(files.decode(files.read_bytes(path)))
        H, lower, upper = _parsed(content)
    rows = [[_fraction(h) for h in row] for row in H]
    if str(content.get("N", len(H) + 1)) != str(len(H) + 1):
        return Check(False, reason=f"N is {content['N']}, but H has {len(H)} rows", H=rows)
    if fault := upper.fault(H) or lower.fault(H):
        return Check(False, reason=fault, H=rows)
    return Check(True, _fraction(lower.value), _fraction(upper.value), H=rows)


def _parsed(content: Any) -> tuple[list[list[Scalar]], LowerBound, UpperBound]:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not a proof file. `pepit-hinv prove --out FILE` writes one.")
    if str(content.get("format_version")) != str(FORMAT_VERSION):
        raise InputError(
            f"the proof's format_version is {content.get('format_version')}, and this release "
            f"reads {FORMAT_VERSION}. Upgrade pepit-hinv."
        )
    rows = _list(content.get("H"), "H")
    N = len(rows) + 1
    limits.require_size(N, limits.MAX_PROOF_N, "a proof")
    instance = content["instance"] if isinstance(content.get("instance"), dict) else {}
    y0 = _vector(instance.get("y0"), "instance.y0", range(1, 2 * N + 2))
    residuals = _list(instance.get("residuals"), "instance.residuals", range(N, N + 1))
    squares = _list(content.get("squares"), "squares", range(N + 2))
    weights = _list(content.get("multipliers"), "multipliers", range((N + 1) ** 2))
    return (
        [_vector(row, f"row {k} of H", range(k, k + 1)) for k, row in enumerate(rows, 1)],
        LowerBound(
            _rational(content.get("lower"), "lower"),
            y0,
            [_vector(r, "a residual", range(len(y0), len(y0) + 1)) for r in residuals],
        ),
        UpperBound(
            _rational(content.get("upper"), "upper"),
            [_multiplier(item, N) for item in weights],
            [_vector(square, "a square", range(N + 1, N + 2)) for square in squares],
        ),
    )


def _list(value: Any, what: str, lengths: range | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} is missing, or is not a list.")
    if lengths is not None and len(value) not in lengths:
        due = f"{lengths[0]} to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
        raise InputError(f"{what} has {len(value)} entries, and must have {due}.")
    return value


def _rational(value: Any, what: str) -> Scalar:
    if value is None:
        raise InputError(f"{what} is missing.")
    try:
        # Not `coerce`, because a bound may be beyond the range of floats.
        return numbers.spelled(numbers.parse(str(value)))
    except InputError as error:
        raise type(error)(f"{what}: {error}.") from None


def _vector(value: Any, what: str, lengths: range) -> list[Scalar]:
    return [_rational(entry, what) for entry in _list(value, what, lengths)]


def _multiplier(item: Any, N: int) -> tuple[int, int, Scalar]:
    k, j, weight = _vector(item, "a multiplier", range(3, 4))
    if k not in range(N + 1) or j not in range(N + 1):
        raise InputError(f"a multiplier joins the points {k} and {j}, which are not 0 to {N}.")
    return int(k), int(j), weight
