"""`pepit-hinv --plugin FILE`: the only way in which a command runs a user's file."""

import runpy
import sys
import traceback
from pathlib import Path

from pepit_hinv.cli import output
from pepit_hinv.errors import HinvError, InputError

#: The file's `__name__`. It is not "__main__", so a script's own work is skipped. Nor can it be
#: imported, so what the file defines is sent to worker processes whole, and not by name.
_MODULE_NAME = "<pepit-hinv plugin>"


def run_plugin(path: Path) -> None:
    """Run a Python file that calls `register`. Raise `InputError` if it is missing or fails."""
    if path.is_dir() or not path.exists():
        fault = "is a folder" if path.is_dir() else "does not exist"
        raise InputError(f"The plugin {path} {fault}. Name a Python file that calls register.")
    # The file may import its neighbours. They come last, so that none hides an installed package.
    sys.path.append(str(path.resolve().parent))
    try:
        with output.only_results():
            runpy.run_path(str(path), run_name=_MODULE_NAME)
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, HinvError) else f"{type(error).__name__}: {error}"
        raise InputError(f"The plugin {path} failed{_line_in(path, error)}: {cause}") from error


def _line_in(path: Path, error: BaseException) -> str:
    """Return " at line 3" for the file's last line in the traceback, if it has one there."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    return f" at line {lines[-1]}" if lines else ""
