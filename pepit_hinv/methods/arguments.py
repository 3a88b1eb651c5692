"""The arguments in a name, such as "7,period=3" in "rdo:7,period=3", and the call made of them."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from pepit_hinv.errors import HinvError, InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.theory import numbers
from pepit_hinv.theory.matrices import Rows

Factory: TypeAlias = Callable[..., Method | Rows]

_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
#: A "+" that follows a number separates two entries. The sign in "+3" or "1e+3" does not.
_SEPARATOR = re.compile(r"(?<=[0-9.])\+")


class FamilyCall:
    """A family's factory, with the arguments that `text`, the name after its colon, gives it.

    A plugin's method is named after the call, and the plugin's own errors become `InputError`.
    """

    def __init__(self, family: str, factory: Factory, text: str, is_plugin: bool) -> None:
        self._family = family
        self._factory = factory
        self._text = text
        self._is_plugin = is_plugin
        self._signature = inspect.signature(factory)
        self._positional, named = _read_arguments(family, text)
        # A name is in lower case, and the factory's parameters need not be.
        spelling = {parameter.lower(): parameter for parameter in self._signature.parameters}
        self._named = {spelling.get(key, key): value for key, value in named.items()}
        kinds = [parameter.kind for parameter in self._signature.parameters.values()]
        takes_gamma = "gamma" in spelling or inspect.Parameter.VAR_KEYWORD in kinds
        self._judged_at: Any = None if takes_gamma else self._named.pop("gamma", None)
        try:
            self._signature.bind(*self._positional, **self._named)
        except TypeError as error:
            raise InputError(
                f"Wrong arguments for {family}({', '.join(self._signature.parameters)}): {error}. "
                "Write them as in ohm:8 or rdo:7,period=3."
            ) from None

    def parameters(self) -> dict[str, object]:
        """Return the value of each parameter that has a name, with the factory's defaults."""
        defaults = {
            name: parameter.default
            for name, parameter in self._signature.parameters.items()
            if parameter.default is not parameter.empty
        }
        given = dict(zip(self._positional_names(), self._positional, strict=False)) | self._named
        return given | {name: value for name, value in defaults.items() if name not in given}

    def make(self, /, **changes: object) -> Method:
        """Return the method, with the parameters in `changes` in place of the name's."""
        if not changes:
            return self._call(self._positional, self._named, self._text)
        positional, named = list(self._positional), dict(self._named)
        by_position = self._positional_names()[: len(positional)]
        for name, value in changes.items():
            parameter = self._signature.parameters.get(name)
            if name in by_position:
                positional[by_position.index(name)] = value
            elif name in named or parameter is None or value is not parameter.default:
                named[name] = value
        in_class = {} if self._judged_at is None else {"gamma": self._judged_at}
        return self._call(positional, named, _write_arguments(positional, named | in_class))

    def _positional_names(self) -> list[str]:
        kinds = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        parameters = self._signature.parameters.values()
        return [parameter.name for parameter in parameters if parameter.kind in kinds]

    def _call(self, positional: Sequence[object], named: Mapping[str, object], text: str) -> Method:
        name = f"{self._family}:{text}" if text else self._family
        try:
            made = self._factory(*positional, **named)
            method = made if isinstance(made, Method) else Method(made)
        except Exception as error:
            if isinstance(error, HinvError) or not self._is_plugin:
                raise
            raise InputError(
                f"The family {self._family!r} could not make {name}: {error!r}"
            ) from error
        if self._judged_at is not None:
            method = method.in_class(self._judged_at)
        return method.renamed(name) if self._is_plugin else method


def _read_arguments(family: str, text: str) -> tuple[list[object], dict[str, object]]:
    """Return the positional and the named values in `text`, which follows the family's colon."""
    items = text.split(",") if text else []
    if text.startswith(",gamma="):  # "vertex:" has no arcs before its class
        del items[0]
    positional: list[object] = []
    named: dict[str, object] = {}
    for item in items:
        key, equals, value = item.rpartition("=")
        if not equals:
            positional.append(_read_value(value))
        elif key in named:
            raise InputError(f"{key} is given twice in {family}:{text}.")
        else:
            named[key] = _read_value(value)
    return positional, named


def _read_value(text: str) -> object:
    """Return a number, a tuple of numbers for "1/2+1/3" or "1/2+", and else the text itself."""
    entries = _SEPARATOR.split(text)
    try:
        if len(entries) == 1:
            return _read_number(text)
        if not entries[-1]:
            del entries[-1]
        return tuple(_read_number(entry) for entry in entries)
    except InputError:
        return text


def _read_number(text: str) -> object:
    number = numbers.public(numbers.parse(text))
    return int(number) if _INTEGER.fullmatch(text) else number


def _write_arguments(positional: Sequence[object], named: Mapping[str, object]) -> str:
    """Return the text from which `_read_arguments` gives these values back."""
    items = [_write_value(value) for value in positional]
    items += [f"{key}={_write_value(value)}" for key, value in named.items()]
    return ",".join(items)


def _write_value(value: object) -> str:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    entries = [str(entry) for entry in value]
    if len(entries) == 1:
        return f"{entries[0]}+"
    return "+".join(entries)
