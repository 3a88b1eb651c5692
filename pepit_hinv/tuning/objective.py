"""The worst case of a user's family, as a function of a vector of its parameters."""

import os
import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import HinvError, InputError, TooLargeError
from pepit_hinv.measures import checked_question
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import get_method
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Array
from pepit_hinv.tuning.gradient import Slope, slope
from pepit_hinv.tuning.parameters import Parameters, ParameterSpace

#: Takes the parameters by name, and returns what `get_method` takes, or the rows of an H.
FamilyFunction: TypeAlias = Callable[..., Any]

#: The step of the differences that give ∂H/∂parameter, relative to the parameter's size.
_DIFFERENCE = 1e-6
#: A parameter is as good as zero if doubling it changes no entry of H by more than this.
_NEGLIGIBLE = 1e-5


class Objective:
    """A family's worst case on its `space`, for the `question` that the other arguments ask.

    It is evaluated at the start at once, as `first`, and a failure there raises `InputError`.
    `values` has the worst case that each solve found, or None if it was inconclusive.
    """

    def __init__(
        self,
        family: FamilyFunction,
        space: ParameterSpace,
        gamma: object,
        epsilon: object,
        measure: object,
    ) -> None:
        if not callable(family):
            raise InputError(
                "The family must be a function of its parameters, such as ph.halpern or "
                f"lambda alpha: ph.km(12, alpha), not {reprlib.repr(family)}."
            )
        self._family = family
        self.space = space
        self.values: list[float | None] = []
        parameters = space.parameters(space.start)
        try:
            method = self.method(parameters)
        except Exception as error:
            raise _failed_start(parameters, error) from error
        self.N = method.N
        self.name = method.name
        limits.require_size(self.N, limits.MAX_PROOF_N, "tuning, which ends with a proof")
        own_or_given = method.gamma if gamma is None else gamma
        self.question = checked_question(own_or_given, epsilon, measure)
        try:
            at_start = self._solve(method.H)
        except HinvError as error:
            raise _failed_start(parameters, error) from error
        self._resize_near_zero(method.H)
        self.first = self._in_parameters(space.start, method.H, at_start)
        self._require_variation()

    def method(self, parameters: Parameters) -> Method:
        """Return the family's method at these parameters. Its errors pass through."""
        made = self._family(**parameters)
        if isinstance(made, Method | Diagram | str | os.PathLike):
            return get_method(made)
        return Method(made)

    def slope(self, vector: Array) -> Slope | None:
        """Return the worst case and its gradient in the vector, or None for a rejected point."""
        H = self.matrix(vector)
        if H is None:
            return None
        try:
            return self._in_parameters(vector, H, self._solve(H))
        except HinvError:
            return None

    def _solve(self, H: Array) -> Slope:
        try:
            found = slope(H, self.question)
        except HinvError:
            self.values.append(None)
            raise
        self.values.append(found.value)
        return found

    def matrix(self, vector: Array) -> Array | None:
        """Return H, or None where the family raises an error or gives a method with another N."""
        try:
            method = self.method(self.space.parameters(vector))
            return method.H if method.N == self.N else None
        except Exception:
            return None

    def _in_parameters(self, vector: Array, H: Array, in_matrix: Slope) -> Slope:
        """The chain rule. It needs no further solve."""
        gradient = np.zeros(len(vector))
        for index in range(len(vector)):
            derivative = self._derivative(vector, H, index)
            if derivative is not None:
                gradient[index] = np.vdot(in_matrix.gradient, derivative)
        return Slope(in_matrix.value, gradient)

    def _derivative(self, vector: Array, H: Array, index: int) -> Array | None:
        """∂H/∂entry by a difference to one side, or None if the entry can move to neither."""
        space = self.space
        step = _DIFFERENCE * max(space.sizes[index], abs(vector[index]))
        for change in (step, -step):
            moved = vector.copy()
            moved[index] = np.clip(vector[index] + change, space.low[index], space.high[index])
            distance = moved[index] - vector[index]
            if abs(distance) < step / 100:  # so close to a bound, rounding would decide it
                continue
            other = self.matrix(moved)
            if other is not None and np.isfinite(other).all():
                return np.asarray((other - H) / distance)
        return None

    def _resize_near_zero(self, H: Array) -> None:
        """A start such as 1e-9 may stand for zero, and then tells nothing of the right steps."""
        space = self.space
        for index in np.flatnonzero(space.sizes < _NEGLIGIBLE).tolist():
            derivative = self._derivative(space.start, H, index)
            if (
                derivative is not None
                and (abs(derivative) * space.sizes[index] < _NEGLIGIBLE).all()
            ):
                space.sizes[index] = 1

    def idle_names(self, vector: Array) -> list[str]:
        """Return the free parameters of which no small change at this vector changes H."""
        H = self.matrix(vector)
        if H is None:
            return []
        has_effect: dict[str, bool] = {}
        for index in np.flatnonzero(self.space.low < self.space.high).tolist():
            name = self.space.names[index]
            if not has_effect.get(name):
                derivative = self._derivative(vector, H, index)
                has_effect[name] = derivative is not None and bool(derivative.any())
        return [name for name, effect in has_effect.items() if not effect]

    def _require_variation(self) -> None:
        """Refuse a start at which no parameter changes H, since no search could then begin."""
        space = self.space
        free = {space.names[index] for index in np.flatnonzero(space.low < space.high)}
        if free and free == set(self.idle_names(space.start)):
            raise InputError(
                f"A small change of {', '.join(space.given)} leaves H as it is, or makes the "
                "family fail, so there is nothing to tune. It must not round its parameters."
            )


def _failed_start(parameters: Parameters, error: Exception) -> InputError:
    kind = TooLargeError if isinstance(error, TooLargeError) else InputError
    cause = str(error) if isinstance(error, HinvError) else f"The family raised {error!r}."
    return kind(f"Tuning cannot start from {reprlib.repr(parameters)}. {cause}")
