"""A progress bar on standard error."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

_CELL_WIDTH = 72
_ERASE_LINE = "\x1b[2K"
_TERMINAL_CODE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")


class _Cell(io.StringIO):
    """A notebook's standard error, which knows the carriage return but no other cursor code."""

    def __init__(self) -> None:
        super().__init__()
        self._stream = sys.stderr  # Rich replaces it while the bar is shown

    def write(self, text: str) -> int:
        erased = text.replace(_ERASE_LINE, " " * _CELL_WIDTH + "\r")
        self._stream.write(_TERMINAL_CODE.sub("", erased))
        self._stream.flush()
        return len(text)


def _console() -> "Console":
    """Rich's own display for notebooks needs ipywidgets, so there the bar is plain text."""
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_jupyter:
        return console
    return Console(
        file=_Cell(),
        width=_CELL_WIDTH,
        color_system=None,
        force_jupyter=False,
        force_terminal=True,
        legacy_windows=False,
    )


@contextmanager
def progress_bar(label: str, total: int, shown: bool) -> Iterator[Callable[[int], None]]:
    """Yield a callback that advances a bar by a count. The bar also shows the time left.

    A negative count is work that need not be done: it leaves the total, and is not taken for speed.
    """
    if not shown:
        yield lambda count: None
        return
    from rich import progress

    with progress.Progress(
        progress.TextColumn("{task.description:.30}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=_console(),
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(label, total=total)

        def advance(count: int) -> None:
            nonlocal total
            if count < 0:
                total += count
                bar.update(task, total=total)
            else:
                bar.update(task, advance=count)

        yield advance
