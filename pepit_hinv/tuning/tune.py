"""`tune` and `sensitivity`: where a caller's arguments come in."""

from pepit_hinv import limits
from pepit_hinv.measures import checked_question
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.theory import numbers
from pepit_hinv.theory.numbers import Array, Number
from pepit_hinv.tuning.gradient import slope
from pepit_hinv.tuning.objective import FamilyFunction, Objective
from pepit_hinv.tuning.parameters import ParameterBounds, Parameters, ParameterSpace
from pepit_hinv.tuning.result import Tuning
from pepit_hinv.tuning.search import Search

DEFAULT_SOLVES = 1000


def tune(
    family: FamilyFunction,
    start: Parameters,
    bounds: ParameterBounds | None = None,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    max_solves: int = DEFAULT_SOLVES,
    *,
    measure: str = "residual",
    progress: bool = False,
) -> Tuning:
    """Minimise the worst case over the parameters of a family of methods.

    The search is local, and takes one SDP for each step. A point at which the family raises an
    error, changes N, repeats an iterate or leaves the solver inconclusive is a rejected step. The
    result is never worse than the start. Its parameters are short decimals, and it holds a proof
    for the method that the family makes of exactly those.

    Parameters
    ----------
    family : callable
        ``family(**parameters)`` returns a `Method`, anything else that `get_method` takes, or the
        rows of an H. It is called with floats, and H should depend smoothly on them.
    start : dict
        The first value of each parameter to tune: a number, a list, a list of lists or an array.
    bounds : dict, optional
        A pair ``(low, high)`` for some of the names, with None for no bound. The bounds of a list
        hold for each of its entries. The family is never called outside them.
    gamma : number or str, optional
        The contraction factor γ of the class. By default it is that of the method at the start.
    epsilon : number or str, default 0
        The violation ε ≥ 0 of the class.
    max_solves : int, default 1000
        The most SDPs to solve, apart from the one in the proof.
    measure : {"residual", "distance", "best"}, default "residual"
        What is minimised, as in `prove`.
    progress : bool, default False
        Whether a long search reports on standard error.

    Returns
    -------
    Tuning
        The parameters, their method and its proof. Its ``note`` says how the search ended.

    Raises
    ------
    InputError
        If an argument is wrong, or the start is a point that would be rejected.
    TooLargeError
        If N is above 128.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> def anchored(a, b):
    ...     return ph.halpern([a / (k + b) for k in range(3)])
    >>> found = ph.tune(anchored, {"a": 1.5, "b": 4}, bounds={"b": (1, None)})
    >>> found.parameters, round(found.worst_case, 6), found.least
    ({'a': 1.0, 'b': 2.0}, 0.25, 0.25)
    """
    search = new_search(family, ParameterSpace(start, bounds), gamma, epsilon, measure, max_solves)
    return search.run(progress)


def new_search(
    family: FamilyFunction,
    space: ParameterSpace,
    gamma: object,
    epsilon: object,
    measure: object,
    max_solves: object,
) -> Search:
    """Check the arguments of `tune`, solve the start, and return the search from there."""
    most = numbers.whole_number(max_solves, "max_solves")
    return Search(Objective(family, space, gamma, epsilon, measure), most)


def sensitivity(
    method: MethodLike,
    gamma: Number | str | None = None,
    epsilon: Number | str = 0,
    *,
    measure: str = "residual",
) -> Array:
    """Return the derivative of a method's worst case in each entry of its H, from one SDP.

    Where several operators are worst the worst case has a kink, as it has at most optimal methods.
    The result there is a mean of the derivatives on the different sides.

    Parameters
    ----------
    method : Method, str, path or Diagram
        The method, or anything that `get_method` takes.
    gamma : number or str, optional
        The contraction factor γ of the class. By default it is the method's own.
    epsilon : number or str, default 0
        The violation ε ≥ 0 of the class.
    measure : {"residual", "distance", "best"}, default "residual"
        Whose worst case it is, as in `prove`.

    Returns
    -------
    numpy.ndarray
        A lower triangular array of floats, in the shape of ``method.H``.

    Raises
    ------
    InputError
        If an argument is wrong, or the method repeats an iterate.
    TooLargeError
        If N is above 256.
    HinvError
        If the solver cannot find the worst case to 1e-6.

    Examples
    --------
    The first two steps of this method are too short, and the last is too long.

    >>> import pepit_hinv as ph
    >>> ph.sensitivity("mann:steps=0.3+0.4+0.9").diagonal().round(3).tolist()
    [-0.427, -0.226, 0.699]
    """
    method = get_method(method)
    question = checked_question(method.gamma if gamma is None else gamma, epsilon, measure)
    limits.require_size(method.N, limits.MAX_SDP_N, "an SDP")
    return slope(method.H, question).gradient
