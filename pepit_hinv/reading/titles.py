"""The rule for the text around a matrix, which may say that the entries are scaled.

A plain factor is applied. A title is refused if it has a number with a word or a sign of scaling,
or a formula in H. Every other title, and every comment, is passed over. Any such line with a digit
or a word of scaling in it is quoted in the method's notes.

The first of these sentences is the job of `factors`.
"""

import re
from typing import NoReturn

from pepit_hinv.errors import InputError
from pepit_hinv.reading import files

#: The titles, comments and prose of one file together.
MAX_LINES, MAX_CHARACTERS = 50_000, 2_000_000
MAX_NOTES = 10
_QUOTED_END = 50  # characters that are quoted from each end of a long line

_WORDS = (
    r"(?:re)?scal(?:e|ed|ing)|(?:pre)?factor|multipl(?:y|ied)|divi(?:ded?|sor)|denominator"
    r"|units of|in percent|in ?%|transposed"
)
SCALING_WORD = re.compile(rf"(?<![a-z])(?<![a-z]-)(?:{_WORDS})(?![a-z])", re.I)
#: The name of a JSON key or a variable that holds a factor of H.
FACTOR_NAME = re.compile(rf"(?:H_?)?(?:scale_?)?(?:{_WORDS}|den|denom|multiplier)", re.I)

_DIGIT = re.compile(r"[\d¼-¾⅐-⅞]")
# An x or "times" is a sign only where it is no variable and no ordinary word.
_TIMES = r"(?:[×*·⋅÷]|(?<![^\W\d])x(?= |$|1e|10\^)|\b[tT]imes(?= ?[-(\d]| H))"
# As "× 6", "6 ×" at the end, "(x1000" and "/ 6" at the start.
_SCALING_SIGN = re.compile(rf"{_TIMES} ?[-(]?\.?\d|[\d)] ?{_TIMES}[ .]*+$|[(\[]x\d|^/ ?\d")
_FORMULA_IN_H = re.compile(
    rf"""(?: [\w)][ ]?{_TIMES.replace(" ", "[ ]")}[ ]? | \b\d++ | ^(?:[\d./]++|N|-)[ ]? )
         H\b(?![-:])                                               # 6*H, 6H, -H
    | \bH (?: [ ]?[/×·÷][ ]?|[ ]\*[ ]?|\* ) (?:[\d(]|[A-Za-z]\b)   # H/6, H*c
    | \bH (?: \.?'(?!\w) | \^[ (]*+(?:[-T]|\\top) | \.T\b | ᵀ ) | \binv\(H    # H', inv(H)
    | \b(?:Id?|eye\(\w*+\))[ ]?[-+][ ]?H\b | \bH[ ]?[-+][ ]?(?:Id?|eye)\b     # I - H
    | \bH[ ]?:?=[ (-]*+ (?: \.?[\d¼-¾]++(?!-[a-z]) | \\.?frac | [A-Za-z](?![\w(]) )  # H = A/6
    | \bH[ ]?:?=[^=]{{0,80}}[-+*/×·]$ | ^-$                        # H = alpha *, or a lone minus
    """,
    re.VERBOSE,
)
# The × of a size and the stars of bold type are no signs of scaling.
_SIZE = r"(?<![\w./])(\d{1,4}) ?(?:[x×] ?\d{1,4}+|\* ?\1)(?![\d^/e⁻]|\.\d)"
_SIZE_OR_BOLD = re.compile(rf"{_SIZE}|\*\*(?![-(\d])|(?<!\d)\*\*")


def suggests_factor(text: str) -> bool:
    """Return whether `text` has a number with a word or sign of scaling, or a formula in H."""
    text = _SIZE_OR_BOLD.sub("__", " ".join(text.split()).strip(' ,;"#%'))
    if _DIGIT.search(text) and (SCALING_WORD.search(text) or _SCALING_SIGN.search(text)):
        return True
    return bool(_FORMULA_IN_H.search(text))


def quoted(text: str) -> str:
    """Return `text` in quotes, on one short line, with its control characters spelled out."""
    text = " ".join(text[:MAX_CHARACTERS].split())
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    if len(text) > 2 * _QUOTED_END:
        text = f"{text[:_QUOTED_END]}…{text[-_QUOTED_END:]}"
    return f'"{text}"'


def refuse(number: int, text: str, cause: str = "may give a factor") -> NoReturn:
    """Raise an `InputError` that quotes `text`, from the line with that `number`, and `cause`."""
    raise InputError(
        f'line {number}: {quoted(text)} {cause}. Write a factor as "H = 1/6 *" just before the '
        "matrix. If the text changes no entry, make it a comment with # or remove it."
    )


def check_amount(lines: int, characters: int) -> None:
    """Refuse that many `lines` or `characters` around a matrix, if either is past its limit."""
    files.check_amount(lines, MAX_LINES, "lines of titles, comments and prose")
    files.check_amount(characters, MAX_CHARACTERS, "characters in its titles, comments and prose")


class Notes:
    """What a reader has passed over in one file."""

    def __init__(self) -> None:
        self._is_title: dict[tuple[str, str], bool] = {}  # by place and text
        self._characters = 0

    def add_title(self, number: int, text: str) -> None:
        """Pass over the title `text` on the line with that `number`, or refuse it by the rule."""
        self.add(f"Line {number}", text, is_title=True)
        if suggests_factor(text):
            refuse(number, text)

    def add(self, place: str, text: str, is_title: bool = False) -> None:
        """Pass over `text`, at a `place` such as "Line 2". It is a comment unless `is_title`."""
        self._is_title[place, text] = is_title
        self._characters += len(text)
        check_amount(len(self._is_title), self._characters)

    def sentences(self) -> list[str]:
        """Return at most `MAX_NOTES` notes: first on likely factors, then on titles."""
        rank = {}
        for (place, text), is_title in self._is_title.items():
            is_likely = bool(SCALING_WORD.search(text)) or suggests_factor(text)
            if is_likely or _DIGIT.search(text):
                rank[f"{place} of the file was passed over: {quoted(text)}."] = is_likely, is_title
        notes = sorted(rank, key=rank.__getitem__, reverse=True)
        if len(notes) <= MAX_NOTES:
            return notes
        kept = notes[: MAX_NOTES - 1]
        return [*kept, f"Another {len(notes) - len(kept)} lines with numbers were passed over."]
