"""The errors and warnings that the package raises on purpose."""


class HinvError(Exception):
    """The base of every error that the package raises on purpose.

    It is raised itself when the input is right but no answer can be had, as when `worst_case` is
    inconclusive.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> try:
    ...     ph.worst_case("km:9,alpha=1e100")
    ... except ph.HinvError as error:
    ...     print("inconclusive" in str(error))
    True
    """


class InputError(HinvError, ValueError):
    """The input is wrong. The message names the cause.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.ohm(0)
    Traceback (most recent call last):
    pepit_hinv.errors.InputError: N must be at least 1, not 0.
    """


class TooLargeError(InputError):
    """The input is past a stated limit. This says that we are unable, never that a claim is false.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> ph.prove("ohm:129")
    Traceback (most recent call last):
    pepit_hinv.errors.TooLargeError: N=129 is above the limit of N=128 for a proof.
    """


class SweepError(HinvError):
    """A sweep or `rates` stopped before its end, because a worker, a cluster or a store failed.

    The rows that a sweep had stored are kept.

    Examples
    --------
    >>> import pepit_hinv as ph
    >>> try:
    ...     print(ph.sweep(4, exact=True, jobs=1).optimal)
    ... except ph.SweepError:
    ...     print("With a store, the same call resumes the sweep.")
    6
    """


class PluginWarning(UserWarning):
    """An installed family of methods could not be loaded, and is skipped.

    Examples
    --------
    >>> import warnings, pepit_hinv as ph
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", ph.PluginWarning)  # to stop at a broken plugin
    ...     ph.get_method("ohm:3").N
    3
    """
