"""`pepit-hinv`: the commands, and what becomes of errors and warnings."""

import io
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

import pepit_hinv
from pepit_hinv.cli import options, output

#: The files of this folder that hold a `command`, in the order of --help.
_COMMANDS = (
    "verify",
    "sweep",
    "results",
    "show",
    "list",
    "design",
    "compare",
    "prove",
    "check",
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _file in _COMMANDS:
    app.command(_file.replace("_", "-"))(import_module(f"pepit_hinv.cli.{_file}").command)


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

    Exit status: 0 success, 1 a suboptimal method or an invalid proof, 2 bad input, 3 inconclusive.
    """


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may have no ρ
    with warnings.catch_warnings():
        warnings.showwarning = lambda text, *rest, **more: output.message(f"Warning: {text}")
        try:
            app(arguments, prog_name="pepit-hinv")
        except pepit_hinv.HinvError as error:
            output.message(f"Error: {error}")
            sys.exit(options.BAD_INPUT if isinstance(error, ValueError) else options.INCONCLUSIVE)
