"""Whether words beside a matrix may say that its entries are not H's own.

A factor that is dropped gives another method in silence. So a title is refused on a doubt, and a
comment or LaTeX's prose, which hold all manner of numbers, where they speak of a factor.
"""

import re
from typing import NoReturn

from pepit_hinv.errors import InputError, TooLargeError

#: All the titles of a matrix together. A header of 4,096 columns fits.
MAX_TITLE_CHARACTERS = 200_000
#: All the comments of a file, or all the prose of a LaTeX document. Each line is searched.
MAX_PROSE_CHARACTERS, MAX_PROSE_LINES = 2_000_000, 50_000

#: What a title may give a value to, without that being a factor.
PARAMETER = (
    r"(?:[NnKkLRpTtj]|[xy]_?0|alpha|beta|gamma|delta|eta|theta|kappa|lambda|mu|rho|sigma|tau|omega"
    r"|eps|(?:var)?epsilon|[αβγδεηθκλμρστω]|mu/L|lr|period|step(?:[ _]?size)?(?: h)?|momentum"
    r"|averaging|dim(?:ension)?(?: d)?|rate|(?:worst_)?case|value|bound|obj(?:ective)?|residual"
    r"|error|gap|robustness|sum|trace|norm|cond|det|tol|tolerance|accuracy|precision|seed|time)"
)
_NUMBER = r"[-+]?[0-9.]{0,20}[0-9](?:e[-+]?[0-9]{1,3}|/[0-9]{1,20})?"
_HARMLESS = re.compile(
    r"(?<![\w./])(?:"
    r"([0-9]{1,4}) *[x×*] *\1(?![0-9^])"  # a size
    r"|[0-9]{1,4}([./-])[0-9]{1,2}\2[0-9]{1,4}(?:[T ][0-9:.]{4,18})?"  # a date, or a version
    r"|(?:table|tab|figure|fig|section|sec|equation|eq|theorem|thm|lemma|proposition|example"
    r"|prop|corollary|remark|definition|problem|experiment|test|algorithm|appendix|chapter|draft"
    r"|release|rev|version|ver|v|arxiv|python|julia|octave|matlab|mathematica|numpy|pepit(?:-hinv)?"
    r"|mosek|gurobi|clarabel|scs|cvxpy)[.:~ (]{0,3}[0-9][0-9.]{0,12}(?![0-9/])"
    r"|(?:run|page|part) [0-9]{1,4}/[0-9]{1,4}|[0-9.]{1,12} ?(?:m?s|sec(?:ond)?s?|minutes)\b"
    r"|(?:https?://|doi:|10\.[0-9]{4,5}/[a-z])\S+|[\w.-]{1,60}\.(?:csv|txt)\b"
    r"|O\(1/[\w^²]{1,6}\)|1/\(k ?\+ ?[12]\)|KM\([0-9./]{1,12}\)|[0-9.]{1,12}-(?:contract|lipschitz)"
    r"|(?:run|repeated) [0-9]{1,9} times|run times|unit (?:ball|sphere)"
    r"|^[1-9]\.[0-9]\.?(?= (?-i:[A-Z][a-z]{2}))"  # a section's number
    r"|(?:contraction|convergence|relaxation|damping|lipschitz) factor|(?:large|small)[- ]scale"
    r"|(?:scale(?: factor)?|factor) ?[=: ] ?1(?:\.0+)?$"
    r")|\*\*(?![-(0-9])|(?<![0-9])\*\*",
    re.I,
)
_SETTING = re.compile(
    rf"(?<![\w/*])(?:{PARAMETER}|(?=[A-Z][a-z])(?i:{PARAMETER}))"
    rf"(?:_?[0-9]{{1,3}}|_[kjn])? *(?:<=|[=:≈<≤ ]) *\(?{_NUMBER}"
    r"(?:,[0-9]+|/N\^?[2²]?)?\)?"
)
# Columns that are numbered, as in X.1,X.2 or c=1,c=2.
_HEADER = re.compile(r"(?:\w*[,;\s]+)?([a-z]\w?[.= ])[01][,;\s]+\1[12](?:[,;\s]+\1[0-9]+)*", re.I)
_COUNT = r"(?:[0-9½⅓¼⅙]|\b(?:two|three|four|five|six|seven|eight|nine|ten|twelve|hundred|thousand))"
_NOUN = (
    r"(?:\b(?:re)?scal(?:e|ed|ing)|(?:\b|pre)fa[ck]t(?:or|eur)|\bmultipl(?:y|ied|ier|es?)"
    r"|\bdivi(?:ded?|sor)|\bden(?:om(?:inator)?)?|\btimes|\bunits?)(?![a-z])"
)
_STATED = re.compile(
    rf"{_NOUN}(?:\W{{1,6}}(?:by|of|is|with|a|an|one|all|in)\b){{0,3}}\W{{0,6}}{_COUNT}"
    r"|\b(?:(?:re)?scaled?|multipl(?:y|ied)|divided?|normali[sz]ed) (?:\w+ ){0,3}by\b"
    r"|\bin (?:units of|percent|%|halves|thirds|quarters|\w{3,12}ths\b(?<!months)(?<!lengths))"
    rf"|\bcommon (?:factor|denominator)|{_COUNT}\)? times (?:H|the)\b"
    r"|\b(?:all|entries|values|each|everything) (?:\w+ )?(?:over|[x×*/]) *\(?[0-9]"
    # H = A/6, where the matrix is A.
    r"|(?-i:\bH) *=[^=\[,;]{0,16}?(?:[a-z] */ *[0-9]|[0-9]/[0-9]+\)? *[a-z]\b|[0-9)] *[*×·]|\\frac)"
    r"|(?-i:(?<![\w.])[0-9]{1,9} ?H\b(?! ?[-:]))"
    # A line that is little but a factor: H = 1/6 x, or (x 1e-3).
    rf"|^\W{{0,9}}(?:H *= *)?\(?(?:{_NUMBER}|10\^\S{{1,6}})\)? *[x×*·][ .]*$"
    r"|^[\s#%(]{0,9}(?:H *)?(?:[×*·÷/]|x(?= |1e|10\^)) *\(?[0-9][-0-9./e^()]{0,20} *$",
    re.I,
)
_WORDS_OF_DOUBT = (
    rf"{_NOUN}.{{0,40}}{_COUNT}|{_COUNT}.{{0,20}}{_NOUN}(?! (?:faster|slower|as))",
    rf"\b(?:over|out of|per|mal|fois) {_COUNT}+\W*$",
    r"\b(?:(?:re)?scaled|half|halved|doubled|negated|negative|minus|inverse|transposed?|times)"
    r" (?:of\W*$|(?:of )?(?:the )?(?:H|matrix|entries)\b)",
    r"\b(?:H|matrix|entries|values)\W{1,3}(?:are |is )?"
    r"(?:(?:re)?scaled|halved|doubled|negated|transposed|times)\b",
    r"\b(?:per ?cent|numerators|prefactor|twice|times (?:one|a)|in (?:hundred|thousand|million)s"
    r"|(?:six|eigh|ten|twelf|hundred|thousand)ths|(?:one|a)[ -](?:half|third|quarter|\w+th of))\b",
    r"[(\[]%[)\]]|resolvent\W*s? scal",
)
_NUMBERS_OF_DOUBT = (
    # A fraction, a decimal or a power of ten, which is no parameter's value.
    r"[0-9][./][0-9]|(?<![\w.])\.[0-9]|\b0,[0-9]+$(?<!0,1)|[½⅓¼⅕⅙⅛⋮]|\\[dt]?frac",
    r"(?:[0-9]e[-+]?|\be[-+])[0-9]+\b|10 *[\^⁰¹²³⁴-⁹⁻]|(?:\b1|^-?[0-9]+)/[a-z(]",
    # A number beside an operator. The _ stands for what seemed harmless.
    r"_ +[x×*·][ .]*$",
    r"[0-9)] *(?:[×*·⋅]|x\b|\\cdot|\\times)|(?:[×*·⋅÷]|\bx ) *[-(]?[0-9]",
    r"(?:\bH|\bentries|^) */ *[0-9N]|[(\[]x[0-9]+[)\]]|^(?:H +)?x(?:[2-9]|[0-9]{2,})$",
    # Arithmetic on H.
    r"(?-i:(?:\b[0-9]{1,9} ?|[*×·] *|^-|\bN ?)H(?= *=|\W*$)|\b[0-9]{1,9}H\b)|\binv\(|^-$",
    r"(?-i:\bH(?:\.?'(?!\w)|\^ *[-T{]|\.T\b|ᵀ| *[×·]| +\*|\*[\w(]))",
    r"(?-i:(?:\b(?:I|Id|eye\(\w*\)) *[-+−] *H\b|\bH *[-+−] *(?:I|Id|eye)\b|\bH */ *[A-Za-z]\b))",
    # A formula that breaks off, or a letter that is given a number.
    r"\w *=[^=]{0,80}(?:[-+*/×·(]|\bx)(?: *\.\.\.)?$",
    r"\bH *[=:] *(?:[-(]?[0-9.,]+\W*$|[a-z]$|[a-z]\^|sqrt|√)",
    r"(?<![\w.])(?-i:[cdfsq]) *= *-?[0-9]",
)
# //6 is no comment, but the rest of a fraction of Julia's, and of its row.
_BROKEN_FRACTION = re.compile(r"\s*+//[0-9]++(?:\s++(?:0|0//1|⋅)(?!\S))*+\s*+")
_DOUBTFUL = re.compile("|".join(_WORDS_OF_DOUBT + _NUMBERS_OF_DOUBT), re.I)


