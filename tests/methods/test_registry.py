import json
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from support import ROOT, random_arcs

import pepit_hinv as ph


@pytest.mark.parametrize(
    ("name", "arcs"),
    [
        (" Vertex : 3, 4 ,4", (3, 4, 4)),
        ("vertex:", ()),
        ("OHM:N=3", (2, 3)),
        ("dual-ohm:3", (3, 3)),
        ("Dual:ohm:3", (3, 3)),
        ("dual:dual:ohm:3", (2, 3)),
        ("rdo:6,period=3", (4, 4, 4, 6, 6)),
        ("rdo:6,schedule=1+4", (2, 6, 6, 6, 6)),
        ("rdo:3,schedule=2", (3, 3)),
        ("fsdm:5", (2, 3, 5, 5)),
    ],
)
def test_names(name, arcs):
    assert ph.get_method(name).diagram.arcs == arcs


def test_a_methods_own_name_names_it():
    crossing = ph.vertex(random_arcs(9))
    methods = [ph.km(4, 0.25), ph.km(3, -1), ph.design(9, [2, 5]), ph.design(1), crossing.dual()]
    for method in methods:
        again = ph.get_method(method.name)
        assert (again, again.name, again.is_exact) == (method, method.name, method.is_exact)


def test_a_vertex_is_built_only_when_asked():
    arcs = random_arcs(20_000)
    method = ph.get_method("vertex:" + ",".join(map(str, arcs)))
    assert method.diagram.arcs == arcs
    with pytest.raises(ph.TooLargeError, match="N=20000"):
        _ = method.H


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("halpern:8", "Unknown method family 'halpern'.*dual-ohm, fsdm"),
        ("", "Unknown"),
        ("ohm", "missing"),
        ("ohm:0", "at least 1"),
        ("ohm:2.5", "whole number"),
        ("ohm:eight", "whole number"),
        ("ohm:8,alpha=1", "unexpected"),
        ("ohm:99999999999", "limit"),
        ("rdo:8", "period or one schedule"),
        ("rdo:8,period=0", "at least 1"),
        ("rdo:8,period=2,period=3", "twice"),
        ("rdo:8,schedule=2+2", "sum to N − 1 = 7"),
        ("km:4,alpha=nan", "alpha.*finite"),
        ("km:4,alpha=1/0", "zero"),
        ("vertex:3,,4", "whole number"),
        ("missing.csv", "missing.csv: No such file"),
        (Path("."), "directory"),
        ([[0.5]], r"Method\(rows\)"),
    ],
)
def test_bad_names(name, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.get_method(name)


def test_a_path_keeps_its_case_and_spaces():
    Path("My H").write_text("1/2")
    assert ph.get_method("My H").name == "My H"
    assert ph.get_method("dual:My H").is_optimal


def test_a_registered_family(cli):
    shared = ph.ohm(3)
    ph.register("Steps", lambda N, stepSize=1: [[stepSize] * k for k in range(1, N)])
    ph.register("same", lambda: shared)
    assert ph.get_method("steps:2, stepSize=1/3").H_exact == [[Fraction(1, 3)]]
    assert (ph.get_method("same").name, shared.name) == ("same", "ohm:3")
    assert cli("verify", "steps:2,stepsize=1/2").status == 0


def test_bad_registrations():
    ph.register("faulty", lambda N: 1 / 0)
    with pytest.raises(ph.InputError, match=r"faulty.*ZeroDivisionError"):
        ph.get_method("faulty:3")
    for family, factory, cause in [
        ("ohm", len, "built in"),
        ("a:b", len, "letter"),
        ("x", 3, "call"),
    ]:
        with pytest.raises(ph.InputError, match=cause):
            ph.register(family, factory)


def test_an_installed_plugin_works_beside_a_broken_one(tmp_path, install):
    guide = (ROOT / "docs" / "own-method.md").read_text(encoding="utf-8")
    project = tmp_path / "plugin"
    project.mkdir()
    (project / "pyproject.toml").write_text(
        re.search(r"```toml\n(.*?)```", guide, re.S)[1] + 'broken = "no_such_module:factory"\n'
    )
    (project / "my_methods.py").write_text(
        (ROOT / "examples" / "own_method.py").read_text("utf-8"), "utf-8"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pepit_hinv", "verify", "anchored:4,shift=2", "ohm:3", "--json"],
        env=os.environ | {"PYTHONPATH": str(install(project))},
        capture_output=True,
        text=True,
    )
    assert [report["rho"] for report in json.loads(done.stdout)] == [5, 8 / 3]
    assert done.stderr.count("Warning: The plugin 'broken'") == 1
    assert done.returncode == 0
