"""Our symbols in ASCII, for a console that lacks them."""

import unicodedata

#: One character for one, so that a drawing keeps its shape. At a crossing the upright goes through.
_DRAWING = dict(zip("─╴╶│╵╷┼├┤┬┴╭╮╰╯⋮⋯⋱", "---||||++++..'':..", strict=True))
_SIGNS = dict(zip("−–—×·÷≈⋆⟨⟩‘’“”", "---x*/~*<>''\"\"", strict=True))
_WORDS = {
    "λ": "lambda",
    "Λ": "Lambda",
    "Σ": "sum",
    "√": "sqrt",
    "∞": "inf",
    "…": "...",
    "‖": "||",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "±": "+/-",
    "⊕": "(+)",
}
_SPELLINGS = _DRAWING | _SIGNS | _WORDS
#: What goes before a raised or lowered character, by its tag in Unicode.
_SCRIPT_MARKS = {"<super>": "^", "<sub>": "_"}


def readable(text: str, encoding: str | None) -> str:
    """Return the text, with what the encoding lacks spelled out.

    >>> readable("ρ ≤ 4/N²", "cp1252"), readable("ρ ≤ 4/N²", "ascii")
    ('rho <= 4/N²', 'rho <= 4/N^2')
    """
    try:
        text.encode(encoding or "utf-8")
    except UnicodeEncodeError:
        if len(text) == 1:
            return _spelled(text)
        return "".join(readable(character, encoding) for character in text)
    return text


def _spelled(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", size, "LETTER", letter]:
            return letter.lower() if size == "SMALL" else letter.title()
    tag = unicodedata.decomposition(character).partition(" ")[0]
    if tag in _SCRIPT_MARKS:
        return _SCRIPT_MARKS[tag] + readable(unicodedata.normalize("NFKD", character), "ascii")
    return character.encode("ascii", "backslashreplace").decode()
