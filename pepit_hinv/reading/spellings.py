"""One number as Julia, Mathematica, Python, MATLAB or a typesetter spells it."""

import re
import reprlib

from pepit_hinv import limits
from pepit_hinv.errors import InputError
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Scalar

_DIGITS = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_RATIO = rf"(?P<top>{_DIGITS})(?: *+//? *+(?P<bottom>[-+]?{_DIGITS}))?"
# As 10^-3 or 2 × 10**(-3).
_POWER_OF_TEN = (
    r"(?:(?P<digits>[0-9.]++) *+[*×·x] *+)?10 *+(?:\^|\*\*) *+"
    r"(?P<group>\()? *+(?P<power>[-+]? *+[0-9]{1,3}) *+(?(group)\))"
)
# A sign may stand on either side of a parenthesis, as in -(1/4) and (-1/4).
_SIGNS = r"(?P<signs>[-+]? *+(?P<open>\( *+[-+]?)?) *+"
_SPELLED = re.compile(rf"{_SIGNS}(?:{_RATIO}|{_POWER_OF_TEN})(?(open) *+\))")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
LEFT_OUT = re.compile(r"\.\.|[…⋮⋯⋱]|<<[0-9]+>>|\\[a-z]?dots")
_MODULE = r"(?<![\w.])(?:\w++\.)?"
# As Rational(3, 4), or Mathematica's Rational[3, 4].
_TWO_INTEGERS = r"[(\[] *+(-?[0-9]++) *+, *+([0-9]++) *+[)\]]"
_RATIO_CALL = re.compile(rf"{_MODULE}(?:Rational|Fraction|mpq){_TWO_INTEGERS}")
# As S(3), Fraction("3/4") or Float("0.5", precision=53).
_TYPE = r"Rational|Fraction|Integer|Float|Decimal|S|sym|big|[aA]rray|tensor|(?:float|int)[0-9]*+"
_ONE_NUMBER = r"""\((['"]?)([-+.0-9eE]++(?:/[0-9]++)?)\1(?:, *precision=[0-9]++)?\)"""
_CAST = re.compile(rf"{_MODULE}(?:{_TYPE}){_ONE_NUMBER}")


def without_calls(code: str) -> str:
    """Return `code` with Rational(3, 4) as (3/4) and S(3) as 3, so that a comma ends a cell."""
    if "(" not in code and "Rational[" not in code:
        return code
    code = _CAST.sub(lambda cast: f"({cast[2]})" if "/" in cast[2] else cast[2], code)
    return _RATIO_CALL.sub(r"(\1/\2)", code)


def tightened(line: str) -> str:
    """Return `line` with 1 / 4 as 1/4, so that it can be split at its spaces."""
    return "/".join(part.strip() for part in line.split("/"))


def parse(text: str) -> Scalar:
    """Return the number in `text`, which may also be 3//4, -(1/4), 2.5*^-3, 2 × 10^-3 or ⋅."""
    try:
        return numbers.parse(text)
    except InputError:
        if len(text) > limits.MAX_NUMBER_CHARACTERS:
            raise
        if LEFT_OUT.search(text):
            raise InputError(
                f"{reprlib.repr(text)} stands for entries that are left out. Write the whole "
                "matrix, as a CSV file if it is too large to print"
            ) from None
        if text == "⋅":  # Julia's zero
            return numbers.parse("0")
        match = _SPELLED.fullmatch(_with_plain_exponent(text.strip()))
        if not match:
            raise
    sign = (-1) ** match["signs"].count("-")
    if match["power"]:
        power = numbers.ratio(10, 1, exact=True) ** int(match["power"].replace(" ", ""))
        return product(numbers.parse(match["digits"] or "1"), sign * power)
    bottom = numbers.parse(match["bottom"] or "1")
    if not bottom:
        raise InputError(f"{reprlib.repr(text)} divides by zero")
    return sign * product(numbers.parse(match["top"]), bottom, power=-1)


def nonzero(text: str) -> Scalar | None:
    """Return the number in `text`, or None if it is zero or no number."""
    try:
        return parse(text) or None
    except InputError:
        return None


def _with_plain_exponent(text: str) -> str:
    text = re.sub(r"(?<=[0-9.])`[0-9.]*+(?=\*\^|$)", "", text)  # Mathematica's precision
    text = re.sub(r"(?<=[0-9.])(?:\*\^|[fD])(?=[-+]?[0-9]++$)", "e", text)
    return re.sub(r"[⁰¹²³⁴-⁹⁻⁺]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)


def product(first: Scalar, second: Scalar, power: int = 1) -> Scalar:
    """Return first · second^power: exact if both are, and else rounded once."""
    value = numbers.spelled(first) * numbers.spelled(second) ** power
    if numbers.is_rational(first) and numbers.is_rational(second):
        return value
    return float(numbers.coerce(value))
