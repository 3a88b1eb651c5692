"""An arc diagram in box-drawing characters."""

from pepit_hinv.theory.diagram import Diagram

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
#: The character with these strokes, by the sum of their bits.
_STROKES = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼"


def draw(diagram: Diagram, width: int) -> list[str]:
    """The lines of the picture, or none if it is wider than `width`.

    Each arc has a level above all that it spans. Arcs into one node share its upright.
    """
    N = diagram.N
    step = min(4, (width - 2) // N)
    if step <= len(str(N)):
        return []
    strokes: dict[tuple[int, int], int] = {}

    def add(level: int, column: int, stroke: int) -> None:
        strokes[level, column] = strokes.get((level, column), 0) | stroke

    tops = [0] * (N + 1)  # the highest level over the gap that follows each node
    for j, k in sorted(enumerate(diagram.arcs, 1), key=lambda arc: arc[1] - arc[0]):
        level = 1 + max(tops[j:k])
        tops[j:k] = [level] * (k - j)
        # An arc leaves one column to the right of its node, so that it joins no arc that arrives.
        left, right = (j - 1) * step + 1, (k - 1) * step
        for column in range(left, right):
            add(level, column, _RIGHT)
            add(level, column + 1, _LEFT)
        for column in (left, right):
            for below in range(level):
                add(below, column, _UP)
                add(below + 1, column, _DOWN)
    lines = [
        "".join(_STROKES[strokes.get((level, column), 0)] for column in range(N * step))
        for level in range(max(tops), 0, -1)
    ]
    lines.append("".join(str(node).ljust(step) for node in range(1, N + 1)))
    return [line.rstrip() for line in lines]
