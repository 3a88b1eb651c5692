"""HTML for Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape

from pepit_hinv.display import brief
from pepit_hinv.display.description import Description
from pepit_hinv.display.svg import diagram_svg

_MOST_ROWS = 12


def table_html(rows: Iterable[Sequence[str]], align: str = "left") -> str:
    """Return a table of these rows of plain text, with each cell aligned left or right."""
    lines = []
    for row in rows:
        cells = "".join(f'<td style="text-align:{align}">{escape(text)}</td>' for text in row)
        lines.append(f"<tr>{cells}</tr>")
    return f"<table>{''.join(lines)}</table>"


def heading_html(name: str, rest: str) -> str:
    """Return a paragraph with a method's name in bold, and then the plain text `rest`."""
    return f"<p><b>{escape(brief.name(name))}</b>: {escape(rest)}</p>"


def method_html(about: Description, notes: Iterable[str] = ()) -> str:
    """Return a method's diagram, H and facts, followed by its own `notes` and the description's."""
    parts = [heading_html(about.name, f"N={about.N}, {brief.kind(about)}")]
    if about.diagram:
        parts.append(diagram_svg(about.diagram))
    if about.H is not None:
        parts.append("<p>H =</p>")
        parts.append(table_html(brief.matrix(about.H, most=_MOST_ROWS), align="right"))
    parts.append(table_html(brief.facts(about)))
    parts += [f"<p><i>{escape(note)}</i></p>" for note in [*notes, *about.notes]]
    return f"<div>{''.join(parts)}</div>"
