from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from support import all_arcs, by_definition, fractions, plain_worst_case, random_arcs

import pepit_hinv as ph
from pepit_hinv.pep import conic


def checked(method):
    """The proof, after its file has been checked."""
    proof = ph.prove(method)
    proof.save("proof.json")
    found = ph.check("proof.json")
    assert (found.valid, found.lower, found.upper) == (True, proof.lower, proof.upper)
    assert type(proof.lower) is type(proof.upper) is Fraction
    return proof


def test_an_optimal_method_needs_no_solver(monkeypatch):
    monkeypatch.setattr(conic, "solve_conic", None)
    methods = [ph.vertex(arcs) for N in range(1, 6) for arcs in all_arcs(N)]
    methods += [ph.vertex(random_arcs(24)), ph.fsdm(32), ph.mixture([{2: 1, 3: 2}, {3: 1}])]
    methods += [ph.Method(ph.fsdm(8).H)]  # these decimals spell FSDM exactly
    for method in methods:
        proof = checked(method)
        assert proof.lower == proof.upper == Fraction(4, method.N**2)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("km:4", Fraction(27, 64)),
        (
            "km:16",
            Fraction(15, 16) ** 15 / 4,
        ),  # four times the rate in PEPit's example
        ("km:4,alpha=0", 4),
        ("km:9,alpha=1", 4),
        ("km:5,alpha=3/2", 4 * 4**4),  # T = −I
        ("km:2,alpha=0.9", Fraction(256, 100)),
    ],
)
def test_known_worst_cases_are_enclosed(name, value):
    proof = checked(name)
    assert proof.lower <= value <= proof.upper <= proof.lower * (1 + Fraction(1, 10**6))
    assert proof.note is None


def random_matrix(N):
    return np.tril(np.random.default_rng(N).uniform(-1, 1, (N - 1, N - 1)))


@pytest.mark.parametrize(
    "method",
    [
        ph.vertex([3, 4, 4]).dual(),
        ph.Method(random_matrix(5)),
        ph.Method(fractions("1/2; 0 0; 1/8 1/4 1/2")),
        ph.Method(fractions("1/2; 1/4 1/8; -1/4 -1/8 0; 0 1 0 1/2; 0 0 0 0 0")),
    ],
)
def test_bounds_agree_with_a_plain_script(method):
    proof = checked(method)
    assert [proof.lower, proof.upper] == pytest.approx([plain_worst_case(method.H)] * 2, rel=1e-6)


@pytest.mark.parametrize(
    "method",
    [
        ph.vertex(random_arcs(16)).dual(),
        ph.Method(random_matrix(16)),
        ph.Method(ph.ohm(12).H.round(4)),
        ph.Method(ph.ohm(8).H),
        ph.glue(ph.Method(ph.ohm(3).H), "ohm:2"),
    ],
)
def test_the_width_is_reached(method, capfd):
    proof = checked(method)
    assert Fraction(4, method.N**2) <= proof.lower <= proof.upper <= proof.lower * 1.000001
    assert capfd.readouterr() == ("", "")


def test_decimals_are_the_rationals_that_they_spell():
    long = "0.1000000000000000000000001"
    Path("H.csv").write_text(f"0.1\n1/3,{long}\n")
    checked("H.csv")
    assert [[Fraction(1, 10)], [Fraction(1, 3), Fraction(long)]] == ph.check("proof.json").H
    assert ph.prove(ph.Method(np.array([[0.1]]))).to_dict()["H"] == [["1/10"]]


@pytest.mark.parametrize(
    "answer",
    [
        lambda problem: conic.ConicSolution("solver_error"),
        lambda problem: conic.ConicSolution("optimal", *map(np.ones, problem.A.shape[::-1])),
    ],
)
def test_a_failing_or_lying_solver_gives_wide_but_true_bounds(answer, monkeypatch):
    monkeypatch.setattr(conic, "solve_conic", lambda problem, *_: answer(problem))
    proof = checked("km:4")
    assert Fraction(1, 4) <= proof.lower <= Fraction(27, 64) <= proof.upper < 4.001
    assert "relative width" in proof.note


def test_past_the_limits():
    assert "above N=32" in checked("km:33").note
    assert "relative width" in checked("km:5,alpha=1e40").note
    with pytest.raises(ph.TooLargeError, match="N=128"):
        ph.prove("ohm:129")


def test_the_identity_of_an_optimal_proof_by_sympy():
    """What the LaTeX states, expanded for scalars: enough, as both sides are quadratic forms."""
    content = ph.prove("vertex:3,5,4,6,6").to_dict()
    y0, *images = sympy.symbols("y0 t:6")
    values = iter(images)
    rows = [[sympy.Rational(h) for h in row] for row in content["H"]]
    y, Ty = [0, *by_definition(rows, lambda _: next(values), y0)], [0, *images]
    total = (y0 / 3 - (y[6] - Ty[6])) ** 2 + sum(
        sympy.Rational(w) * ((y[k] - y[j]) ** 2 - (Ty[k] - Ty[j]) ** 2)
        for k, j, w in content["multipliers"]
    )
    assert sympy.expand(y0**2 / 9 - (y[6] - Ty[6]) ** 2 - total) == 0
