"""`pepit-hinv`: the commands, and what becomes of errors and warnings."""

import functools
import inspect
import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

import pepit_hinv
from pepit_hinv.cli import failures, output, signals, startup, streams
from pepit_hinv.cli.options import Format
from pepit_hinv.cli.plugin import run_plugin

#: The files of this folder that hold a `command`, in the order of --help.
_COMMANDS = (
    "verify",
    "sweep",
    "results",
    "show",
    "list",
    "design",
    "compare",
    "rates",
    "worst_case",
    "tune",
    "prove",
    "check",
)


def _prepared(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command, with its errors reported and with data printed as UTF-8."""

    @functools.wraps(command)
    def run(**arguments: object) -> None:
        with failures.reported():  # before Typer, which has statuses of its own for some errors
            if any(value is Format.CSV or value is Format.LATEX for value in arguments.values()):
                streams.expect_data()
            command(**arguments)

    return run


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _add_command(file: str) -> None:
    command = import_module(f"pepit_hinv.cli.{file}").command
    # Unless it is given a summary, the list of commands cuts each to fit one line.
    summary = (inspect.getdoc(command) or "").partition("\n")[0]
    app.command(file.replace("_", "-"), short_help=summary)(_prepared(command))


for _file in _COMMANDS:
    _add_command(_file)


def _print_version(asked: bool) -> None:
    if asked:
        print(pepit_hinv.__version__)
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
    plugins: Annotated[
        list[Path] | None,
        typer.Option(
            "--plugin",
            metavar="FILE",
            help="First run this Python file, which calls pepit_hinv.register. May repeat.",
        ),
    ] = None,
) -> None:
    """Optimal fixed-point methods, verified with PEPit.

    Exit status: 0 success, 1 a suboptimal method or an invalid proof, 2 bad input, 3 inconclusive
    or unable to finish, 130 interrupted.
    """
    with failures.reported():
        for path in plugins or []:
            run_plugin(path)


def _show_warning(message: Warning | str, *place: Any, **more: Any) -> None:
    output.message(f"Warning: {message}")


def main(arguments: list[str] | None = None) -> None:
    """Run the command line on these arguments, or on the process's own, and exit."""
    with (
        streams.safe_streams(),
        failures.reported(),
        startup.unguarded(),
        signals.stopping_at_once(),
        warnings.catch_warnings(),
    ):
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="pepit-hinv")
        finally:
            sys.stdout.flush()  # a full disk may show only now
