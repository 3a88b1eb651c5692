"""An arc diagram as SVG text, which is how a notebook displays one. Lengths are in pixels."""

from pepit_hinv.theory.diagram import Diagram, picture

_MARGIN = 12
_MOST_WIDTH = 640
_WIDEST_STEP = 36
#: An arc is this many times as wide as it is high.
_FLATNESS = 3
#: How far below the nodes their numbers stand, and how far below them the picture ends.
_LABEL_DEPTH = 16
_PICTURE_DEPTH = 22
#: Past this many nodes only the first and the last are drawn.
_MOST_NODES = 32
#: Past this many arcs the short ones are thinner than a pixel, and are left out.
_MOST_ARCS = 4096


@picture.register
def diagram_svg(diagram: Diagram) -> str:
    """Return the diagram as an `<svg>` element."""
    N = diagram.N
    step = min(_WIDEST_STEP, _MOST_WIDTH / N)
    longest_first = sorted(enumerate(diagram.arcs, 1), key=lambda arc: arc[0] - arc[1])
    span = max((k - j for j, k in longest_first), default=0)
    baseline = _MARGIN + span * step / _FLATNESS

    def x(node: int) -> str:
        return f"{_MARGIN + (node - 1) * step:.2f}"

    def arc(j: int, k: int) -> str:
        width = (k - j) * step
        radii = f"{width / 2:.2f} {width / _FLATNESS:.2f}"
        return f"M{x(j)} {baseline:.2f} A{radii} 0 0 1 {x(k)} {baseline:.2f}"

    path = " ".join(arc(j, k) for j, k in longest_first[:_MOST_ARCS])
    drawn = range(1, N + 1) if N <= _MOST_NODES else (1, N)
    nodes = "".join(
        f'<circle cx="{x(node)}" cy="{baseline:.2f}" r="2.5"/>'
        f'<text x="{x(node)}" y="{baseline + _LABEL_DEPTH:.2f}">{node}</text>'
        for node in drawn
    )
    size = f'width="{3 * _MARGIN + (N - 1) * step:.0f}" height="{baseline + _PICTURE_DEPTH:.0f}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
        'fill="currentColor" font-size="11" text-anchor="middle">'
        f'<path d="{path}" fill="none" stroke="#1f77b4"/>{nodes}</svg>'
    )
