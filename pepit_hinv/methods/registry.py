"""One string names a method: a family with its arguments, or the path of a file."""

import difflib
import os
import re
import reprlib
import threading
import warnings
from collections.abc import Callable
from importlib.metadata import entry_points
from pathlib import Path
from typing import TypeAlias, cast

from pepit_hinv.errors import InputError, PluginWarning
from pepit_hinv.methods.arguments import Factory, FamilyCall
from pepit_hinv.methods.families import fsdm, halpern, km, mann, ohm, rdo, robust
from pepit_hinv.methods.method import Method, with_notes
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.reading.matrix import SUFFIXES, read_file
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.numbers import Number

MethodLike: TypeAlias = Method | Diagram | str | os.PathLike[str]

ENTRY_POINT_GROUP = "pepit_hinv.methods"


def _vertex(*arcs: int, gamma: Number | str = 1) -> Method:
    return vertex(arcs, gamma)


#: The families of the package, each with the function that makes its methods.
BUILT_IN: dict[str, Factory] = {
    "vertex": _vertex,
    **fsdm.FAMILIES,
    **halpern.FAMILIES,
    **km.FAMILIES,
    **mann.FAMILIES,
    **ohm.FAMILIES,
    **rdo.FAMILIES,
    **robust.FAMILIES,
}
#: The names of methods that have no family. Nothing may be registered under them.
_LABELS = {"dual", "custom", "mixture", "traced"}
#: Built-in families that a user's own family of the same name replaces.
_REPLACEABLE = {"halpern", "mann", "robust"}

_DUAL = re.compile(r"\s*dual\s*:\s*(.*)", re.IGNORECASE | re.DOTALL)
_FILE_IN_CLASS = re.compile(r"(.*),\s*gamma\s*=([^,]*)", re.IGNORECASE | re.DOTALL)
#: No family has a dot in its name, so a name that ends as "H.cvs" does is a file's.
_FILE_NAME = re.compile(r"[^:]*\.[A-Za-z]\w*")

_added: dict[str, Factory] = {}
_plugins_loaded = False
_plugins_loading = False  # true while a plugin's import may itself ask for a method
_plugins_lock = threading.RLock()


def register(family: str, factory: Factory) -> None:
    """Add a family of methods, so that its names work wherever a method does.

    The name ``"family:8,alpha=1/2"`` then calls ``factory(8, alpha=Fraction(1, 2))``. A family
    that you registered before under the same name is replaced.

    Parameters
    ----------
    family : str
        A letter, followed by letters, digits, ``-`` or ``_``. Case does not matter.
    factory : callable
        Returns a `Method`, or the rows of an H. Each argument arrives as an ``int``, a
        ``Fraction`` (``1/2``), a ``float``, a tuple of those (``1/2+1/3``, or ``1/2+`` for a
        tuple of one), or else as a ``str`` in lower case. A ``gamma=`` in the name is the class
        in which the method is judged, unless the factory takes ``gamma`` itself.

    Raises
    ------
    InputError
        If the name is malformed or reserved, or the factory is not callable.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.register("one-step", lambda step: [[step]])
    >>> ph.get_method("one-step:1/2").is_optimal
    True
    """
    key = _folded(family) if isinstance(family, str) else ""
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", key):
        raise InputError(f"A family's name is a letter, then letters, digits, - or _: {family!r}.")
    if key in _LABELS or (key in BUILT_IN and key not in _REPLACEABLE):
        raise InputError(f"The name {key!r} is built in. Choose another.")
    if not callable(factory):
        raise InputError(f"The factory of {key!r} must be callable, not {type(factory).__name__}.")
    _added[key] = factory


