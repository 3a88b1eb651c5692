"""The bounds in a study's table: those proved of one method, and those that hold for all."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method, with_notes
from pepit_hinv.pep.doubt import Advice, Doubt
from pepit_hinv.proofs.prove import TARGET_WIDTH, prove_question
from pepit_hinv.question import Question


@dataclass(frozen=True)
class Bounds:
    """The bounds of a proof, or None. The note says why they are wide or missing."""

    lower: Fraction | None = None
    upper: Fraction | None = None
    note: str | None = None

    @property
    def sdp_value(self) -> float | None:
        """The worst case, if the bounds are so near that their SDP need not be solved again.

        Bounds that are equal come from the closed form, and the SDP is still to check those.
        """
        if self.lower is None or self.upper is None:
            return None
        if not 0 < self.upper - self.lower <= Fraction(TARGET_WIDTH) * self.lower:
            return None
        return float((self.lower + self.upper) / 2)


#: The bounds of a study that seeks no proofs.
UNSOUGHT = Bounds()


def proved_bounds(method: Method, question: Question) -> Bounds:
    """Return the proved bounds. A method that the prover refuses keeps its place in a table."""
    try:
        proof = prove_question(without_notes(method), question)
    except InputError as error:
        return refusal(error)
    return Bounds(proof.lower, proof.upper, proof.note)


def refusal(error: InputError) -> Bounds:
    """Return missing bounds, whose note gives the error."""
    return Bounds(note=f"No bounds are proved. {error}")


def without_notes(method: Method) -> Method:
    """Return the method without its notes, which every proof and verdict of a row would repeat."""
    return with_notes(method, []) if method.notes else method


def beaten(upper: Fraction | None, lowers: Mapping[str, Fraction | None]) -> list[str]:
    """Return the names of the methods that one with this upper bound is proved better than."""
    if upper is None:
        return []
    return [name for name, lower in lowers.items() if lower is not None and upper < lower]


def optimal_rate(N: int, question: Question) -> float:
    """Return τ, the least worst case of any method at the question's γ and measure, and ε = 0."""
    return float(question.measure.optimal_rate(N, question.gamma))


def least(N: int, question: Question) -> float | None:
    """Return the least worst case of any method, which at ε = 0 is `optimal_rate` to the digit."""
    return optimal_rate(N, question) if question.epsilon == 0 else question.least(N)


def remaining(doubt: Doubt, bounds: Bounds) -> Doubt:
    """Return the doubt about an SDP, without the advice to prove if a proof has been sought."""
    return doubt if bounds == UNSOUGHT else doubt.without(Advice.PROVE)


def inconclusive_note(reason: object, bounds: Bounds) -> str:
    """Return why the SDP is inconclusive, as sentences for a row that has these bounds."""
    if bounds.upper is None:
        return f"{reason}."
    return f"{reason}. The proved bounds hold all the same."


def joined(notes: Iterable[str | None]) -> str | None:
    """Return the notes that there are as one, or None."""
    return " ".join(note for note in notes if note) or None
