import csv
import io
import json
from fractions import Fraction

import pytest

import pepit_hinv as ph


def test_the_table():
    table = ph.compare(["ohm:4", ph.km(4), "dual:vertex:3,4,4", "dual-ohm:4"], epsilons=[0.1])
    assert table["worst_case"].tolist() == pytest.approx(
        [1 / 4, 27 / 64, 0.435283, 1 / 4], abs=1e-6
    )
    assert table["ratio"][1] == pytest.approx(27 / 16)
    assert table["rho"].dropna().tolist() == [5, 3]
    assert table["checkpoints"].tolist() == [[1, 2, 3, 4], [1, 2], [1], [1, 4]]
    assert table["epsilon=0.1"][0] == pytest.approx((1 + 3.4**0.5) ** 2 / 16)
    assert table["lower"][0] == table["upper"][0] == Fraction(1, 4)
    worse = ["km:4,alpha=1/2", "dual:vertex:3,4,4"]
    assert table["better_than"].tolist() == [worse, worse[1:], [], worse]


def test_overlapping_bounds_rank_nothing():
    nearly = ph.km(4, Fraction(1, 2) + Fraction(1, 10**14))
    table = ph.compare([ph.km(4), nearly, ph.km(4)], epsilons=[])
    assert table["better_than"].tolist() == [[], [], []]
    assert table["method"][2] == "km:4,alpha=1/2 (2)"


def test_a_float_method_that_is_optimal_only_to_a_tolerance_says_so():
    table = ph.compare(["ohm:4", ph.Method(ph.ohm(4).H.round(10))], epsilons=[])
    assert table["verdict"].tolist() == ["optimal"] * 2
    assert table["note"].isna().tolist() == [True, False]
    assert "optimal to 1e-9" in ph.export(table, "latex")
    assert ph.export(table[["method", "rho"]], "latex").count("begin{tabular}") == 1


def test_without_a_proof_there_is_no_ranking(monkeypatch):
    monkeypatch.setattr("pepit_hinv.limits.MAX_PROOF_N", 3)
    rows = json.loads(ph.export(ph.compare(["ohm:3", "km:4,alpha=1"]), "json"))
    assert [(r["lower"], r["better_than"]) for r in rows] == [("4/9", []), (None, [])]
    assert "No bounds are proved" in rows[1]["note"]


def test_the_proofs_do_not_depend_on_the_verifying_solver():
    table = ph.compare(["ohm:4", "km:4"], max_iters=2)
    assert table["verdict"].tolist() == ["inconclusive"] * 2
    assert table["better_than"][0] == ["km:4,alpha=1/2"]
    assert json.loads(ph.export(table, "json"))[0]["worst_case"] is None


@pytest.mark.parametrize("methods", ["ohm:4", [], ["ohm:4", "ohm:500"]])
def test_bad_lists(methods):
    with pytest.raises(ph.InputError):
        ph.compare(methods)


def test_exports_keep_text_as_text_and_bounds_true():
    table = ph.compare([ph.ohm(3).renamed('=cmd(),"x"_\\input{y}%'), "km:3"])
    first, second = csv.DictReader(io.StringIO(ph.export(table, "csv")))
    assert first["method"] == "'" + table["method"][0]
    assert Fraction(first["lower"]) < Fraction(4, 9) < Fraction(first["upper"])
    assert (second["rho"], second["checkpoints"]) == ("", "1; 2")
    latex = ph.export(table, "latex")
    assert r"\_\textbackslash{}input\{y\}\%" in latex
    assert "0.44444444 & 0.44444445" in latex
