"""LaTeX's mathematics as plain text. What is not known is left as it is, and is then no number."""

import re

#: A command's argument, with one more level of braces inside it.
GROUP = r"\{(?:[^{}]|\{[^{}]{0,200}+\}){0,200}+\}"

_END = r"(?![A-Za-z])"
_PART = r" *+(?:\{ *+([-+]? *+[0-9.]++) *+\}|([0-9]))"
_RULES = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (rf"\\(?:[hv]?phantom|[hv]space\*?|label|tag\*?|(?:text|cell|row)?color) ?{GROUP}", " "),
        (rf"\\(?:resizebox|rule|setlength|renewcommand){GROUP}{GROUP}|\\scalebox{GROUP}", " "),
        (
            r"\\(?:(?:display|text|script)style|(?:math)?strut|nonumber|notag|centering|noindent"
            r"|small|footnotesize|scriptsize|tiny|[lL]arge|left|right|[bB]igg?[lr]?|bf|rm"
            rf"|math(?:bf|rm|sf|it|cal)|text(?:bf|rm|it)?|boldsymbol|bm|num|boxed){_END}",
            " ",
        ),
        (r"\\[,;:! ]|[~$&]", " "),
        (r"\{,\}", ","),
        (r"\{([-+])\}", r"\1"),
        (r"\s++", " "),
        (rf"\\(?:[dtcs]|nice)?frac{_PART}{_PART}", r"(\1\2/\3\4)"),
        (r"\{ ?(-?[0-9]++) ?\\over ?([0-9]++) ?\}", r"(\1/\2)"),
        (rf"\\times{_END}", "×"),
        (rf"\\cdot{_END}", "·"),
        (rf"\\(?:coloneqq|triangleq|approx|equiv){_END}", "="),
        (r"\^ ?\{ ?([-+]? ?[0-9]++) ?\}", r"^(\1)"),
        # Without braces only the first digit is raised.
        (r"\^([-+]|[0-9](?=[0-9]))", r"^(\1)"),
    )
]


def plain(text: str) -> str:
    r"""Return `text` with -\tfrac14 as -(1/4), and 10^{-3} as 10^(-3). Other braces are kept."""
    for pattern, replacement in _RULES:
        text = pattern.sub(replacement, text)
    return text.strip()


def unbraced(text: str) -> str:
    """Return `text` with spaces for its braces, so that {1}{2} is not twelve."""
    return " ".join(re.sub(r"[{}]", " ", text).split())


def cell(text: str) -> str:
    """Return the plain number in the cell `text`, or "" for a dot that marks an empty place."""
    number = unbraced(plain(text)) if text.strip() else ""
    return "" if number in ("·", ".") else number
