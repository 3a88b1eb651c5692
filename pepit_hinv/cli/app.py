"""`pepit-hinv`: the commands, and what becomes of errors and warnings."""

import functools
import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import failures, output, startup, streams
from pepit_hinv.cli.options import Format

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
    "prove",
    "check",
)


def _prepared(command: Callable[..., None]) -> Callable[..., None]:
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
for _file in _COMMANDS:
    app.command(_file.replace("_", "-"))(
        _prepared(import_module(f"pepit_hinv.cli.{_file}").command)
    )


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
) -> None:
    """Optimal fixed-point methods, verified with PEPit.

    Exit status: 0 success, 1 a suboptimal method or an invalid proof, 2 bad input, 3 inconclusive
    or unable to finish, 130 interrupted.
    """


def main(arguments: list[str] | None = None) -> None:
    with (
        streams.safe_streams(),
        failures.reported(),
        startup.unguarded(),
        warnings.catch_warnings(),
    ):
        warnings.showwarning = lambda text, *rest, **more: output.message(f"Warning: {text}")
        try:
            app(arguments, prog_name="pepit-hinv")
        finally:
            sys.stdout.flush()  # a full disk may show only now
