"""A plain factor above, before, after or below a matrix. Any other formula there is refused."""

import re

from pepit_hinv.reading import spellings, titles
from pepit_hinv.reading.grid import Triangle
from pepit_hinv.reading.source import PADDING, Lines
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

#: The code on either side of a matrix. This bounds a factor, which multiplies every entry.
MAX_CODE_CHARACTERS = 200

_ARRAY_TYPE = r"(?:as\w*|cs[cr]_|nd)?(?:array|matrix)|\w*(?:Array|Matrix|[tT]ensor)|(?:as)?mat"
_HOLDER = r"[cC]onstant|Variable|Parameter|DataFrame|Method|LowerTriangular|list|tuple"
_CONVERSION = r"real|float[0-9]*|rational|rats|sym|vpa|double|single|sparse|full|(?:deep)?copy"
_HARMLESS = r"v?stack|atleast_2d|squeeze|tril|get_method|verify|print|disp"
#: The start of a call that leaves a lower triangular matrix as it is, unlike `inv` or `cumsum`.
CALL = rf"(?:\w+\.)*(?:{_ARRAY_TYPE}|{_HOLDER}|{_CONVERSION}|{_HARMLESS})(?:\{{[\w{{}}, ]*\}})?\( ?"
_ONE = numbers.ratio(1, 1, exact=True)
# As ">>> ", "julia> " and "Out[3]= ".
_PROMPT = r"(?:>>>? |julia> |(?:In|Out) ?\[[0-9]+\](?://\w+)?(?::=|[:=]) ?|const )?"
# Assignments, such as "H(1:3, :) = A <- ". NH is a product, and no name.
_NAMES = r"(?:(?!NH\b)[^\W\d][\w.]*(?: ?\([0-9:,N ]*\))? ?(?::?=|<-) ?)*"
_TIMES = r"(?:\.?\*|[×·⋅]|x(?![a-z])|times)"
_ELEMENT_TYPE = r"(?:Rational(?:\{\w+\})?|(?:Big)?(?:Float|Int)[0-9]*|Any|Real|MatrixForm\[)"
# As "H = 1/6 * np.array(", in which each part may be absent.
_BEFORE = re.compile(
    rf"{_PROMPT}(?P<names>{_NAMES})(?P<factor>.*?) ?(?P<times>{_TIMES})? ?(?:\.\.\. ?)?"
    rf"(?P<calls>(?:{CALL})*{_ELEMENT_TYPE}?)"
)
# The end of a call, such as ", float);".
_CLOSERS = r"(?:[ ),;]|(?:\w+\.)?(?:float|int|object)\w*)*+"
# A sign of multiplication or division, and then as little as will do, in balanced parentheses.
_OPERATION = rf"(?:(?P<times>{_TIMES})|//|\.?/|÷) ?(?P<factor>(?:[^;()]|\([^()]*\))*?)"
_AFTER = re.compile(rf"{_CLOSERS}(?:{_OPERATION})??{_CLOSERS}(?:// ?MatrixForm)?[.,;]?")
# In "N = 8" the number is a parameter's value, even with the matrix next to it.
_GREEK = r"[α-ω]|alpha|beta|gamma|delta|(?:th)?eta|lambda|mu|rho|sigma|tau|eps\w*"
_PARAMETER = re.compile(rf"(?:[NnKkLRpTtj]|{_GREEK}|lr|step(?:_?size)?|period|rate|tol|seed) ?= ?")


def leading(text: str) -> Scalar | None:
    """Return the factor in `text` such as "H = 1/6 * array(": 1 for none, None for other text."""
    match = _parsed(_BEFORE, text)
    if not match:
        return None
    names, factor = match["names"], match["factor"]
    if match["times"]:
        return spellings.nonzero(factor)
    if not factor:
        return _ONE
    if factor in ("+", "-"):
        return spellings.nonzero(f"{factor}1") if names else None
    # A bare whole number may as well number the equation.
    if _PARAMETER.fullmatch(names) or not (names or re.search(r"[/^]", factor)):
        return None
    return spellings.nonzero(factor)


def alone(line: str) -> Scalar | None:
    """Return the factor on a `line` of its own, such as "H = 1/6 x", or None. It needs its ×."""
    match = _parsed(_BEFORE, line.strip(PADDING))
    if not match or not match["times"] or match["calls"] or _PARAMETER.fullmatch(match["names"]):
        return None
    return spellings.nonzero(match["factor"])


def trailing(text: str) -> Scalar | None:
    """Return the factor in `text` such as ") / 6;": 1 for none, None for other text."""
    match = _parsed(_AFTER, text)
    if not match:
        return None
    if match["factor"] is None:
        return _ONE
    value = spellings.nonzero(match["factor"])
    if value is None or match["times"]:
        return value
    # H / 1/6 divides by 6 in a program, and by 1/6 in a person's mind.
    is_one_term = re.fullmatch(r"\(.*\)|[^/*×·x]*", match["factor"])
    return spellings.product(_ONE, value, power=-1) if is_one_term else None


def above(lines: Lines, notes: titles.Notes) -> Scalar:
    """Return the factor on the last of the `lines` above a matrix, or 1. Titles go to `notes`."""
    factor = alone(lines[-1][1]) if lines else None
    for number, title in lines if factor is None else lines[:-1]:
        notes.add_title(number, title)
    return _ONE if factor is None else factor


def around(before: tuple[int, str], after: tuple[int, str]) -> Scalar:
    """Return the product of the factors in the numbered lines `before` and `after` a matrix."""
    first, last = leading(before[1]), trailing(after[1])
    if first is None:
        titles.refuse(*before, "stands before the matrix, and is no plain factor")
    if last is None:
        titles.refuse(*after, "follows the matrix, which must end with its bracket or a factor")
    return spellings.product(first, last)


def applied(rows: Triangle, *factors: Scalar) -> Triangle:
    """Return `rows` multiplied by each of the `factors`."""
    for factor in factors:
        if factor != 1:
            rows = [[spellings.product(h, factor) for h in row] for row in rows]
    return rows


def _parsed(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    code = " ".join(text.split())
    if len(code) > MAX_CODE_CHARACTERS:
        return None
    return pattern.fullmatch(spellings.without_calls(code))
