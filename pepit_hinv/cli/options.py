"""The arguments and options that several commands share."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from pepit_hinv.errors import InputError
from pepit_hinv.measures import MEASURES

# The exit statuses other than 0.
NEGATIVE = 1
BAD_INPUT = 2
INCONCLUSIVE = 3
CLOSED_PIPE = 141


class Format(StrEnum):
    """What `--format` takes."""

    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    LATEX = "latex"


_METHOD = "A name such as vertex:3,4,4, ohm:8, rdo:7,period=3 or km:8,alpha=1/2, or a file."

Size = Annotated[int, typer.Argument(metavar="N", help="The number of operator evaluations.")]
OneMethod = Annotated[str, typer.Argument(metavar="METHOD", help=_METHOD)]
Methods = Annotated[list[str], typer.Argument(metavar="METHOD...", help=_METHOD)]
Json = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
Style = Annotated[Format, typer.Option("--format", case_sensitive=False, help="What to print.")]
Plot = Annotated[Path | None, typer.Option(help="Save a picture (.png, .pdf or .svg).")]
Basic = Annotated[bool, typer.Option("--basic", help="Only the basic (non-crossing) vertices.")]
SelfDual = Annotated[bool, typer.Option("--self-dual", help="Only the self-dual vertices.")]
Epsilon = Annotated[str, typer.Option("--epsilon", metavar="E", help="The class's violation.")]
Epsilons = Annotated[
    list[str] | None,
    typer.Option(
        "--epsilon", metavar="E", help="A violation of nonexpansiveness; 0.01 if none. May repeat."
    ),
]
Gamma = Annotated[
    str | None,
    typer.Option("--gamma", metavar="G", help="The operators' contraction factor, as in 9/10."),
]
MeasureName = Annotated[
    str, typer.Option("--measure", metavar="M", help=f"What is bounded: {', '.join(MEASURES)}.")
]
Solver = Annotated[
    str | None,
    typer.Option(help="Use this solver alone: structured, SCS, CLARABEL or another of CVXPY's."),
]
MaxIters = Annotated[int | None, typer.Option(help="Stop the solver after this many iterations.")]
Wrapper = Annotated[str, typer.Option(help="pepit_hinv, or cvxpy for PEPit's own wrapper.")]


def chosen_format(style: Format, as_json: bool) -> Format:
    """Return the format that `--format` and `--json` ask for. They must not disagree."""
    if as_json and style not in (Format.TEXT, Format.JSON):
        raise InputError(f"Give --json or --format {style}, not both.")
    return Format.JSON if as_json else style


def exit_by(verdicts: Iterable[str]) -> NoReturn:
    """Exit with the status of these verdicts. A suboptimal one outweighs an inconclusive one."""
    found = set(verdicts)
    if "suboptimal" in found:
        raise typer.Exit(NEGATIVE)
    if "inconclusive" in found:
        raise typer.Exit(INCONCLUSIVE)
    raise typer.Exit(0)
