"""The Fractal Self-Dual Method."""

import itertools
from collections.abc import Iterator

from pepit_hinv.methods.families.base import BasicFamily, Endless, checked_size
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Scheme
from pepit_hinv.theory.numbers import Number


def fsdm_steps(y0: Vector, ratio: Ratio) -> Steps:
    """y_j = (y_{j−1} + y_m)/2 + b (z_m − g_j), where b is j's lowest bit and m = j − b.

    Here g_j = (y_{j−1} − T y_{j−1})/2, and z_j = (z_m + g_j)/2 with z_0 = 0 is the paper's sum over
    the bits of j. The stack holds (y_t, z_t) for t = 0 and each leading part t of those bits.
    """
    y, half = y0, ratio(1, 2)
    stack = [(y0, ratio(0, 1) * y0)]
    for j in itertools.count(1):
        g = half * (y - (yield y))
        bit = j & -j
        del stack[len(stack) - bit.bit_length() + 1 :]
        anchor, z = stack[-1]
        y = y + (half * (anchor - y) + ratio(bit, 1) * (z - g))
        stack.append((y, half * (z + g)))


class _FSDM(BasicFamily):
    def arcs(self) -> Iterator[int]:
        # The dual of the method on n nodes splits the other way: ⌊n/2⌋ nodes, then a dual on ⌈n/2⌉.
        # A part first…last ends with the arc of its last node, to `end`.
        pending = [(1, self.N, False, 0)]
        while pending:
            first, last, dual, end = pending.pop()
            while first < last:
                joint = (first + last - dual) // 2
                pending.append((joint + 1, last, True, end))
                last, dual, end = joint, False, last
            if end:
                yield end

    @property
    def checkpoints(self) -> list[int]:
        return [-(-self.N // 2**i) for i in range((self.N - 1).bit_length(), -1, -1)]

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        if self.gamma == 1 and self.N.bit_count() == 1:
            return fsdm_steps(y0, ratio)
        return super().steps(y0, ratio)

    def dual(self) -> Scheme:
        return super().dual() if self.N % 2 else self


def fsdm(N: int, gamma: Number | str = 1) -> Method:
    """FSDM: the one on ⌈N/2⌉ nodes, glued to the dual of the one on ⌊N/2⌋ nodes."""
    N = checked_size(N)
    return method_of(_FSDM(N, f"fsdm:{N}", gamma))


FAMILIES = {"fsdm": fsdm}
#: FSDM at each power of two is the beginning of FSDM at the next.
ENDLESS_FSDM = Endless(
    fsdm_steps,
    lambda: (j + (j & -j) for j in itertools.count(1)),
    lambda: (2**i for i in itertools.count()),
)
