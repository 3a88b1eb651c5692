"""The Fractal Self-Dual Method."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from pepit_hinv.methods.families.base import BasicFamily, Endless, checked_size
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.recurrence import Ratio, Steps, Vector
from pepit_hinv.methods.scheme import Recipe, Scheme
from pepit_hinv.theory.numbers import Number


def fsdm_steps(y0: Vector, ratio: Ratio) -> Steps:
    """Yield y_j = (y_{j−1} + y_m)/2 + b (z_m − g_j), where b is j's lowest bit and m = j − b.

    Here g_j = (y_{j−1} − T y_{j−1})/2, and z_j = (z_m + g_j)/2 with z_0 = 0 is the paper's sum over
    the bits of j. The stack holds (y_t, z_t) for t = 0, and for each t that is j with some of its
    lowest bits cleared.
    """
    half = ratio(1, 2)
    y = y0
    stack = [(y0, ratio(0, 1) * y0)]
    for j in itertools.count(1):
        g = half * (y - (yield y))
        bit = _lowest_bit(j)
        for _ in range(bit.bit_length() - 1):  # the bits of j − 1 that j has cleared
            stack.pop()
        anchor, z = stack[-1]
        y = y + (half * (anchor - y) + ratio(bit, 1) * (z - g))
        stack.append((y, half * (z + g)))


def _lowest_bit(j: int) -> int:
    return j & -j


class _Part(NamedTuple):
    """The nodes from `first` to `last`, which are a smaller FSDM or the dual of one."""

    first: int
    last: int
    is_dual: bool
    end: int | None  #: where the arc of its last node ends; None for node N, which has no arc


class _FSDMScheme(BasicFamily):
    def arcs(self) -> Iterator[int]:
        # FSDM on n nodes is FSDM on ⌈n/2⌉, glued to a dual on the rest. Its dual splits the other
        # way, after ⌊n/2⌋ nodes. The stack has the parts that are still to come, the next on top.
        pending = [_Part(1, self.N, is_dual=False, end=None)]
        while pending:
            first, last, is_dual, end = pending.pop()
            if first < last:
                size = last - first + 1
                left_size = size // 2 if is_dual else (size + 1) // 2
                joint = first + left_size - 1
                pending.append(_Part(joint + 1, last, is_dual=True, end=end))
                pending.append(_Part(first, joint, is_dual=False, end=last))
            elif end is not None:
                yield end

    @property
    def checkpoints(self) -> list[int]:
        halves = [self.N]
        while halves[-1] > 1:
            halves.append(math.ceil(halves[-1] / 2))
        return halves[::-1]

    def steps(self, y0: Vector, ratio: Ratio) -> Steps:
        is_power_of_two = self.N.bit_count() == 1
        if self.gamma == 1 and is_power_of_two:
            return fsdm_steps(y0, ratio)
        return super().steps(y0, ratio)

    def dual(self) -> Scheme:
        return super().dual() if self.N % 2 else self

    def recipe(self) -> Recipe:
        return "fsdm", {"N": self.N, "gamma": self.gamma}


def fsdm(N: int, gamma: Number | str = 1) -> Method:
    """Return the Fractal Self-Dual Method, which has a checkpoint each time N doubles.

    It is the FSDM on ⌈N/2⌉ nodes, glued to the dual of the one on ⌊N/2⌋ nodes. For an even N it is
    its own H-dual.

    Parameters
    ----------
    N : int
        The number of evaluations of T.
    gamma : number or str
        The class that the method is built for: the T with ‖Tx − Ty‖ ≤ γ‖x − y‖.

    Returns
    -------
    Method
        The vertex, whose checkpoints come from halving N and rounding up.

    Raises
    ------
    InputError
        If N is not a positive whole number, or γ is not in (0, 1].
    TooLargeError
        If N is above 2²⁴.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.fsdm(20).checkpoints
    [1, 2, 3, 5, 10, 20]
    """
    N = checked_size(N)
    return method_of(_FSDMScheme(N, f"fsdm:{N}", gamma))


FAMILIES = {"fsdm": fsdm}
#: FSDM at each power of two is the beginning of FSDM at the next.
ENDLESS_FSDM = Endless(
    fsdm_steps,
    arcs=lambda: (j + _lowest_bit(j) for j in itertools.count(1)),
    checkpoints=lambda: (2**i for i in itertools.count()),
)
