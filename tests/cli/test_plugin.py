"""`pepit-hinv --plugin FILE`."""

import json
import sys
from pathlib import Path

import pytest

#: OHM as a scheme of the plugin's own, which a worker cannot import.
PLUGIN = """
import pepit_hinv as ph
from pepit_hinv.methods.families.base import Family
from pepit_hinv.methods.method import method_of

class Chain(Family):
    def arcs(self):
        return list(range(2, self.N + 1))

print("loading")
ph.register("chain", lambda N: method_of(Chain(N, f"chain:{N}", 1)))
if __name__ == "__main__":
    raise SystemExit("this is a script's own work")
"""


@pytest.fixture(autouse=True)
def _own_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def test_a_plugins_family_reaches_the_workers(cli):
    Path("my.py").write_text(PLUGIN)
    assert cli("verify", "chain:3").status == 2
    outcome = cli("--plugin", "my.py", "rates", "chain:N", "--up-to=3", "--jobs=2", "--json")
    assert (outcome.status, outcome.err.count("loading")) == (0, 1)
    values = [row["worst_case"] for row in json.loads(outcome.out)]
    assert values == pytest.approx([4, 1, 4 / 9])


def test_several_plugins_and_their_neighbours(cli):
    Path("folder").mkdir()
    Path("folder/plugin_neighbour.py").write_text("ROWS = [['1/2']]")
    register = "import pepit_hinv, plugin_neighbour as n; pepit_hinv.register({!r}, lambda: n.ROWS)"
    for name in "ab":
        Path(f"folder/{name}.py").write_text(register.format(name))
    assert cli("--plugin=folder/a.py", "--plugin=folder/b.py", "verify", "a", "b").status == 0


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (None, "my.py does not exist"),
        ("\n1 / 0", "my.py failed at line 2: ZeroDivisionError"),
        ("def", "SyntaxError: invalid syntax (my.py, line 1)"),
        ("raise SystemExit(0)", "failed at line 1: SystemExit"),
        (
            "import pepit_hinv; pepit_hinv.register('ohm', int)",
            "line 1: The name 'ohm' is built in",
        ),
    ],
)
def test_a_bad_plugin_is_bad_input(code, cause, cli):
    if code is not None:
        Path("my.py").write_text(code)
    status, out, err = cli("--plugin", "my.py", "list", "3")
    assert (status, out) == (2, "")
    assert cause in err


def test_a_folder_is_not_run(cli):
    Path("__main__.py").write_text("open('ran', 'w').close()")
    assert "is a folder" in cli("--plugin", ".", "list", "3").err
    assert not Path("ran").exists()
