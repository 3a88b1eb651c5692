"""The proved bounds in a study's table, and the ranking that follows from them."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.proofs.prove import prove

#: The solver's advice, and what is left of it once `prove` has run.
_ADVICE = {
    "; `prove` works from the exact steps": "",
    ", another solver, or `prove`": " or another solver",
}


class Bounds(NamedTuple):
    """The bounds of a proof, or None. The note says why they are wide or missing."""

    lower: Fraction | None = None
    upper: Fraction | None = None
    note: str | None = None


UNSOUGHT = Bounds()


def proved_bounds(method: Method, epsilon: Fraction) -> Bounds:
    """A method that the prover refuses keeps its place in a table."""
    try:
        proof = prove(method, epsilon=epsilon)
    except InputError as error:
        return refusal(error)
    return Bounds(proof.lower, proof.upper, proof.note)


def refusal(error: InputError) -> Bounds:
    return Bounds(note=f"No bounds are proved. {error}")


def beaten(upper: Fraction | None, lowers: Mapping[str, Fraction | None]) -> list[str]:
    """The methods that one with this upper bound is proved better than."""
    if upper is None:
        return []
    return [name for name, lower in lowers.items() if lower is not None and upper < lower]


def doubt_note(doubt: str, bounds: Bounds) -> str:
    """Why the SDP is inconclusive, for a row that has these bounds."""
    if bounds != UNSOUGHT:
        for advice, rest in _ADVICE.items():
            doubt = doubt.replace(advice, rest)
    return f"{doubt}." + " The proved bounds hold all the same." * (bounds.upper is not None)
