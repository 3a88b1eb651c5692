"""LaTeX's mathematics as plain text. What is not known is left as it is, and is then no number."""

import re

#: A command's argument, with one more level of braces inside it.
GROUP = r"\{(?:[^{}]|\{[^{}]{0,200}+\}){0,200}+\}"

_END = r"(?![A-Za-z])"
# An argument of \frac: a number in braces, or one digit.
_PART = r" *+(?:\{ *+([-+]? *+[0-9.]++) *+\}|([0-9]))"
_FONT = r"math(?:bf|rm|sf|it|cal)|text(?:bf|rm|it)?|boldsymbol|bm|bf|rm|num|boxed"
_SIZE = r"(?:display|text|script)style|small|footnotesize|scriptsize|tiny|[lL]arge"
_LAYOUT = r"left|right|[bB]igg?[lr]?|(?:math)?strut|nonumber|notag|centering|noindent"
#: Each pattern and what replaces it, in order. First come those that only change the looks.
_RULES = {
    rf"\\(?:[hv]?phantom|[hv]space\*?|label|tag\*?|(?:text|cell|row)?color) ?{GROUP}": " ",
    rf"\\(?:resizebox|rule|setlength|renewcommand){GROUP}{GROUP}|\\scalebox{GROUP}": " ",
    rf"\\(?:{_FONT}|{_SIZE}|{_LAYOUT}){_END}": " ",
    r"\\[,;:! ]|[~$&]": " ",
    r"\{([-+,])\}": r"\1",
    r"\s++": " ",
    rf"\\(?:[dtcs]|nice)?frac{_PART}{_PART}": r"(\1\2/\3\4)",
    r"\{ ?(-?[0-9]++) ?\\over ?([0-9]++) ?\}": r"(\1/\2)",
    rf"\\times{_END}": "×",
    rf"\\cdot{_END}": "·",
    rf"\\(?:coloneqq|triangleq|approx|equiv){_END}": "=",
    r"\^ ?\{ ?([-+]? ?[0-9]++) ?\}": r"^(\1)",
    r"\^([-+]|[0-9](?=[0-9]))": r"^(\1)",  # without braces only the first digit is raised
}


def plain(text: str) -> str:
    r"""Return `text` with -\tfrac14 as -(1/4), and 10^{-3} as 10^(-3). Other braces are kept."""
    for pattern, replacement in _RULES.items():
        text = re.sub(pattern, replacement, text)
    return text.strip()


def unbraced(text: str) -> str:
    """Return `text` with spaces for its braces, so that {1}{2} is not twelve."""
    return " ".join(re.sub(r"[{}]", " ", text).split())


def cell(text: str) -> str:
    """Return the plain number in the cell `text`, or "" for a dot that marks an empty place."""
    number = unbraced(plain(text)) if text.strip() else ""
    return "" if number in ("·", ".") else number
