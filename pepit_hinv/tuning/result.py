"""`Tuning`: what `tune` found."""

from dataclasses import dataclass
from typing import Any

from pepit_hinv.display import brief
from pepit_hinv.measures import named
from pepit_hinv.methods.method import Method
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.question import Question

#: A worst case that is this close to the least of any method, relatively, meets it.
MEETS_LEAST = 1e-6


@dataclass(frozen=True, repr=False)
class Tuning:
    """The best parameters that ``tune`` found, with a proof of their worst case.

    Attributes
    ----------
    parameters : dict
        Short decimals, as floats under the names and in the shapes of the start. If nothing better
        was found, they are the start as it was given.
    method : Method
        The family's method at exactly those parameters, in the class that it was tuned for.
    worst_case : float
        The upper bound of ``proof``. It is never above ``start``.
    start : float
        The worst case at the start.
    least : float or None
        The least worst case of any method with as many evaluations, or None where it is not known.
    proof : Proof
        Rational bounds on the worst case of ``method``. It also holds the class and the measure.
    solves : int
        The SDPs that were attempted, apart from the proof's own.
    converged : bool
        Whether the search ended by itself, at ``least`` or at what looks like a local minimum.
    note : str
        Why the search ended, and what that says of the minimum, in a sentence or two.
    history : tuple
        The worst case that each solve found, in order, with None for one that failed.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> found = ph.tune(ph.mann, {"steps": [0.3]})
    >>> found.parameters, found.worst_case, found.is_global
    ({'steps': [0.5]}, 1.0, True)
    """

    parameters: dict[str, Any]
    method: Method
    worst_case: float
    start: float
    least: float | None
    proof: Proof
    solves: int
    converged: bool
    note: str
    history: tuple[float | None, ...]

    @property
    def is_global(self) -> bool:
        """Whether the worst case is within 1e-6 of ``least``, so that no method is better."""
        return meets(self.worst_case, self.least)

    def __repr__(self) -> str:
        question = Question(self.proof.gamma, self.proof.epsilon, named(self.proof.measure))
        if self.is_global:
            kind = "the least of any method"
        elif self.converged:
            kind = "a local minimum"
        else:
            kind = "not converged"
        return (
            f"<Tuning of {brief.name(self.method.name)} at {question}: "
            f"worst case {self.worst_case:.7g} from {self.start:.7g}, {kind}>"
        )


def meets(value: float, least: float | None, tolerance: float = MEETS_LEAST) -> bool:
    """Return whether the least worst case is known, and the value is within tolerance of it."""
    return least is not None and value <= least * (1 + tolerance)
