"""Labels that hold mathematics. Every other text of a user's stays text."""

import re
from dataclasses import dataclass
from typing import Self, TypeAlias

from pepit_hinv.errors import InputError

#: A dollar sign that opens or closes a formula, as it has no backslash before it.
_DOLLAR = re.compile(r"(?<!\\)\$")


class Math(str):
    r"""A label whose parts between dollar signs are mathematics.

    Plots and LaTeX tables print an ordinary string letter for letter, whatever it holds. In a
    `Math` label, each ``$...$`` is typeset. The rest stays text, in which ``\$`` is a dollar sign.
    The terminal, CSV and JSON show the label as it was written.

    Give one to `Method.renamed`, or use it as a key of the dictionary that `compare`, `rates` or
    `plot_residuals` takes. Any operation on it, such as ``+``, gives an ordinary string. A formula
    goes into LaTeX unchanged, so do not make a `Math` of text that you do not trust.

    Parameters
    ----------
    text : str
        The label. For a plot, its formulas must be in the part of LaTeX that Matplotlib knows.

    Raises
    ------
    InputError
        If ``text`` is no string, or a formula in it is empty or is not closed.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> label = ph.plots.Math(r"KM, $\alpha = 1/2$")
    >>> table = ph.compare({label: "km:3"}, prove=False)
    >>> r"KM, $\alpha = 1/2$ & 3" in ph.export(table, "latex")
    True
    """

    __slots__ = ()

    def __new__(cls, text: str) -> Self:
        """Make the label, after checking that each of its formulas is closed."""
        if not isinstance(text, str):
            raise InputError(f"Math takes a string, not {type(text).__name__}.")
        pieces = _DOLLAR.split(text)
        formulas = pieces[1::2]
        if len(pieces) % 2 == 0 or not all(formula.strip() for formula in formulas):
            raise InputError(
                f"In the label {str(text)!r}, each formula must stand between two single dollar "
                r"signs. Write \$ for a dollar sign itself."
            )
        return super().__new__(cls, text)


@dataclass(frozen=True)
class Symbol:
    """A symbol of our own, as a terminal shows it and as LaTeX does."""

    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


N = Symbol("N", "$N$")
GAMMA = Symbol("γ", r"$\gamma$")
EPSILON = Symbol("ε", r"$\varepsilon$")
TAU = Symbol("τ", r"$\tau$")

#: A sentence as its pieces, so that names and symbols are still told apart when it is typeset.
Sentence: TypeAlias = list[str | Symbol]


def parts(label: Math) -> list[tuple[str, bool]]:
    """Return the pieces of a label in order, each with whether it is a formula."""
    found = []
    for index, piece in enumerate(_DOLLAR.split(label)):
        is_formula = index % 2 == 1
        found.append((piece if is_formula else piece.replace(r"\$", "$"), is_formula))
    return found


def as_label(name: object) -> str:
    """Return any object as a label: a `Math` as it is, and all else as an ordinary string."""
    return name if isinstance(name, Math) else str(name)


def extended(label: str, words: str) -> str:
    """Return the label with these words after it. It is a `Math` if the label is."""
    if isinstance(label, Math):
        return Math(label + words.replace("$", r"\$"))
    return label + words
