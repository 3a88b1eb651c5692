"""A bound on the checker's work, so that a stranger's file cannot keep it busy.

The work is counted, not timed, so the same proof is refused on every machine. It may grow with the
size of the proof's numbers, several times as fast as it does for what `prove` writes.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import Any

import gmpy2

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.theory.numbers import Scalar

_BASE, _FOR_EACH_BIT = 3e7, 12
#: An estimate supposes that nothing cancels. For a crossing vertex it is up to 50 times too high.
_PESSIMISM = 50
#: Counting is slow, and is spared while the estimate is within this many budgets.
_UNCOUNTED = 3


def _numbers(items: Any) -> Iterator[Scalar]:
    if isinstance(items, list | tuple):
        for item in items:
            yield from _numbers(item)
    else:
        yield items


def _bits(value: Scalar) -> int:
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))


def _refusal() -> TooLargeError:
    return TooLargeError(
        "checking this proof would take too long: its fractions have too many different "
        "denominators, or are too long for its N."
    )


def common_bits(items: Any) -> int:
    """The bits of the longest of these rationals, when all are put over one denominator."""
    values, common = list(_numbers(items)), gmpy2.mpz(1)
    denominators, work = {value.denominator for value in values}, 0.0
    for denominator in denominators:
        common = gmpy2.lcm(common, denominator)
        work += common.bit_length() / 256 * limits.exact_cost(denominator.bit_length()) ** 0.3 / 8
        if work > _BASE or common.bit_length() > limits.MAX_PROOF_BITS:
            raise _refusal()
    excess = (v.numerator.bit_length() - v.denominator.bit_length() for v in values)
    return int(common.bit_length() + max(0, max(excess, default=0)))


class Budget:
    """For checking `data`, which takes about so many operations on at most so many bits."""

    def __init__(self, data: Any, operations: float, bits: int) -> None:
        self._data, size = data, sum(map(_bits, _numbers(data)))
        self._left = min(_BASE + _FOR_EACH_BIT * size, limits.MAX_CHECK_WORK)
        self._estimate = operations * limits.exact_cost(bits)
        if self._estimate > _PESSIMISM * self._left:
            raise _refusal()

    def run(self, check: Callable[..., str | None]) -> str | None:
        """`check(*data)`. If the estimate is well above the budget, the work is counted."""
        return check(
            *(
                self._data
                if self._estimate <= _UNCOUNTED * self._left
                else self._counted(self._data)
            )
        )

    def _counted(self, item: Any) -> Any:
        if isinstance(item, list | tuple):
            return [self._counted(part) for part in item]
        return item if isinstance(item, int) else _Counted(item, self)

    def spend(self, result: Scalar) -> None:
        self._left -= limits.exact_cost(_bits(result))
        if self._left < 0:
            raise _refusal()


def _arithmetic(operation: Callable[[Any, Any], Any], flip: bool = False) -> Callable[..., Any]:
    def apply(self: _Counted, other: Any) -> Any:
        if not isinstance(other, _Counted | int):
            return NotImplemented  # an array, which goes entry by entry
        other = getattr(other, "value", other)
        result = operation(other, self.value) if flip else operation(self.value, other)
        if isinstance(result, bool):
            return result
        self.budget.spend(result)
        return _Counted(result, self.budget)

    return apply


class _Counted:
    """A rational that charges each operation to a budget."""

    __slots__ = ("budget", "value")

    def __init__(self, value: Scalar, budget: Budget) -> None:
        self.value, self.budget = value, budget

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, flip=True)
    __lt__, __le__, __eq__ = map(_arithmetic, (operator.lt, operator.le, operator.eq))
    __gt__, __ge__ = _arithmetic(operator.gt), _arithmetic(operator.ge)

    def __neg__(self) -> _Counted:
        return _Counted(-self.value, self.budget)

    def __abs__(self) -> _Counted:
        return _Counted(abs(self.value), self.budget)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(self.value)
