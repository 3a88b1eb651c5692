"""The `Method` of a user's loop, found by running the loop on symbolic vectors."""

import inspect
import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from pepit_hinv import limits
from pepit_hinv.display import brief
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method, with_notes
from pepit_hinv.methods.symbolic import SymbolicVector, not_fixed_step
from pepit_hinv.theory.numbers import Number

Loop: TypeAlias = Callable[[Any, Any], Any]

#: With constants of fewer than 64 bits, each step may add this many machine epsilons to the error
#: in the sum of the weights, up to the most that rounding is ever taken to explain.
_EPSILONS_PER_STEP = 4
_MOST_ROUNDING = 0.02


def trace(
    fn: Loop, name: str | None = None, gamma: Number | str = 1, *, prune: bool = False
) -> Method:
    """Return the method that a loop runs, by running the loop on symbolic vectors.

    The loop may add, subtract and copy vectors, and scale them by constants. ``+=`` changes a
    vector under all its names, as it does an array. N is the number of points at which T is
    called, plus one for the result. A second call on the very same variable is the same
    evaluation, and a last call on the result adds none.

    Parameters
    ----------
    fn : callable
        The loop, as ``fn(T, y0)``, which returns the last iterate. Its constants are numbers of
        Python, NumPy or SymPy, or 0-d arrays of NumPy, JAX or PyTorch. The method is exact if they
        all are: ``Fraction(1, 3)`` and ``y / 3`` are exact, and Python's ``1 / 3`` is a float.
    name : str, optional
        The method's name. By default it is ``"traced:N"``.
    gamma : number or str, default 1
        The class in which the method is judged.
    prune : bool, default False
        Whether to leave out the evaluations on which the result does not depend, such as those
        that only feed a log. Otherwise they count towards N, and the method's ``notes`` list them.

    Returns
    -------
    Method
        The method whose last iterate is the loop's result, for every T and y0.

    Raises
    ------
    InputError
        If the loop is no fixed-step method: it takes a norm, branches on a vector, or forms a
        point whose weights do not sum to one. Float weights may miss one by their rounding.
    TooLargeError
        If the loop evaluates T more than 2048 times.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> def loop(T, y0):
    ...     y = (y0 + T(y0)) / 2
    ...     return y + 0 * T(y)
    >>> ph.trace(loop).N
    3
    >>> ph.trace(loop, prune=True).H_exact
    [[Fraction(1, 2)]]
    """
    T = _SymbolicOperator()
    result = T.checked(_run(fn, T), "the result")
    points = T.points
    if points and points[-1].weights is result.weights:
        points = points[:-1]  # the evaluation at the result is the one that every method has
    evaluations = list(range(1, len(points) + 1))
    used = _used_evaluations(points, result)
    notes = []
    if prune:
        evaluations = used
    elif used != evaluations:
        notes.append(_unused_note(evaluations, used))
    if T.largest_miss > limits.TOLERANCE:
        notes.append(
            f"The loop's weights miss the sum of one by up to {T.largest_miss:.1e}, as its "
            "constants have fewer than 64 bits. The weight of y0 was changed to make up for that."
        )
    iterates = [points[evaluation - 1] for evaluation in evaluations] + [result]
    if name is None:
        name = f"traced:{len(iterates)}"
    return with_notes(Method(_rows(iterates, evaluations), name, gamma), notes)


class _SymbolicOperator:
    """The T that a loop gets. It answers each new point y with y − r, for a new residual r."""

    def __init__(self) -> None:
        self.points: list[SymbolicVector] = []
        self.largest_miss = 0.0
        # By the identity of a point's list of weights, which `points` keeps alive.
        self._images: dict[int, SymbolicVector] = {}

    def __call__(self, y: object) -> SymbolicVector:
        point = self.checked(y, f"the argument of call {len(self.points) + 1} of T").copy()
        key = id(point.weights)
        if key not in self._images:
            self.points.append(point)
            limits.require_size(len(self.points), limits.MAX_TRACE_N, "tracing a loop")
            residual = SymbolicVector([0] * len(self.points) + [Fraction(1)])
            self._images[key] = point - residual
        return self._images[key].copy()

    def checked(self, y: object, what: str) -> SymbolicVector:
        """Return y, if it is an affine combination of y0 and the images so far."""
        if not isinstance(y, SymbolicVector):
            raise not_fixed_step(f"{what} is {type(y).__name__}, not a vector made from y0")
        total = y.weights[0]
        tolerance = 0.0
        if isinstance(total, float):
            rounding = _EPSILONS_PER_STEP * y.precision * (len(self.points) + 1)
            tolerance = max(limits.TOLERANCE, min(rounding, _MOST_ROUNDING))
        miss = max(total - 1, 1 - total)
        if not miss <= tolerance:
            raise not_fixed_step(f"the weights in {what} sum to {total}, not to one")
        self.largest_miss = max(self.largest_miss, float(miss))
        return y


def _run(fn: Loop, T: _SymbolicOperator) -> object:
    try:
        inspect.signature(fn).bind(T, None)
    except (TypeError, ValueError) as error:
        raise InputError(f"trace takes a function fn(T, y0), but: {error}.") from None
    try:
        return fn(T, SymbolicVector([Fraction(1)]))
    except TypeError as error:
        if SymbolicVector.__name__ not in str(error) and "_SymbolicOperator" not in str(error):
            raise
        raise not_fixed_step(f"it misuses a vector, or is not fn(T, y0) ({error})") from error


def _used_evaluations(points: Sequence[SymbolicVector], result: SymbolicVector) -> list[int]:
    """Return the evaluations, counted from 1, whose residuals the result needs at any remove."""
    used = _residuals_in(result)
    for evaluation in range(len(points), 0, -1):
        if evaluation in used:
            used |= _residuals_in(points[evaluation - 1])
    return sorted(used)


def _residuals_in(vector: SymbolicVector) -> set[int]:
    return {evaluation for evaluation, weight in enumerate(vector.weights[1:], 1) if weight}


def _unused_note(evaluations: list[int], used: list[int]) -> str:
    unused = sorted(set(evaluations) - set(used))
    noun = "evaluation" if len(unused) == 1 else "evaluations"
    return (
        f"The loop's result does not depend on {noun} {brief.listing(unused)} of T. With unused "
        f"evaluations N is {len(evaluations) + 1}, and trace(..., prune=True) gives "
        f"N={len(used) + 1}."
    )


def _rows(iterates: Sequence[SymbolicVector], evaluations: list[int]) -> list[list[Number]]:
    """Return H: row k has the weights of the first k evaluations in the step to iterate k."""
    rows = []
    for k, (before, after) in enumerate(itertools.pairwise(iterates), 1):
        step = dict(enumerate((before - after).weights))
        rows.append([step.get(evaluation, 0) for evaluation in evaluations[:k]])
    return rows
