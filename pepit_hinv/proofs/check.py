"""Checking a proof file."""

from dataclasses import dataclass, field
from fractions import Fraction

from pepit_hinv import measures
from pepit_hinv.errors import InputError
from pepit_hinv.proofs.bounds import evaluations
from pepit_hinv.proofs.parsing import parse_proof
from pepit_hinv.proofs.proof import bounds_text, fraction
from pepit_hinv.question import Question
from pepit_hinv.reading import files


@dataclass(frozen=True, repr=False)
class Check:
    """Whether a proof file is valid, and what it claims. It is true exactly if the proof is valid.

    `check` makes one.

    Attributes
    ----------
    valid : bool
        Whether the checker accepted both bounds.
    lower : Fraction or None
        The lower bound on the worst case, if the proof is valid.
    upper : Fraction or None
        The upper bound on the worst case, if the proof is valid.
    reason : str or None
        What is wrong, if the proof is not valid.
    H : list of list of Fraction
        The rows of the method that the proof is about.
    gamma : Fraction
        The contraction factor γ of the class.
    epsilon : Fraction
        The violation ε of the class.
    measure : str
        What is bounded: "residual", "distance" or "best".

    Examples
    --------
    >>> import pepit_hinv as ph, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ph.prove("ohm:2").save(f"{folder}/proof.json")
    ...     found = ph.check(f"{folder}/proof.json")
    >>> bool(found), found.H
    (True, [[Fraction(1, 2)]])
    """

    valid: bool
    lower: Fraction | None = None
    upper: Fraction | None = None
    reason: str | None = None
    H: list[list[Fraction]] = field(default_factory=list)
    gamma: Fraction = Fraction(1)
    epsilon: Fraction = Fraction(0)
    measure: str = measures.RESIDUAL.name

    @property
    def N(self) -> int:
        """The method's number of evaluations."""
        return len(self.H) + 1

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        question = Question(self.gamma, self.epsilon, measures.named(self.measure))
        if self.lower is None or self.upper is None:
            return f"<Check at N={self.N}, {question}: invalid, as {self.reason}>"
        return f"<Check at N={self.N}, {question}: valid, {bounds_text(self.lower, self.upper)}>"


def check(path: files.PathLike) -> Check:
    """Check a proof file in rational arithmetic, with no solver.

    A proof is about the H, the class and the measure in its file. The name there proves nothing.

    Parameters
    ----------
    path : str or path
        A file from `Proof.save`, or from ``pepit-hinv prove --out``.

    Returns
    -------
    Check
        Whether the proof is valid, and its claim.

    Raises
    ------
    InputError
        If the file cannot be read, or is not a well-formed proof.
    TooLargeError
        If checking it would take too long.

    Examples
    --------
    >>> import pepit_hinv as ph, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ph.prove("ohm:3").save(f"{folder}/proof.json")
    ...     ph.check(f"{folder}/proof.json")
    <Check at N=3, gamma=1, epsilon=0: valid, 4/9 ≤ worst case ≤ 4/9>
    """
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError("check takes the path of a proof file. Write one with proof.save(path).")
    with files.about(path):
        content = files.parse_json(files.decode(files.read_bytes(path)))
        claim, lower, upper = parse_proof(content)
        N = evaluations(claim)
        stated_N = str(content.get("N", N))
        fault: str | None
        if stated_N != str(N):
            fault = f"N is {stated_N[:20]!r}, but H has {N - 1} rows"
        else:
            lower.budget(claim)  # so that too much work is refused before any is done
            fault = upper.fault(claim) or lower.fault(claim)
    return Check(
        valid=fault is None,
        lower=None if fault else fraction(lower.value),
        upper=None if fault else fraction(upper.value),
        reason=fault,
        H=[[fraction(h) for h in row] for row in claim.H],
        gamma=fraction(claim.gamma),
        epsilon=fraction(claim.epsilon),
        measure=claim.measure,
    )
