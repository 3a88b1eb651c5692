"""The README and the docs: their samples run, and what they name exists."""

import doctest
import inspect
import operator
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from support import ROOT

import pepit_hinv as ph
from pepit_hinv.cli.app import app

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def run_console(block, cli):
    for step in block.split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        program, *arguments = shlex.split(command)
        outcome = cli(*arguments)
        assert (program, outcome.status) == ("pepit-hinv", 0), outcome
        assert not shown or outcome.out.split() == shown.split()


def run_make(block):
    assert [line.split()[:2] for line in block.splitlines()] == [["make", "demo"], ["make", "test"]]
    # `make test` is what is running now, and it has set up the environment.
    here = [f"BIN={Path(sys.executable).parent}", "--assume-old=.venv/.demo"]
    assert "24 optimal" in subprocess.check_output(["make", "demo", *here], cwd=ROOT, text=True)


@each_page
def test_samples(page, cli):
    names = {}
    for kind, block in re.findall(r"```([^\n]*)\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
        if kind == "pycon":
            sample = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(sample, clear_globs=False).failed
            names = sample.globs
        elif kind == "console":
            run_console(block, cli)
        elif kind == "sh":
            run_make(block)
        elif not kind.startswith("{"):  # which is a directive of Sphinx's, and no sample
            assert (page.name, kind) == ("own-method.md", "toml")  # the registry's tests install it


@each_page
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_has_every_public_name():
    listed = set()
    for module, names in re.findall(
        r"currentmodule:: (\S+).*?\n\n(.*?)```", text_of("python.md"), re.S
    ):
        listed |= {(module, name) for name in names.split()}
    assert listed == {
        (module.__name__, name)
        for module in (ph, ph.theory, ph.plots, ph.operators)
        for name in module.__all__
        if not inspect.ismodule(getattr(module, name))
    }


def test_the_readme_lists_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text("utf-8")))
    pages = {page.name for page in (ROOT / "docs").glob("*.md")}
    assert pages - linked == {"index.md", "contributing.md"}  # which only include other files


def test_the_reference_has_every_option():
    for name, command in typer.main.get_command(app).commands.items():
        row = re.search(rf"^\| `{name} .*", text_of("cli.md"), re.M)[0]
        options = {option for p in command.params for option in p.opts if option.startswith("--")}
        assert set(re.findall(r"--[a-z-]+", row)) == options - {"--json"}


def test_the_index_of_the_paper_names_real_functions_and_tests():
    sources = "".join(file.read_text("utf-8") for file in (ROOT / "tests").rglob("*.py"))
    for name in re.findall(r"`([\w.]+)`", text_of("paper.md")):
        if not name.startswith("test_"):
            assert operator.attrgetter(name)(ph)
        elif not name.endswith(".py"):
            assert f"def {name}(" in sources
