"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(label: str, total: int, shown: bool) -> Iterator[Callable[[int], None]]:
    """Gives the function that advances the bar, which also shows the time left.

    A negative count is work that need not be done: it leaves the total, and is not taken for speed.
    """
    if not shown:
        yield lambda count: None
        return
    from rich import console, progress

    with progress.Progress(
        progress.TextColumn("{task.description:.30}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        console=console.Console(stderr=True),
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(label, total=total)

        def advance(count: int) -> None:
            nonlocal total
            total += min(count, 0)
            bar.update(task, total=total, advance=max(count, 0))

        yield advance
