"""The errors and warnings that the package raises on purpose."""


class HinvError(Exception):
    """Base class of every error that the package raises on purpose."""


class InputError(HinvError, ValueError):
    """The input is wrong. The message names the cause."""


class TooLargeError(InputError):
    """The input is past a stated limit. This means "unable", never "false"."""


class SweepError(HinvError):
    """A sweep stopped before its end. The rows that it stored are kept."""


class PluginWarning(UserWarning):
    """An installed family of methods could not be loaded."""
