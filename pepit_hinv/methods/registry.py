"""One string names a method: a family with its arguments, or the path of a file."""

import inspect
import os
import re
import reprlib
import threading
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import TypeAlias

from pepit_hinv.errors import HinvError, InputError, PluginWarning
from pepit_hinv.methods.method import Method, with_notes
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.reading.matrix import SUFFIXES, read_file
from pepit_hinv.theory import classes, numbers
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.matrices import Rows

MethodLike: TypeAlias = Method | Diagram | str | os.PathLike[str]
Factory: TypeAlias = Callable[..., Method | Rows]

ENTRY_POINT_GROUP = "pepit_hinv.methods"

#: The files of families/.
_FAMILY_FILES = (
    "fsdm",
    "km",
    "ohm",
    "rdo",
)
_BUILT_IN: dict[str, Factory] = {"vertex": lambda *arcs, gamma=1: vertex(arcs, gamma)} | {
    family: factory
    for file in _FAMILY_FILES
    for family, factory in import_module(f"pepit_hinv.methods.families.{file}").FAMILIES.items()
}
_DUAL = re.compile(r"\s*dual\s*:\s*(.*)", re.IGNORECASE | re.DOTALL)
_FILE_IN_CLASS = re.compile(r"(.*),\s*gamma\s*=([^,]*)", re.IGNORECASE | re.DOTALL)
# Names of methods that have no family: nothing may be registered under them.
_RESERVED = {*_BUILT_IN, "dual", "custom", "mixture", "traced"}

_added: dict[str, Factory] = {}
_plugins_loaded = False
_plugins_lock = threading.RLock()


def _folded(text: str) -> str:
    return "".join(text.split()).lower()


def register(family: str, factory: Factory) -> None:
    """Add a family, or replace one that was added.

    The name "family:8,alpha=1/2" then calls `factory(8, alpha=Fraction(1, 2))`, which returns a
    new `Method` or the rows of an H. "gamma=…" in a name is the class in which the method is
    judged, unless the factory takes `gamma` itself.
    """
    key = _folded(family) if isinstance(family, str) else ""
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", key):
        raise InputError(f"A family's name is a letter, then letters, digits, - or _: {family!r}.")
    if key in _RESERVED:
        raise InputError(f"The name {key!r} is built in. Choose another.")
    if not callable(factory):
        raise InputError(f"The factory of {key!r} must be callable, not {type(factory).__name__}.")
    _added[key] = factory


def _load_plugins() -> None:
    global _plugins_loaded
    with _plugins_lock:
        if _plugins_loaded:
            return
        _plugins_loaded = True
        for entry in entry_points(group=ENTRY_POINT_GROUP):
            try:
                if _folded(entry.name) not in _added:
                    register(entry.name, entry.load())
            except (Exception, SystemExit) as error:
                message = f"The plugin {entry.name!r} ({entry.value}) was skipped: {error!r}"
                warnings.warn(message, PluginWarning, stacklevel=1)


def get_method(name: MethodLike) -> Method:
    """The method with this name, such as "vertex:3,4,4" or "rdo:7,period=3", or in this file.

    "dual:" before any name gives its H-dual, and ",gamma=9/10" after it the class. A `Method` is
    returned as it is, and a `Diagram` gives its vertex.
    """
    if isinstance(name, Method):
        return name
    if isinstance(name, Diagram):
        return vertex(name)
    if isinstance(name, os.PathLike):
        return _from_file(os.fspath(name))
    if not isinstance(name, str):
        raise InputError(
            f"Expected a Method, a name or a path, not {reprlib.repr(name)}. "
            "Method(rows) makes one of a matrix, and vertex(arcs) of arcs."
        )
    duals = 0
    while match := _DUAL.fullmatch(name):
        name, duals = match[1], duals + 1
    method = _named(name)
    return method.dual() if duals % 2 else method


def _named(name: str) -> Method:
    _load_plugins()
    families = _BUILT_IN | _added
    family, colon, arguments = _folded(name).partition(":")
    if family in families and (colon or not os.path.isfile(name)):
        if family in _added:
            return _from_plugin(family, arguments)
        return _call(family, families[family], arguments)
    match = None if os.path.exists(name) else _FILE_IN_CLASS.fullmatch(name)
    path = match[1].rstrip() if match else name
    in_folder = os.sep in path.partition(":")[0]
    if os.path.exists(path) or Path(path).suffix.lower() in SUFFIXES or in_folder:
        return _from_file(path).in_class(match[2]).renamed(name) if match else _from_file(path)
    raise InputError(
        f"Unknown method family {reprlib.repr(family)}, and no file has that name. The families "
        f"are {', '.join(sorted(families))}; write a name as in ohm:8 or vertex:3,4,4."
    )


def _from_file(path: str) -> Method:
    content = read_file(Path(path))
    try:
        return with_notes(Method(content.rows, path, content.gamma), content.notes)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _from_plugin(family: str, arguments: str) -> Method:
    name = f"{family}:{arguments}" if arguments else family
    try:
        return _call(family, _added[family], arguments).renamed(name)
    except HinvError:
        raise
    except Exception as error:
        raise InputError(f"The family {family!r} could not make {name}: {error!r}") from error


def _call(family: str, factory: Factory, arguments: str) -> Method:
    positional, named = [], {}
    arguments = re.sub("^,(?=gamma=)", "", arguments)  # "vertex:" has nothing before its class
    for item in arguments.split(",") if arguments else []:
        key, equals, text = item.rpartition("=")
        if not equals:
            positional.append(_value(text))
        elif key in named:
            raise InputError(f"{key} is given twice in {family}:{arguments}.")
        else:
            named[key] = _value(text)
    signature = inspect.signature(factory)
    spelling = {parameter.lower(): parameter for parameter in signature.parameters}
    named = {spelling.get(key, key): value for key, value in named.items()}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values())
    gamma = None if takes_any or "gamma" in spelling else named.pop("gamma", None)
    try:
        signature.bind(*positional, **named)
    except TypeError as error:
        takes = ", ".join(signature.parameters)
        raise InputError(
            f"Wrong arguments for {family}({takes}): {error}. Write them as in rdo:7,period=3."
        ) from None
    made = factory(*positional, **named)
    method = made if isinstance(made, Method) else Method(made)
    return method if gamma is None else method.in_class(classes.checked_gamma(gamma))


def _value(text: str) -> object:
    """An int, a Fraction, a float, a tuple of ints for "2+4", and else the text itself."""
    if re.fullmatch(r"[0-9]{1,18}(\+[0-9]{1,18})+", text):
        return tuple(map(int, text.split("+")))
    try:
        number = numbers.public(numbers.parse(text))
    except InputError:
        return text
    return int(number) if re.fullmatch(r"[+-]?[0-9]{1,18}", text) else number
