"""A plain factor above, before, after or below a matrix. Any other formula there is refused."""

import re

from pepit_hinv.errors import InputError
from pepit_hinv.reading import spellings, titles
from pepit_hinv.reading.cells import Lines
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

#: The characters of the code around a matrix, and so of a factor, which multiplies every entry.
MAX_FACTOR_CHARACTERS = 200

_ONE = numbers.ratio(1, 1, exact=True)
_PROMPT = r"(?:>>>? |julia> |(?:In|Out) ?\[[0-9]+\](?://\w+)?(?::=|[:=]) ?|const )?"
_NAMES = r"(?:(?!NH\b)[^\W\d][\w.]*(?: ?\([0-9:,N ]*\))? ?(?::?=|<-) ?)*"
_TIMES = r"(?:\.?\*|[×·⋅]|x(?![a-z])|times)"
#: Calls that leave a lower triangular matrix as it is, unlike `inv` or `cumsum`.
_CALL = (
    r"(?:\w+\.)*(?:(?:as\w*|cs[cr]_)?(?:array|matrix)|Array|\w*(?:Matrix|[tT]ensor)|(?:as)?mat"
    r"|[cC]onstant|Variable|DataFrame|v?stack|atleast_2d|Method|get_method|verify|print|list"
    r"|tuple|float[0-9]*|rational|sym|vpa|double|single|sparse|full|tril|LowerTriangular)"
    r"(?:\{[\w{}, ]*\})?\( ?"
)
_ELEMENT_TYPE = r"(?:Rational(?:\{\w+\})?|(?:Big)?(?:Float|Int)[0-9]*|Any|Real|MatrixForm\[)"
_BEFORE = re.compile(
    rf"{_PROMPT}(?P<names>{_NAMES})(?P<factor>.*?) ?(?P<times>{_TIMES})? ?(?:\.\.\. ?)?"
    rf"(?P<calls>(?:{_CALL})*{_ELEMENT_TYPE}?)"
)
_CLOSERS = r"(?:[ );]|,? ?(?:dtype ?= ?)?(?:\w+\.)?(?:float|int|object)\w*|, ?dtype=[\w.]+)*+"
_AFTER = re.compile(
    rf"{_CLOSERS}(?:(?:(?P<times>{_TIMES})|//|\.?/|÷) ?(?P<factor>(?:[^;()]|\([^()]*\))*?))??"
    rf"{_CLOSERS}(?:// ?MatrixForm)?[.,;]?"
)


def _code(text: str) -> str:
    """One line of code with single spaces, or a mark that matches nothing if it is too long."""
    code = " ".join(text.split())
    return spellings.without_calls(code) if len(code) <= MAX_FACTOR_CHARACTERS else "?"


def _value(text: str) -> Scalar | None:
    try:
        return spellings.parse(text) or None
    except InputError:
        return None


def leading(text: str, attached: bool = True) -> Scalar | None:
    """The factor in "H = 1/6 * array(", 1 if it has none, or None if it is no such text.

    A number that is not `attached` to the matrix, but on a line of its own, needs its ×.
    """
    match = _BEFORE.fullmatch(_code(text))
    if not match or not (attached or (match["times"] and not match["calls"])):
        return None
    factor = match["factor"]
    setting = re.fullmatch(rf"{titles.PARAMETER} ?= ?", match["names"]) and factor.strip("+-")
    if setting and not (attached and match["times"]):
        return None  # N = 8, with the matrix next to it
    if match["times"]:
        return _value(factor)
    if not factor:
        return _ONE
    if factor in "+-":
        return _value(factor + "1") if match["names"] else None
    # A bare whole number may as well number the equation.
    return _value(factor) if match["names"] or re.search(r"[/^]", factor) else None


def trailing(text: str) -> Scalar | None:
    """The factor in ") / 6;", 1 if it has none, or None if it is no such text."""
    match = _AFTER.fullmatch(_code(text))
    if not match or match["factor"] is None:
        return _ONE if match else None
    value = _value(match["factor"])
    if value is None or match["times"]:
        return value
    # H / 1/6 divides by 6 in a program, and by 1/6 in a person's mind.
    whole = re.fullmatch(r"\(.*\)|[^/*×·x]*", match["factor"])
    return spellings.product(_ONE, value, power=-1) if whole else None


def above(lines: Lines) -> Scalar:
    """The factor on the last of the lines above a matrix, or 1. The others must be mere titles."""
    factor = leading(lines[-1][1].strip(' \t,;"'), attached=False) if lines else None
    titles.check_titles(lines if factor is None else lines[:-1])
    return _ONE if factor is None else factor


def around(before: tuple[int, str], after: tuple[int, str]) -> Scalar:
    """The product of the factors that are written just before and just after a matrix."""
    first, last = leading(before[1]), trailing(after[1])
    if first is None:
        titles.refuse(*before, "stands before the matrix, and is no plain factor")
    if last is None:
        titles.refuse(*after, "follows the matrix, which must end with its bracket or a factor")
    return spellings.product(first, last)


def applied(rows: list[list[Scalar]], *factors: Scalar) -> list[list[Scalar]]:
    for factor in factors:
        if factor != 1:
            try:
                rows = [[spellings.product(h, factor) for h in row] for row in rows]
            except InputError as error:
                raise InputError(f"with the factor, {error}.") from None
    return rows
