"""Reading a proof file, which may be a stranger's, and checking it."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.proofs.bounds import Claim, LowerBound, UpperBound
from pepit_hinv.proofs.proof import FORMAT, fraction
from pepit_hinv.reading import files
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

_KEYS = {"format", "format_version", "method", "N", "lower", "upper", "H"}
_KEYS |= {"multipliers", "squares", "instance"}
_KEYS_OF_A_CLASS = {"gamma", "epsilon", "square_weights"}


@dataclass(frozen=True)
class Check:
    """The outcome of `check`, and the claim. An invalid proof has a reason, and no bounds."""

    valid: bool
    lower: Fraction | None = None
    upper: Fraction | None = None
    reason: str | None = None
    H: list[list[Fraction]] = field(default_factory=list, repr=False)
    gamma: Fraction = Fraction(1)
    epsilon: Fraction = Fraction(0)

    @property
    def N(self) -> int:
        return len(self.H) + 1

    def __bool__(self) -> bool:
        return self.valid


def check(path: files.PathLike) -> Check:
    """Verify a proof file in rational arithmetic. It is about its H: the name proves nothing."""
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError("check takes the path of a proof file. Write one with proof.save(path).")
    with files.about(path):
        content = files.parse_json(files.decode(files.read_bytes(path)))
        claim = _claim(content)
        lower, upper = _lower(content, claim.N), _upper(content, claim.N)
        fault: str | None = f"N is {str(content.get('N'))[:20]!r}, but H has {claim.N - 1} rows"
        if str(content.get("N", claim.N)) == str(claim.N):
            lower.budget(claim)  # so that too much work is refused before any is done
            fault = upper.fault(claim) or lower.fault(claim)
    rows = [[fraction(h) for h in row] for row in claim.H]
    about = rows, fraction(claim.gamma), fraction(claim.epsilon)
    if fault:
        return Check(False, None, None, fault, *about)
    return Check(True, fraction(lower.value), fraction(upper.value), None, *about)


def _claim(content: Any) -> Claim:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not a proof file. `pepit-hinv prove --out FILE` writes one.")
    version = str(content.get("format_version"))
    if version not in ("1", "2"):
        raise InputError(
            f"the proof's format_version is {version[:20]!r}, and this release reads 1 and 2. "
            "Upgrade pepit-hinv."
        )
    known = _KEYS if version == "1" else _KEYS | _KEYS_OF_A_CLASS
    # A note of one's own may stand in the file, but nothing that a reader could take for the claim.
    lookalikes = {key.lower() for key in _KEYS | _KEYS_OF_A_CLASS}
    for key in content.keys() - known:
        if not key.isascii() or key.strip().lower() in lookalikes:
            raise InputError(f"version {version} of a proof has no key {key[:40]!a}.")
    rows = _list(content.get("H"), "H")
    limits.require_size(len(rows) + 1, limits.MAX_PROOF_N, "a proof")
    given = content if version == "2" else {"gamma": 1, "epsilon": 0}
    gamma, epsilon = (_rational(given.get(key), key) for key in ("gamma", "epsilon"))
    if not 0 < gamma <= 1 or epsilon < 0:
        raise InputError("a class has 0 < gamma ≤ 1 and epsilon ≥ 0.")
    H = [_vector(row, f"row {k} of H", range(k, k + 1)) for k, row in enumerate(rows, 1)]
    return Claim(H, gamma, epsilon)


def _lower(content: dict[str, Any], N: int) -> LowerBound:
    instance = content["instance"] if isinstance(content.get("instance"), dict) else {}
    y0 = _vector(instance.get("y0"), "instance.y0", range(1, 2 * N + 2))
    residuals = _list(instance.get("residuals"), "instance.residuals", range(N, N + 1))
    return LowerBound(
        _rational(content.get("lower"), "lower"),
        y0,
        [_vector(r, "a residual", range(len(y0), len(y0) + 1)) for r in residuals],
    )


def _upper(content: dict[str, Any], N: int) -> UpperBound:
    squares = _list(content.get("squares"), "squares", range(N + 2))
    count, given = len(squares), content.get("square_weights", [1] * len(squares))
    weights = _vector(given, "square_weights", range(count, count + 1))
    multipliers = _list(content.get("multipliers"), "multipliers", range((N + 1) ** 2))
    vectors = [_vector(square, "a square", range(N + 1, N + 2)) for square in squares]
    return UpperBound(
        _rational(content.get("upper"), "upper"),
        [_multiplier(item, N) for item in multipliers],
        list(zip(weights, vectors, strict=True)),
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
