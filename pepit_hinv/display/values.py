"""A caller's value, as an error message names it."""

import textwrap


def kind_of(value: object) -> str:
    """Return the name of the value's type, with its module unless it is built in."""
    return f"{type(value).__module__}.{type(value).__name__}".removeprefix("builtins.")


def shown(value: object, width: int = 60) -> str:
    """Return the value's repr on one line of at most `width` characters, cut between words."""
    text = textwrap.shorten(repr(value)[: 10 * width], width, placeholder=" …")
    return f"a {kind_of(value)}" if text == "…" else text
