"""What the commands `prove`, `check` and `worst-case` share: how a claim is printed."""

from pepit_hinv import measures
from pepit_hinv.proofs.check import Check
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.studies.instance import WorstCase
from pepit_hinv.theory import numbers


def claim_text(result: Proof | Check | WorstCase) -> str:
    """Return the N, the class and the measure that the result is about. Nothing is rounded."""
    gamma, epsilon = (numbers.to_text(x).removesuffix(".0") for x in (result.gamma, result.epsilon))
    return f"N={result.N}, γ={gamma}, ε={epsilon}, {measures.named(result.measure).words}"
