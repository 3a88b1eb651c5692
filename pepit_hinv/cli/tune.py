"""`pepit-hinv tune`."""

import functools
from pathlib import Path
from typing import Annotated, Any

import typer

from pepit_hinv import plots
from pepit_hinv.cli import output
from pepit_hinv.cli.for_proofs import claim_text
from pepit_hinv.cli.options import Epsilon, Gamma, Json, MeasureName, OneMethod, Plot
from pepit_hinv.display import brief, writing
from pepit_hinv.errors import InputError
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import split_name
from pepit_hinv.plots import canvas
from pepit_hinv.theory import matrices, numbers
from pepit_hinv.tuning.objective import FamilyFunction
from pepit_hinv.tuning.parameters import ParameterBounds, ParameterSpace
from pepit_hinv.tuning.result import Tuning
from pepit_hinv.tuning.search import Member, Search
from pepit_hinv.tuning.tune import DEFAULT_SOLVES, new_search

#: The name that frees the matrix itself.
_MATRIX = "H"

_Free = Annotated[
    list[str],
    typer.Option(
        metavar="NAME...", help="The parameters to tune, or H for the nonzero entries of H."
    ),
]
# An option cannot take a varying number of words, so those after its first arrive as arguments.
_MoreFree = Annotated[list[str] | None, typer.Argument(metavar="NAME", hidden=True)]
_Bounds = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=LOW:HIGH", help="Either end may be left out. May repeat."),
]


def command(
    name: OneMethod,
    free: _Free,
    more_free: _MoreFree = None,
    bounds: _Bounds = None,
    gamma: Gamma = None,
    epsilon: Epsilon = "0",
    measure: MeasureName = "residual",
    max_solves: Annotated[
        int, typer.Option(metavar="K", help="Stop after this many SDPs.")
    ] = DEFAULT_SOLVES,
    out: Annotated[
        Path | None, typer.Option(help="Write the proof, which also serves as the method's file.")
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Minimise the worst case over a method's parameters.

    The name gives the start. Ctrl-C prints the best parameters so far.

    \b
    Example:
      pepit-hinv tune km:6,alpha=0.3 --free alpha --gamma 0.9
    """
    if out:
        writing.check_writable(out, keep=name)
    if plot:
        canvas.check_picture_path(plot)
    names = [word.strip() for words in free + (more_free or []) for word in words.split(",")]
    method = output.load_method(name)
    with output.only_results():
        family, space = _freed(name, method, names, bounds or [])
        search = new_search(family, space, gamma, epsilon, measure, max_solves)
    try:
        with output.only_results():
            found = search.run(progress=True)
    except KeyboardInterrupt:
        _print_unfinished(search, as_json)
        raise
    _print_result(found, as_json)
    if out:
        found.proof.save(out)
    if plot:
        with canvas.saved_figure(plot, 6.4, 4.2) as figure:
            plots.plot_tuning(found, figure.add_subplot())


def _freed(
    name: str, method: Method, free: list[str], bounds: list[str]
) -> tuple[FamilyFunction, ParameterSpace]:
    """The family that the name and --free stand for, with its start and its bounds."""
    if free == [_MATRIX]:
        rows = method.H_exact or matrices.to_rows(method.H)
        space = ParameterSpace({_MATRIX: rows}, _read_bounds(bounds, free))
        space.hold_zeros()
        return lambda H: Method(H, f"{method.name} (tuned)", method.gamma), space
    try:
        family, parameters = split_name(name)
    except InputError as error:
        raise InputError(f"{error} --free H tunes its matrix.") from None
    start = {}
    for word in free:
        parameter = _spelled_as(word, list(parameters))
        if parameter not in parameters:
            raise InputError(
                f"{brief.name(method.name)} has no parameter {word!r}. It has "
                f"{', '.join(parameters)}; or give --free H alone, to tune its matrix."
            )
        start[parameter] = parameters[parameter]
    space = ParameterSpace(start, _read_bounds(bounds, list(start)))
    return functools.partial(family, **parameters), space


def _spelled_as(word: str, names: list[str]) -> str:
    """The name that is this word, in whatever case. If there is none, the word itself."""
    if word in names:
        return word
    return next((name for name in names if name.lower() == word.lower()), word)


def _read_bounds(texts: list[str], names: list[str]) -> ParameterBounds:
    bounds = {}
    for text in texts:
        word, _, interval = text.partition("=")
        ends = interval.split(":")
        if len(ends) != 2:
            raise InputError(f"Write --bounds as NAME=LOW:HIGH, as in a=0:1 or b=1:, not {text!r}.")
        name = _spelled_as(word.strip(), names)
        if name in bounds:
            raise InputError(f"--bounds is given twice for {name}.")
        bounds[name] = [end.strip() or None for end in ends]
    return bounds


def _print_result(found: Tuning, as_json: bool) -> None:
    proof = found.proof
    member = Member(found.parameters, found.method, found.worst_case)
    if as_json:
        content = _content(member, found.start, found.least, found.solves)
        bounds = {"lower": numbers.to_text(proof.lower), "upper": numbers.to_text(proof.upper)}
        output.print_json(content | bounds | {"converged": found.converged})
        output.message(found.note)
    else:
        print(f"{brief.name(found.method.name)} ({claim_text(proof)})")
        proved = ("proved", brief.interval(proof.lower, proof.upper))
        output.print_facts([*_facts(member, found.start, found.least, found.solves), proved])
        _print_parameters(member)
        print(found.note)
    if proof.note:
        output.message(proof.note)


def _print_unfinished(search: Search, as_json: bool) -> None:
    """There is no time for a proof, and no file is written."""
    with output.only_results():
        member = search.best_so_far()
    start = search.objective.first.value
    if as_json:
        output.print_json(_content(member, start, search.least, search.solves))
    else:
        print(f"The best so far, not proved: {brief.name(member.method.name)}")
        output.print_facts(_facts(member, start, search.least, search.solves))
        _print_parameters(member)


def _content(member: Member, start: float, least: float | None, solves: int) -> dict[str, Any]:
    """The JSON of a member that has no proof."""
    return {
        "method": member.method.name,
        "N": member.method.N,
        "H": matrices.to_rows(member.method.H),
        "parameters": {name: _for_json(value) for name, value in member.parameters.items()},
        "worst_case": member.worst_case,
        "start": start,
        "least": least,
        "lower": None,
        "upper": None,
        "solves": solves,
        "converged": False,
    }


def _facts(member: Member, start: float, least: float | None, solves: int) -> list[tuple[str, str]]:
    facts = [("worst case", f"{member.worst_case:.10g}"), ("at the start", f"{start:.10g}")]
    if least is not None:
        facts.append(("least of any method", f"{least:.10g}"))
    facts.append(("solves", str(solves)))
    return facts


def _for_json(value: Any) -> Any:
    """A start that could not be improved may hold fractions, which become text such as "1/3"."""
    if isinstance(value, list | tuple):
        return [_for_json(entry) for entry in value]
    return value if isinstance(value, int | float) else str(value)


def _print_parameters(member: Member) -> None:
    """Every digit is printed, with a line for each row of a matrix, so that it can be copied."""
    for name, value in member.parameters.items():
        if not isinstance(value, list | tuple):
            print(f"  {name} = {value}")
        elif any(isinstance(row, list) for row in value):
            print(f"  {name} =")
            for row in value:
                print("    " + ", ".join(map(str, row)))
        else:
            print(f"  {name} = " + ", ".join(map(str, value)))
