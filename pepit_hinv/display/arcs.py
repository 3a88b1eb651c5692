"""An arc diagram in box-drawing characters."""

from collections import defaultdict

from pepit_hinv.theory.diagram import Diagram

#: The strokes that may leave the centre of a character, as bits.
_UP = 1
_DOWN = 2
_LEFT = 4
_RIGHT = 8
#: The character with these strokes, by the sum of their bits.
_CHARACTERS = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼"
_MOST_COLUMNS_PER_NODE = 4
_INDENT = 2


def draw(diagram: Diagram, width: int) -> list[str]:
    """Return the lines of the picture, or none if it does not fit in `width` columns.

    Each arc has a level above all that it spans. Arcs into one node share its upright.
    """
    N = diagram.N
    step = min(_MOST_COLUMNS_PER_NODE, (width - _INDENT) // N)
    if step <= len(str(N)):
        return []
    strokes: defaultdict[tuple[int, int], int] = defaultdict(int)  # by level and column
    tops = [0] * (N + 1)  # the highest level over the gap that follows each node
    shortest_first = sorted(enumerate(diagram.arcs, 1), key=lambda arc: arc[1] - arc[0])
    for j, k in shortest_first:
        level = 1 + max(tops[j:k])
        tops[j:k] = [level] * (k - j)
        # An arc leaves one column to the right of its node, so that it joins no arc that arrives.
        left = (j - 1) * step + 1
        right = (k - 1) * step
        for column in range(left, right):
            strokes[level, column] |= _RIGHT
            strokes[level, column + 1] |= _LEFT
        for column in (left, right):
            for below in range(level):
                strokes[below, column] |= _UP
                strokes[below + 1, column] |= _DOWN
    lines = [
        "".join(_CHARACTERS[strokes[level, column]] for column in range(N * step))
        for level in range(max(tops), 0, -1)
    ]
    lines.append("".join(str(node).ljust(step) for node in range(1, N + 1)))
    return [line.rstrip() for line in lines]