def refuse(number: int, line: str, cause: str = "may give a factor") -> NoReturn:
    line = " ".join(line.split())
    shown = line if len(line) <= 80 else f"{line[:40]}…{line[-39:]}"
    raise InputError(
        f'line {number}: "{shown}" {cause}. Write a factor as "H = 1/6 *" just before the '
        "matrix. If the text changes no entry, make it a comment with # or remove it."
    )


def _bare(line: str) -> str:
    """The line without a spreadsheet's empty cells, and without what is known to be no factor."""
    return _HARMLESS.sub("_", " ".join(line.split()).strip(' ,;"'))


def states_factor(text: str) -> bool:
    return bool(_STATED.search(_bare(text)))


def _may_be_factor(title: str) -> bool:
    if _HEADER.fullmatch(title.strip()):
        return False
    return states_factor(title) or bool(_DOUBTFUL.search(_SETTING.sub("_ 0", _bare(title))))


def names_factor(name: str) -> bool:
    """Whether a variable that is saved beside the matrix is called a factor."""
    return bool(re.fullmatch(rf"(?:H_?)?(?:scale_?)?(?:{_NOUN}|factor|scale)", name, re.I))


def check_prose_size(lines: int, characters: int) -> None:
    if lines > MAX_PROSE_LINES or characters > MAX_PROSE_CHARACTERS:
        raise TooLargeError(
            f"the comments or the prose have more than {MAX_PROSE_LINES} lines or "
            f"{MAX_PROSE_CHARACTERS} characters."
        )


def check_comments(comments: list[tuple[int, str]]) -> None:
    check_prose_size(len(comments), sum(len(comment) for _, comment in comments))
    for number, comment in comments:
        if states_factor(comment.lstrip("#%/ \t")) or _BROKEN_FRACTION.fullmatch(comment):
            refuse(number, comment)


def check_titles(lines: list[tuple[int, str]]) -> None:
    if sum(len(line) for _, line in lines) > MAX_TITLE_CHARACTERS:
        raise TooLargeError(f"the titles have more than {MAX_TITLE_CHARACTERS} characters.")
    for number, line in lines:
        if _may_be_factor(line):
            refuse(number, line)