def get_method(name: MethodLike) -> Method:
    """Return the method that has this name, or that is in this file.

    Every function that takes a method passes it through this one.

    Parameters
    ----------
    name : str, path, Method or Diagram
        A family with its arguments, such as ``"vertex:3,4,4"`` or ``"rdo:7,period=3"``, or the
        path of a file that holds H. ``"dual:"`` before either gives the H-dual, and
        ``",gamma=9/10"`` after it gives the class. Outside paths, case and spaces do not matter.
        A `Method` is returned as it is, and a `Diagram` gives its vertex.

    Returns
    -------
    Method
        The method. Its ``notes`` say what was passed over in a file.

    Raises
    ------
    InputError
        If the family is unknown, its arguments are wrong, or the file cannot be read.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.get_method("dual:ohm:5")
    <Method dual-ohm:5, N=5>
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
    name, is_dual = _without_duals(name)
    call = _family_call(name)
    method = _from_path(name) if call is None else call.make()
    return method.dual() if is_dual else method


def split_name(name: str) -> tuple[Callable[..., Method], dict[str, object]]:
    """Split a name such as "km:12,alpha=0.3" into a function and its named parameters.

    The parameters are all those of the family's factory, with their defaults where the name gives
    none. Called with them, or with other values for any of them, the function returns a `Method`.
    It keeps the name's "dual:" and its class. A name that is no family's raises `InputError`.
    """
    name, is_dual = _without_duals(name)
    call = _family_call(name)
    if call is None:
        raise InputError(f"{_from_path(name).name} is a file, so it has no named parameters.")

    def family(**parameters: object) -> Method:
        method = call.make(**parameters)
        return method.dual() if is_dual else method

    return family, call.parameters()


def _folded(text: str) -> str:
    return "".join(text.split()).lower()


def _without_duals(name: str) -> tuple[str, bool]:
    """Return the name without each leading "dual:", and whether their number is odd."""
    is_dual = False
    while match := _DUAL.fullmatch(name):
        name = match[1]
        is_dual = not is_dual
    return name, is_dual


def _families() -> dict[str, Factory]:
    """Return every family. The first call loads the installed plugins."""
    global _plugins_loaded, _plugins_loading
    with _plugins_lock:
        if not _plugins_loaded and not _plugins_loading:
            _plugins_loading = True
            try:
                _load_plugins()
                _plugins_loaded = True
            finally:
                _plugins_loading = False
    return BUILT_IN | _added


def _after_fork() -> None:
    """Give a forked child a free lock, as the thread that may have held it is not in the child."""
    global _plugins_lock, _plugins_loading
    _plugins_lock = threading.RLock()
    _plugins_loading = False


if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(after_in_child=_after_fork)


def _load_plugins() -> None:
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        try:
            if _folded(entry.name) not in _added:
                register(entry.name, entry.load())
        except (Exception, SystemExit) as error:
            message = f"The plugin {entry.name!r} ({entry.value}) was skipped: {error!r}"
            warnings.warn(message, PluginWarning, stacklevel=1)


def _family_call(name: str) -> FamilyCall | None:
    """Return the call that the name stands for, or None if it names no family."""
    families = _families()
    family, colon, arguments = _folded(name).partition(":")
    if family not in families:
        family = family.replace("_", "-")
    if family not in families or (not colon and os.path.isfile(name)):
        return None
    return FamilyCall(family, families[family], arguments, is_plugin=family in _added)


def _from_path(name: str) -> Method:
    """Return the method in the file `name`, which may be followed by ",gamma=" and its class."""
    in_class = None if os.path.exists(name) else _FILE_IN_CLASS.fullmatch(name)
    path = in_class[1].rstrip() if in_class else name
    if not os.path.exists(path) and not _looks_like_path(path):
        family = _folded(name).partition(":")[0]
        raise InputError(
            f"Unknown method family {reprlib.repr(family)}, and no file has that name. "
            f"The families are {', '.join(sorted(_families()))}; "
            "write a name as in ohm:8 or vertex:3,4,4."
        )
    method = _from_file(path)
    return method.in_class(in_class[2]).renamed(name) if in_class else method


def _looks_like_path(text: str) -> bool:
    in_folder = os.sep in text.partition(":")[0]
    return in_folder or Path(text).suffix.lower() in SUFFIXES or bool(_FILE_NAME.fullmatch(text))


def _from_file(path: str) -> Method:
    try:
        content = read_file(Path(path))
    except InputError as error:
        meant = _similar_file(path)
        if meant is None:
            raise
        raise InputError(f"{error} Did you mean {meant}?") from None
    try:
        method = Method(content.rows, path, cast(Number | str, content.gamma))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    return with_notes(method, content.notes)


def _similar_file(path: str) -> str | None:
    """Return the file that a path to no file may be a misspelling of."""
    if os.path.exists(path):
        return None
    folder, name = os.path.split(path)
    try:
        neighbours = os.listdir(folder or os.curdir)
    except OSError:
        return None
    similar = difflib.get_close_matches(name, neighbours, n=1, cutoff=0.75)
    return os.path.join(folder, similar[0]) if similar else None
