"""An arc diagram as SVG text, which is how a notebook displays one."""

from pepit_hinv.theory.diagram import Diagram, picture

_MARGIN = 12
_MOST_WIDTH = 640
_MOST_ARCS = 4096


@picture.register
def diagram_svg(diagram: Diagram) -> str:
    N, arcs = diagram.N, diagram.arcs
    step = min(36, _MOST_WIDTH / N)
    span = max((k - j for j, k in enumerate(arcs, 1)), default=0)
    base = _MARGIN + span * step / 3

    def x(node: int) -> str:
        return f"{_MARGIN + (node - 1) * step:.2f}"

    # Past a few thousand arcs the short ones are thinner than a pixel.
    longest = sorted(enumerate(arcs, 1), key=lambda arc: arc[0] - arc[1])[:_MOST_ARCS]
    path = " ".join(
        f"M{x(j)} {base:.2f} A{(k - j) * step / 2:.2f} {(k - j) * step / 3:.2f} 0 0 1 "
        f"{x(k)} {base:.2f}"
        for j, k in longest
    )
    nodes = "".join(
        f'<circle cx="{x(j)}" cy="{base:.2f}" r="2.5"/>'
        f'<text x="{x(j)}" y="{base + 16:.2f}">{j}</text>'
        for j in (range(1, N + 1) if N <= 32 else (1, N))
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{3 * _MARGIN + (N - 1) * step:.0f}" '
        f'height="{base + 22:.0f}" fill="currentColor" font-size="11" text-anchor="middle">'
        f'<path d="{path}" fill="none" stroke="#1f77b4"/>{nodes}</svg>'
    )
