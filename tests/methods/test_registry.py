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
from pepit_hinv.methods.registry import split_name


@pytest.mark.parametrize(
    ("name", "arcs"),
    [
        (" Vertex : 3, 4 ,4", (3, 4, 4)),
        ("vertex:", ()),
        ("OHM:N=3", (2, 3)),
        ("dual-ohm:3", (3, 3)),
        ("dual_ohm:3", (3, 3)),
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
        ("picard:8", "Unknown method family 'picard'.*dual-ohm, fsdm"),
        ("H.cvs", "H.cvs: No such file"),
        ("H.cvs,gamma=9/10", "H.cvs: No such file"),
        ("ohm.8", "Unknown method family"),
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


def test_a_misspelt_path_points_to_the_file():
    Path("H.csv").write_text("1/2")
    with pytest.raises(ph.InputError, match=r"No such file.*Did you mean H\.csv\?"):
        ph.get_method("H.cvs")
    with pytest.raises(ph.InputError, match=r"Check the path\.$"):
        ph.get_method("other.txt")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2+4", (2, 4)),
        ("1/2+-1/3+0.25", (Fraction(1, 2), Fraction(-1, 3), 0.25)),
        ("1e+3", 1000.0),
        ("1E+3+2.e+1+5.+1", (1000.0, 20.0, 5.0, 1)),
        ("+3", 3),
        ("1/2+", (Fraction(1, 2),)),
        ("1+x", "1+x"),
        ("+", "+"),
    ],
)
def test_the_values_in_a_name(text, value):
    seen = []
    ph.register("spy", lambda value: seen.append(value) or [])
    ph.get_method(f"spy:value={text}")
    assert repr(seen) == repr([value])


def test_a_name_splits_into_a_family_and_its_parameters():
    family, parameters = split_name("KM:12, alpha=0.3")
    assert parameters == {"N": 12, "alpha": 0.3, "gamma": 1}
    assert family(**parameters).name == "km:12,alpha=0.3"
    assert family(N=3, alpha=0.25).H.tolist() == [[0.25, 0], [0, 0.25]]
    assert split_name("km:12")[1]["alpha"] == Fraction(1, 2)
    family, parameters = split_name("vertex:3,4,4")
    assert family(**parameters) == ph.vertex([3, 4, 4])


def test_a_plugins_name_splits_and_keeps_its_class_and_dual():
    ph.register("steps", lambda first, rest=(1,), flag=None: [[first], [0, *rest]])
    family, parameters = split_name("dual:steps:1/2,gamma=9/10")
    assert parameters == {"first": Fraction(1, 2), "rest": (1,), "flag": None}
    method = family(**parameters | {"rest": [0.25]})
    assert method.name == "dual:steps:1/2,rest=0.25+,gamma=9/10"
    assert (method.H.tolist(), method.gamma) == ([[0.25, 0], [0, 0.5]], Fraction(9, 10))
    assert ph.get_method(method.name) == method


def test_a_file_has_no_parameters():
    Path("H.csv").write_text("1/2")
    with pytest.raises(ph.InputError, match="is a file"):
        split_name("H.csv")
    with pytest.raises(ph.InputError, match="Unknown method family"):
        split_name("picard:3")


def test_a_users_family_may_be_called_halpern():
    ph.register("halpern", lambda N: ph.ohm(N))
    assert ph.get_method("halpern:4") == ph.ohm(4)
