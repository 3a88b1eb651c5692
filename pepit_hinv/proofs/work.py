"""A bound on the checker's work, so that a stranger's file cannot keep it busy.

The work is counted, not timed, so the same proof is refused on every machine. It may grow with the
size of the proof's numbers, several times as fast as it does for what `prove` writes.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from numbers import Rational
from typing import Any

import gmpy2

from pepit_hinv import limits
from pepit_hinv.errors import TooLargeError
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.theory.numbers import Scalar

#: The budget of any proof, and what each bit of its numbers adds.
_BASE = 3e7
_FOR_EACH_BIT = 12
#: An estimate supposes that nothing cancels. For a crossing vertex it is up to 50 times too high.
_PESSIMISM = 50
#: Counting is slow, and is spared while the estimate is within this many budgets.
_UNCOUNTED = 3


def _numbers(items: Any) -> Iterator[Scalar]:
    """Every number in lists that may be nested."""
    pending = [items]
    while pending:
        item = pending.pop()
        if isinstance(item, (list, tuple)):
            pending.extend(item)
        else:
            yield item


def _bits(value: Scalar) -> int:
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))


def _refusal() -> TooLargeError:
    return TooLargeError(
        "checking this proof would take too long: its fractions have too many different "
        "denominators, or are too long for its N."
    )


def common_bits(items: Any) -> int:
    """Return the bits of the longest of these rationals, when all are put over one denominator.

    Raises `TooLargeError` if finding that denominator is already too much work.
    """
    values = list(_numbers(items))
    common = gmpy2.mpz(1)
    work = 0.0
    for denominator in {value.denominator for value in values}:
        common = gmpy2.lcm(common, denominator)
        work += common.bit_length() / 256 * limits.exact_cost(denominator.bit_length()) ** 0.3 / 8
        if work > _BASE or common.bit_length() > limits.MAX_PROOF_BITS:
            raise _refusal()
    integer_bits = (v.numerator.bit_length() - v.denominator.bit_length() for v in values)
    return int(common.bit_length() + max(0, max(integer_bits, default=0)))


class Budget:
    """The work that checking one side of a proof may take.

    `arguments` are the checker's after the claim. The check is expected to take so many
    `operations` on numbers of at most so many `bits`. If that is far above the budget, making one
    raises `TooLargeError`.
    """

    def __init__(self, claim: Claim, arguments: list[Any], operations: float, bits: int) -> None:
        self._measure = claim.measure
        self._data = [[claim.H, claim.gamma, claim.epsilon], *arguments]
        size = sum(map(_bits, _numbers(self._data)))
        self._left = min(_BASE + _FOR_EACH_BIT * size, limits.MAX_CHECK_WORK)
        self._estimate = operations * limits.exact_cost(bits)
        if self._estimate > _PESSIMISM * self._left:
            raise _refusal()

    def run(self, check: Callable[..., str | None]) -> str | None:
        """Return what the checker's function `check` says, counting its work if in doubt."""
        data = self._data
        if self._estimate > _UNCOUNTED * self._left:
            data = self._counted(data)
        (H, gamma, epsilon), *arguments = data
        return check(Claim(H, gamma, epsilon, self._measure), *arguments)

    def _counted(self, item: Any) -> Any:
        if isinstance(item, list | tuple):
            return [self._counted(part) for part in item]
        if isinstance(item, int):  # the index of a point
            return item
        return _Counted(item, self)

    def spend(self, result: Scalar) -> None:
        """Charge the operation that gave `result`, and raise `TooLargeError` if nothing is left."""
        self._left -= limits.exact_cost(_bits(result))
        if self._left < 0:
            raise _refusal()


def _charged(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    """The operation as a method of `_Counted`."""

    def apply(self: _Counted, other: Any) -> Any:
        if isinstance(other, _Counted):
            other = other.value
        elif not isinstance(other, Rational):
            return NotImplemented  # an array, which goes entry by entry
        result = operation(self.value, other)
        if isinstance(result, bool):
            return result
        self.budget.spend(result)
        return _Counted(result, self.budget)

    return apply


class _Counted:
    """A rational that charges each operation to a budget."""

    __slots__ = ("budget", "value")

    #: The checker multiplies through by denominators, for speed alone. That would undo the
    #: cancelling on which a counted proof relies, so it is told of none.
    denominator = 1

    def __init__(self, value: Scalar, budget: Budget) -> None:
        self.value = value
        self.budget = budget

    __add__ = __radd__ = _charged(operator.add)
    __mul__ = __rmul__ = _charged(operator.mul)
    __sub__ = _charged(operator.sub)
    __rsub__ = _charged(lambda own, other: other - own)
    __eq__ = _charged(operator.eq)
    __lt__ = _charged(operator.lt)
    __le__ = _charged(operator.le)
    __gt__ = _charged(operator.gt)
    __ge__ = _charged(operator.ge)

    def __neg__(self) -> _Counted:
        return _Counted(-self.value, self.budget)

    def __abs__(self) -> _Counted:
        return _Counted(abs(self.value), self.budget)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(self.value)
