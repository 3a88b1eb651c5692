"""The import contracts can fail, and an underscored name stays in its own module."""

import ast
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from support import ROOT

from pepit_hinv.methods import families

#: PEPit's own, and the standard library's in `os` and named tuples.
FOREIGN = {"_list_of_constraints_sent_to_solver", "_list_of_constraints_sent_to_wrapper"}
FOREIGN |= {"_exit", "_asdict", "_fields", "_make", "_replace"}


def lint(additions):
    """The outcome of import-linter on a copy of the package, with text added to some files."""
    shutil.copytree(ROOT / "pepit_hinv", "pepit_hinv", ignore=shutil.ignore_patterns("*.pyc"))
    shutil.copy(ROOT / "pyproject.toml", ".")
    for name, text in additions.items():
        file = Path("pepit_hinv", name)
        file.parent.mkdir(exist_ok=True)
        with file.open("a", encoding="utf-8") as source:
            source.write(text + "\n")
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    return subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONPATH": "."})


def test_the_import_contracts_hold():
    done = lint({})
    assert done.returncode == 0, done.stdout.decode()


@pytest.mark.parametrize(
    ("file", "text", "contract"),
    [
        ("theory/linalg.py", "import pepit_hinv.display.progress", b"layers"),
        ("sdp/__init__.py", "import pepit_hinv.theory.numbers", b"layers"),
        ("loose.py", "", b"layers"),
        ("methods/describe.py", "def f():\n    import pepit_hinv.methods.method", b"circles"),
        ("methods/families/rdo.py", "import pepit_hinv.methods.families.ohm", b"circles"),
        ("proofs/prove.py", "from PEPit.operators import NonexpansiveOperator", b"PEPit"),
    ],
)
def test_the_import_contracts_say_no(file, text, contract):
    done = lint({file: text})
    plain = re.sub(rb"\x1b\[\d+m", b"", done.stdout)  # some versions colour a pipe too
    assert (done.returncode, contract + b" BROKEN" in plain) == (1, True), plain


def is_private(name):
    """Names that end in an underscore too, such as `_repr_html_`, are protocols."""
    return bool(re.fullmatch(r"_\w*[^_]", name)) and name not in FOREIGN


def members(cls):
    """The underscored names that a class defines, in its body or on `self`."""
    names = {node.name for node in cls.body if isinstance(node, ast.FunctionDef)}
    fields = [node for node in cls.body if isinstance(node, ast.Assign | ast.AnnAssign)]
    for node in (node for field in fields for node in ast.walk(field)):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
    for node in ast.walk(cls):
        match node:
            case ast.Attribute(ast.Name("self"), name, ast.Store()):
                names.add(name)
    return set(filter(is_private, names))


def trespasses(sources):
    """(file, name) for each underscored name that is imported, used or overridden from afar."""
    nodes = {file: list(ast.walk(ast.parse(text))) for file, text in sources.items()}
    classes = [(file, n) for file in nodes for n in nodes[file] if isinstance(n, ast.ClassDef)]

    def ancestors(cls):
        bases = {ast.unparse(base).rpartition(".")[2] for base in cls.bases} - {cls.name}
        for home, base in classes:
            if base.name in bases:
                yield home, base
                yield from ancestors(base)

    found, own = set(), {file: set() for file in nodes}
    for file, cls in classes:
        own[file] |= members(cls)
        for home, base in ancestors(cls):
            if home != file:
                found |= {(file, name) for name in members(cls) & members(base)}
    for file in nodes:
        for node in nodes[file]:
            if isinstance(node, ast.ImportFrom):
                found |= {(file, alias.name) for alias in node.names if is_private(alias.name)}
            elif isinstance(node, ast.Attribute) and node.attr not in own[file]:
                found |= {(file, node.attr)} if is_private(node.attr) else set()
    return found


def test_underscored_names_stay_in_their_modules():
    files = [
        f for top in ("pepit_hinv", "examples", "benchmarks") for f in (ROOT / top).rglob("*.py")
    ]
    assert trespasses({file: file.read_text(encoding="utf-8") for file in files}) == set()


@pytest.mark.parametrize(
    "text",
    [
        "from a import _x",
        "a._x()",
        "thing._x = 1",
        "class C(B):\n    def f(self): return self._x",
        "class C(B):\n    def _x(self): ...",
        "class C(a.A):\n    def f(self): self._x = 1",
        "class C(A):\n    _x: int",
    ],
)
def test_a_trespass_is_found(text):
    home = "class A:\n    def _x(self): return A()._x\nclass B(A):\n    _x = 1"
    assert trespasses({"a": home, "b": text}) == {("b", "_x")}


def test_a_circle_through_a_list_of_files_is_found():
    done = lint(
        {
            "methods/families/km.py": "from pepit_hinv.methods.registry import get_method",
            "reading/dialects/npy.py": "from pepit_hinv.reading.matrix import SUFFIXES",
            "pep/solvers/scs.py": "from pepit_hinv.pep.solvers import named",
            "cli/list.py": "from pepit_hinv.cli.app import main",
        }
    )
    plain = re.sub(rb"\x1b\[\d+m", b"", done.stdout)
    broken = re.findall(rb"list of (\w+) BROKEN", plain)
    assert broken == [b"families", b"dialects", b"solvers", b"commands"]


def test_no_two_files_give_one_family():
    files = pkgutil.iter_modules(families.__path__, f"{families.__name__}.")
    names = [name for file in files for name in getattr(import_module(file.name), "FAMILIES", ())]
    assert sorted(names) == sorted({*names, "ohm", "km"} - {"vertex", "dual"})
