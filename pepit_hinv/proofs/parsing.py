"""The content of a proof file, which may be a stranger's, as a claim and its two bounds."""

from typing import Any

from pepit_hinv import limits, measures
from pepit_hinv.errors import InputError
from pepit_hinv.proofs.bounds import LowerBound, UpperBound, evaluations
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.proofs.proof import FORMAT, KEYS
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

#: What a file means where its version has no such key.
_IMPLIED = {"gamma": 1, "epsilon": 0, "measure": measures.RESIDUAL.name, "measure_weights": [1]}


def parse_proof(content: Any) -> tuple[Claim, LowerBound, UpperBound]:
    """Return the claim and the bounds in a file's JSON, or raise `InputError` if it is malformed.

    Only the shapes are checked here. Whether the bounds are true is the checker's business.
    """
    keys = _keys_of_its_version(content)
    content = content | {key: value for key, value in _IMPLIED.items() if key not in keys}
    claim = _claim(content)
    N = evaluations(claim)
    return claim, _lower(content, N), _upper(content, N)


def _keys_of_its_version(content: Any) -> set[str]:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not a proof file. `pepit-hinv prove --out FILE` writes one.")
    version = str(content.get("format_version"))
    if version not in map(str, KEYS):
        raise InputError(
            f"the proof's format_version is {version[:20]!r}, and this release reads 1 to "
            f"{max(KEYS)}. Upgrade pepit-hinv."
        )
    keys = KEYS[int(version)]
    # A note of one's own may stand in the file, but nothing that a reader could take for the claim.
    reserved = {key.lower() for key in KEYS[max(KEYS)]}
    for key in content.keys() - keys:
        if key == "measure" and content[key] == _IMPLIED[key]:
            continue
        if not key.isascii() or key.strip().lower() in reserved:
            raise InputError(f"version {version} of a proof has no key {key[:40]!a}.")
    return keys


def _claim(content: dict[str, Any]) -> Claim:
    rows = _list(content.get("H"), "H")
    limits.require_size(len(rows) + 1, limits.MAX_PROOF_N, "a proof")
    gamma = _rational(content.get("gamma"), "gamma")
    epsilon = _rational(content.get("epsilon"), "epsilon")
    if not 0 < gamma <= 1 or epsilon < 0:
        raise InputError("a class has 0 < gamma ≤ 1 and epsilon ≥ 0.")
    measure = measures.named(content.get("measure"))
    H = [_vector(row, f"row {k} of H", k, k) for k, row in enumerate(rows, 1)]
    return Claim(H, gamma, epsilon, measure.name)


def _lower(content: dict[str, Any], N: int) -> LowerBound:
    instance = content.get("instance")
    if not isinstance(instance, dict):
        instance = {}
    y0 = _vector(instance.get("y0"), "instance.y0", 1, 2 * N + 1)
    listed = _list(instance.get("residuals"), "instance.residuals", N, N)
    residuals = [_vector(residual, "a residual", len(y0), len(y0)) for residual in listed]
    return LowerBound(_rational(content.get("lower"), "lower"), y0, residuals)


def _upper(content: dict[str, Any], N: int) -> UpperBound:
    listed = _list(content.get("squares"), "squares", 0, N + 1)
    count = len(listed)
    weights = _vector(content.get("square_weights", [1] * count), "square_weights", count, count)
    multipliers = _list(content.get("multipliers"), "multipliers", 0, (N + 1) ** 2 - 1)
    squares = [_vector(square, "a square", N + 1, N + 1) for square in listed]
    return UpperBound(
        _rational(content.get("upper"), "upper"),
        [_multiplier(item, N) for item in multipliers],
        list(zip(weights, squares, strict=True)),
        _vector(content.get("measure_weights"), "measure_weights", 1, N),
    )


def _list(value: Any, what: str, least: int = 0, most: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} is missing, or is not a list.")
    if most is not None and not least <= len(value) <= most:
        allowed = least if least == most else f"{least} to {most}"
        raise InputError(f"{what} has {len(value)} entries, and must have {allowed}.")
    return value


def _rational(value: Any, what: str) -> Scalar:
    if value is None:
        raise InputError(f"{what} is missing.")
    try:
        # Not `coerce`, because a bound may be beyond the range of floats.
        return numbers.spelled(numbers.parse(str(value)))
    except InputError as error:
        raise type(error)(f"{what}: {error}.") from None


def _vector(value: Any, what: str, least: int, most: int) -> list[Scalar]:
    return [_rational(entry, what) for entry in _list(value, what, least, most)]


def _multiplier(item: Any, N: int) -> tuple[int, int, Scalar]:
    k, j, weight = _vector(item, "a multiplier", 3, 3)
    if k not in range(N + 1) or j not in range(N + 1):
        raise InputError(f"a multiplier joins the points {k} and {j}, which are not 0 to {N}.")
    return int(k), int(j), weight
