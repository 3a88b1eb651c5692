"""The docstrings are the reference, so each public one is complete. Doctest runs the examples."""

import dataclasses
import inspect
import re
import shlex

import pytest
import typer
from numpydoc.docscrape import NumpyDocString

import pepit_hinv as ph
from pepit_hinv.cli.app import app

MODULES = (ph, ph.theory, ph.plots, ph.operators)
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in MODULES
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
COMMANDS = typer.main.get_command(app).commands


def described(section):
    """The names in a section that have a description."""
    entries = [entry for entry in section if entry.desc]
    return {name.strip("\\* ") for entry in entries for name in entry.name.split(",")}


def has_example(text):
    return any(line.startswith(">>>") for line in text["Examples"])


def gaps_of_function(function, must_say_errors=True):
    """What a function's docstring lacks. A method need not list errors, as most raise none."""
    text, signature = NumpyDocString(inspect.getdoc(function) or ""), inspect.signature(function)
    parameters = signature.parameters.keys() - {"self"}
    gives_nothing = signature.return_annotation in (None, "None")
    present = {
        "summary": any(text["Summary"]),
        "parameters": described(text["Parameters"]) == parameters,
        "result": gives_nothing or text["Returns"] or text["Yields"],
        "errors": text["Raises"] or not must_say_errors,
        "example": has_example(text),
    }
    return [part for part, is_there in present.items() if not is_there]


def gaps_of_class(cls):
    text = NumpyDocString(inspect.cleandoc(cls.__doc__ or ""))
    gaps = [] if any(text["Summary"]) and has_example(text) else ["summary or example"]
    if dataclasses.is_dataclass(cls):
        fields = [field.name for field in dataclasses.fields(cls)]
    else:
        fields = getattr(cls, "_fields", [])
    told = described(text["Attributes"]) | described(text["Parameters"])
    if not fields and "__init__" in vars(cls):
        fields = inspect.signature(cls).parameters
    gaps += [name for name in fields if name not in told and not name.startswith("_")]
    for name, member in vars(cls).items():
        if name.startswith("_") or name in told:
            continue
        if inspect.isfunction(member):
            gaps += [f"{name}: {gap}" for gap in gaps_of_function(member, must_say_errors=False)]
        else:
            summary = (inspect.getdoc(getattr(cls, name)) or "").partition("\n")[0]
            # Sphinx takes what stands before a colon in a property's summary for its type.
            if not summary or ":" in re.sub("``.*?``", "", summary):
                gaps.append(name)
    return gaps


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_whole_docstring(name):
    item = PUBLIC[name]
    assert (gaps_of_class(item) if inspect.isclass(item) else gaps_of_function(item)) == []


def test_gaps_are_found():
    def bare(x, y) -> int:
        """Add.

        Parameters
        ----------
        x : int
            A number.
        """

    @dataclasses.dataclass
    class Bare:
        """A result."""

        size: int

        @property
        def area(self): ...

    assert gaps_of_function(bare) == ["parameters", "result", "errors", "example"]
    assert gaps_of_class(Bare) == ["summary or example", "size", "area"]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_an_uncut_summary_and_an_example_that_runs(name, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    summary = COMMANDS[name].help.splitlines()[0]
    assert summary in " ".join(cli("--help").out.split())
    _, _, example = cli(name, "--help").out.partition("Example")
    lines = re.findall(r"^\s+pepit-hinv (.*)", example, re.M)
    assert name in [line.split()[0] for line in lines]
    for line in lines:
        assert cli(*shlex.split(line.partition(" > ")[0])).status == 0, line
