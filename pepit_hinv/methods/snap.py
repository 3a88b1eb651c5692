"""The exact optimal method near a rounded one."""

import numpy as np

from pepit_hinv import limits
from pepit_hinv.errors import HinvError, TooLargeError
from pepit_hinv.methods.compose import mixture
from pepit_hinv.methods.method import Method, scheme_of, with_notes
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.theory import classes, nearby, numbers
from pepit_hinv.theory.certificates import identity_holds
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.names import familiar_name
from pepit_hinv.theory.numbers import Scalar


def snap(method: MethodLike) -> Method | None:
    """Return an exact optimal method near one whose entries were rounded, or None.

    The result is a vertex, under its familiar name if it has one, or else a `mixture` with small
    integer weights. No entry of its H is more than 0.01 from the given one. Before it is returned,
    its proof of optimality is checked in rational arithmetic.

    The search is a heuristic. The result need not be the nearest optimal method, and None does not
    prove that none is near. At a small γ, several vertices may round to the same H.

    Parameters
    ----------
    method : Method, str, path or Diagram
        Anything that `get_method` takes, with N at most 256. The result is optimal in this
        method's class, and a float ``gamma`` such as 0.9 is taken as 9/10.

    Returns
    -------
    Method or None
        The exact method, with the notes of the given one, or None if none was found. A method that
        is exact and optimal already keeps its H.

    Raises
    ------
    InputError
        If `get_method` refuses the method.
    TooLargeError
        If N is above 256, or the rationals of the method that was found are too long to check.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> rounded = ph.Method([[0.6667], [-0.1667, 0.5]])
    >>> rounded.is_optimal
    False
    >>> ph.snap(rounded)
    <Method dual-ohm:3, N=3>
    >>> print(ph.snap("km:3"))
    None
    """
    given = get_method(method)
    limits.require_size(given.N, limits.MAX_SDP_N, "snapping")
    found = _optimal_near(given)
    if found is None:
        return None
    _check_in_rationals(found)
    return with_notes(found, given.notes)


def distance(first: Method, second: Method) -> float:
    """Return the largest difference between an entry of one H and that of the other."""
    return float(np.abs(first.H - second.H).max(initial=0))


def _optimal_near(given: Method) -> Method | None:
    gamma = numbers.spelled(scheme_of(given).gamma)
    if given.is_exact and given.is_optimal:
        return given if given.diagram is None else _named_vertex(given.diagram, gamma)
    near = nearby.optimal_near(given.H, float(gamma))
    if near is None:
        return None
    if near.diagram is None:
        return mixture(near.weights, gamma)
    return _named_vertex(near.diagram, gamma)


def _named_vertex(diagram: Diagram, gamma: Scalar) -> Method:
    return get_method(classes.named_in_class(familiar_name(diagram), gamma))


def _check_in_rationals(method: Method) -> None:
    """Check that the method's certificates are positive, and prove the optimal rate for its H."""
    scheme = scheme_of(method)
    try:
        H, certificates = scheme.rationals, scheme.find_certificates(exact=True)
        is_proved = (
            certificates is not None
            and all(value > 0 for value in certificates.values())
            and identity_holds(H, certificates, scheme.gamma)
        )
    except TooLargeError as error:
        raise TooLargeError(
            f"H is near {method.name}, but that cannot be checked in rationals. {error}"
        ) from None
    if not is_proved:
        raise HinvError(f"{method.name} failed its check in rationals. Please report this bug.")
