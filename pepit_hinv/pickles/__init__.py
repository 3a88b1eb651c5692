"""How the public objects are pickled, so that a pickle opens in every later release.

A pickle names one function of ours, `restore`, which must therefore never move. It passes that
function the kind of object, a version, and a state of public values. No class has to know of this.
"""

import copyreg
from typing import Any

from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.pickles import states, unversioned

VERSION = 1


def restore(kind: str, version: int, state: dict[str, Any]) -> Any:
    """Return the object of this kind that has this state. Pickles call it."""
    if version > VERSION or kind not in states.KINDS:
        raise InputError(
            f"This {kind} was pickled by a newer release, in version {version}. Upgrade pepit-hinv."
        )
    return states.KINDS[kind].restored(state)


def _reduce(item: Any) -> tuple[Any, ...]:
    name, kind = next(pair for pair in states.KINDS.items() if isinstance(item, pair[1].cls))
    return restore, (name, VERSION, kind.state_of(item))


def install() -> None:
    """Make `pickle` write the versioned states, and read the pickles that had no version."""
    for kind in states.KINDS.values():
        copyreg.pickle(kind.cls, _reduce)
    # That covers no subclass, and users do subclass `Method`.
    Method.__reduce__ = _reduce  # type: ignore[method-assign, assignment]
    unversioned.install()
