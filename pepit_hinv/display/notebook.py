"""HTML for Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape

from pepit_hinv.display import brief
from pepit_hinv.display.description import Description
from pepit_hinv.display.svg import diagram_svg


def table_html(rows: Iterable[Sequence[str]], align: str = "left") -> str:
    cell = f'<td style="text-align:{align}">{{}}</td>'
    body = ("".join(cell.format(escape(text)) for text in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in body) + "</table>"


def heading_html(name: str, rest: str) -> str:
    return f"<p><b>{escape(brief.name(name))}</b>: {escape(rest)}</p>"


def method_html(about: Description) -> str:
    parts = [heading_html(about.name, f"N={about.N}, {brief.kind(about)}")]
    if about.diagram:
        parts.append(diagram_svg(about.diagram))
    if about.H is not None:
        parts += ["<p>H =</p>", table_html(brief.matrix(about.H, most=12), align="right")]
    parts.append(table_html(brief.facts(about)))
    parts += [f"<p><i>{escape(note)}</i></p>" for note in about.notes]
    return "<div>" + "".join(parts) + "</div>"
