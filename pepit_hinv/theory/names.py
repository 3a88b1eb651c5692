"""The name by which a reader knows a vertex, such as "dual-ohm:4" for "vertex:4,4,4"."""

import itertools

from pepit_hinv.theory.diagram import Diagram


def familiar_name(diagram: Diagram) -> str:
    """Return the name of the first family that has this diagram, or else the vertex's own name.

    The families are asked in the order OHM, Dual-OHM, FSDM, RDO.
    """
    N, checkpoints = diagram.N, diagram.checkpoints
    if len(checkpoints) == N:
        return f"ohm:{N}"
    if all(k == N for k in diagram.arcs):
        return f"dual-ohm:{N}"
    if diagram == _fsdm_diagram(N):
        return f"fsdm:{N}"
    if not set(diagram.arcs) <= set(checkpoints):
        return diagram.name
    lengths = [end - start for start, end in itertools.pairwise(checkpoints)]
    period = lengths[0]
    if set(lengths[:-1]) == {period} and lengths[-1] <= period:
        return f"rdo:{N},period={period}"
    return f"rdo:{N},schedule=" + "+".join(map(str, lengths))


def _fsdm_diagram(N: int) -> Diagram:
    if N == 1:
        return Diagram([])
    return _fsdm_diagram(N - N // 2).glue(_fsdm_diagram(N // 2).dual())
