"""A method's class: in names, files, plugins and on the command line."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from support import SAMPLES, fractions

import pepit_hinv as ph
from pepit_hinv.methods.method import scheme_of

HALF = Fraction(1, 2)
OPTIMAL = ["vertex:", "vertex:3,4,4", "ohm:5", "dual-ohm:5", "fsdm:6", "rdo:7,period=3"]


@pytest.mark.parametrize("name", [*OPTIMAL, "km:4,alpha=1/3", "dual:vertex:3,4,4"])
def test_names(name):
    for gamma in ("9/10", "0.9"):
        method = ph.get_method(f"{name}, Gamma = {gamma}")
        assert (method.name, str(method.gamma)) == (f"{name},gamma={gamma}", gamma)
        assert (method.is_optimal, method.is_exact) == (name in OPTIMAL, gamma == "9/10")
        assert (method.dual().gamma, method.dual().dual()) == (method.gamma, method)
    for one in ("1", "1.0"):
        method = ph.get_method(f"{name},gamma={one}")
        assert (method.name, method.gamma, method.is_exact) == (name, 1, True)


@pytest.mark.parametrize("gamma", [0, -1, "11/10", float("nan"), "half", None, True, "1e-399"])
def test_a_bad_gamma(gamma):
    for make in (ph.ohm(3).in_class, lambda g: ph.vertices(3, gamma=g), lambda g: ph.km(3, 1, g)):
        with pytest.raises(ph.InputError, match="gamma"):
            make(gamma)
    with pytest.raises(ph.InputError, match="gamma"):
        ph.get_method(f"ohm:3,gamma={gamma}")


def test_in_class():
    method = ph.fsdm(4, "9/10").renamed("mine")
    assert method.in_class(0.9) is method
    other = method.in_class(1)
    assert (other.name, other.gamma, other, other.certificates) == ("mine", 1, method, None)
    assert other.in_class(HALF).in_class("9/10").diagram == method.diagram
    assert other.iterates(abs, -HALF, exact=True) == method.iterates(abs, -HALF, exact=True)
    assert ph.ohm(3, HALF) != ph.ohm(3)
    assert ph.km(2, "4/5").in_class(HALF).is_optimal


def test_decimals_have_the_certificates_of_what_they_spell():
    exact = ph.vertex([3, 4, 4], HALF)
    for method in (ph.vertex([3, 4, 4], 0.5), ph.Method(exact.H_exact).in_class("0.5")):
        assert method.H_exact is None
        assert scheme_of(method).find_certificates(exact=True) == exact.certificates
    assert scheme_of(ph.Method(exact.H, gamma=HALF)).find_certificates(exact=True) is None


def test_gluing_needs_one_class():
    assert ph.glue("ohm:2,gamma=1/2", "ohm:2,gamma=0.5").name == "vertex:2,4,4,gamma=0.5"
    with pytest.raises(ph.InputError, match="ohm:3 has gamma=1"):
        ph.glue("ohm:2,gamma=1/2", "ohm:3")


def test_added_families():
    ph.register("step", lambda h: [[h]])
    method = ph.get_method("step:4/5,gamma=1/2")
    assert (method.name, method.gamma, method.is_optimal) == ("step:4/5,gamma=1/2", HALF, True)
    ph.register("own", lambda gamma: [[gamma]])  # its gamma is a step size, and stays one
    method = ph.get_method("own:gamma=1/2")
    assert (method.gamma, method.H_exact) == (1, [[HALF]])
    assert ph.trace(lambda T, y: (y + 4 * T(y)) / 5, gamma=HALF).is_optimal


def test_files(cli):
    method = ph.get_method(SAMPLES / "method-v2.json")
    assert (method.H_exact, method.gamma) == (fractions("20/21; -4/105 4/5"), HALF)
    stored = json.loads((SAMPLES / "method-v2.json").read_text())
    assert json.loads(cli("show", "vertex:3,3,gamma=1/2", "--json").out) == stored
    Path("h.csv").write_text(ph.export(method, "csv"))
    assert not ph.get_method("h.csv").is_optimal
    assert ph.get_method("h.csv,gamma=1/2").diagram.arcs == (3, 3)
    Path("h.json").write_text(ph.export("fsdm:5,gamma=0.9", "json"))
    assert (ph.get_method("h.json").gamma, ph.get_method("h.json").is_optimal) == (0.9, True)


def test_the_class_of_a_proof_file():
    proof = {"format_version": 2, "H": [["4/5"]], "epsilon": "1/100"}
    Path("proof.json").write_text(json.dumps(proof | {"gamma": "1/2"}))
    assert ph.get_method("proof.json").is_optimal
    for wrong in ({}, {"gamma": "2"}, {"gamma": [1]}):
        Path("proof.json").write_text(json.dumps(proof | wrong))
        with pytest.raises(ph.InputError, match=r"proof\.json: .*gamma"):
            ph.get_method("proof.json")


def test_commands(cli):
    assert json.loads(cli("list", 3, "--gamma", "1/2", "--json", "--plot", "all.svg").out) == [
        "vertex:2,3,gamma=1/2",
        "vertex:3,3,gamma=1/2",
    ]
    designed = json.loads(cli("design", 3, "--gamma", "1/2", "--json").out)
    assert (designed["gamma"], designed["H"]) == ("1/2", [["20/21"], ["-4/105", "4/5"]])
    shown = cli("show", "ohm:3", "--gamma", "1/2").out
    assert "not optimal" in shown
    assert ["γ", "1/2"] in map(str.split, shown.splitlines())
    assert r"\gamma = \tfrac{1}{2}" in cli("show", "ohm:3,gamma=1/2", "--format", "latex").out
    assert "e+400" in cli("show", f"ohm:4,gamma=1/{10**200}", "--plot", "huge.svg").out
    assert cli("design", 3, "--gamma", "2").status == 2
