import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from support import plain_worst_case

import pepit_hinv as ph
from pepit_hinv.errors import TooLargeError


def test_families_have_their_known_rates(monkeypatch):
    monkeypatch.setattr("joblib.Parallel", None)  # a small job starts no workers
    table = ph.rates(["dual: ohm:n", "km:N,alpha=1/2"], 5)
    assert table["method"].tolist() == ["dual: ohm:n"] * 5 + ["km:N,alpha=1/2"] * 5
    optimal = [4 / N**2 for N in range(1, 6)]
    lieder = [4 * (n / (n + 1)) ** n / (n + 1) for n in range(5)]
    assert table["worst_case"].tolist() == pytest.approx(optimal + lieder, rel=1e-6)
    assert table["optimal_rate"].tolist() == pytest.approx(optimal * 2)
    assert table[["lower", "upper", "note"]].isna().all(axis=None)


def test_one_method_gives_its_iterates():
    method = ph.rdo(6, period=3)
    table = ph.rates([method], 9, prove=True)
    assert (table["N"].tolist(), table["method"][0]) == ([1, 2, 3, 4, 5, 6], "rdo:6,period=3")
    assert table["worst_case"][4] == pytest.approx(plain_worst_case(method.H[:4, :4]), rel=1e-5)
    exact = table[table["upper"] == table["lower"]]
    assert dict(zip(exact["N"], exact["upper"], strict=True)) == {
        c: Fraction(4, c * c) for c in (1, 4, 6)
    }


def test_classes():
    table = ph.rates(["ohm:N,gamma=1/2", "vertex:3,3,gamma=0.5"], 3, prove=True)
    assert table["upper"][2] == Fraction(9, 196)
    assert table["worst_case"][5] == pytest.approx(9 / 196)
    assert table["optimal_rate"][5] == pytest.approx(9 / 196)
    assert ph.rates(["ohm:N"], 4, epsilon=1)["worst_case"][3] == pytest.approx(2.25)
    assert ph.rates(["km:N,alpha=1"], 3, "1/2")["worst_case"][2] == pytest.approx(9 / 64)


def test_a_size_that_a_family_lacks_is_left_out():
    assert ph.rates(["rdo:N,schedule=1+2"], 5)["N"].tolist() == [4]
    ph.register("steps", lambda count: ph.km(count + 1))
    assert ph.rates(["steps:N"], 3)["N"].tolist() == [2, 3]


def test_an_inconclusive_solve_is_null(cli):
    status, out, err = cli("rates", "km:N,alpha=1e60", "--up-to", 3, "--json", "--plot", "p.png")
    first, _, last = json.loads(out)
    assert (status, first["worst_case"], last["worst_case"]) == (3, pytest.approx(4), None)
    assert "at N=3: Inconclusive" in err


def test_what_the_prover_refuses_keeps_its_value(monkeypatch):
    monkeypatch.setattr("pepit_hinv.limits.MAX_PROOF_N", 2)
    monkeypatch.setattr("pepit_hinv.limits.MAX_EXACT_N", 4)
    table = ph.rates(["ohm:N", "km:5"], 3, prove=True)
    assert table["upper"].tolist() == [4, 1, None, None, None, None]
    assert table["worst_case"].notna().all()
    assert table["note"][2:].str.startswith("No bounds are proved").all()


def test_the_formats(cli):
    command = ["rates", "ohm:N", "km:2", "--up-to", 3]
    assert json.loads(cli(*command, "--prove", "--json").out)[2] == {
        "method": "ohm:N",
        "N": 3,
        "worst_case": pytest.approx(4 / 9),
        "optimal_rate": pytest.approx(4 / 9),
        "lower": "4/9",
        "upper": "4/9",
        "better_than": [],
        "note": None,
        "gamma": 1,
        "epsilon": 0,
        "least": pytest.approx(4 / 9),
        "measure": "residual",
    }
    assert "3 & 0.444444 & 0.444444 &  \\\\" in cli(*command, "--format", "latex").out
    assert "0.44444444  0.44444445" in cli(*command, "--prove").out
    assert (
        ",0.444444444444444,0.444444444444445," in cli(*command, "--prove", "--format", "csv").out
    )


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (("ohm:N", 3), ph.InputError, "a list"),
        ((["ohm:N"], 0), ph.InputError, "up_to"),
        ((["ohm:N"], 10**9), TooLargeError, "limit"),
        ((["what:N"], 3), ph.InputError, "Unknown method family"),
        ((["ohm"], 3), ph.InputError, "Write ohm:N,"),
        ((["dual:km:alpha=1/3"], 3), ph.InputError, "Write dual:km:N,alpha=1/3,"),
        ((["what"], 3), ph.InputError, "Unknown method family"),
        ((["rdo:N"], 3), ph.InputError, "one period"),
        ((["ohm:N", "ohm:N,gamma=1/2"], 3), ph.InputError, "Give gamma"),
        ((["ohm:N"], 3, None, -1), ph.InputError, "negative"),
    ],
)
def test_bad_input(arguments, error, cause):
    with pytest.raises(error, match=cause):
        ph.rates(*arguments)


def test_workers_serve_a_script_with_no_guard_and_a_family_of_its_own():
    Path("script.py").write_text(
        "import pepit_hinv as ph\n"
        "ph.register('mine', lambda N: ph.dual_ohm(N))\n"
        "print(*ph.rates(['mine:N'], 3, prove=True, jobs=2)['upper'])\n"
    )
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == "4 1 4/9\n"


def test_each_size_has_its_ranking(cli):
    # ρ is (N² − 1)/3 against N − 1, which are equal up to N=2.
    command = ["rates", "ohm:N", "dual-ohm:N", "--up-to", 5, "--epsilon", "0.01"]
    rows = json.loads(cli(*command, "--prove", "--json").out)
    assert [row["better_than"] for row in rows] == [[]] * 7 + [["ohm:N"]] * 3
    claim = "dual-ohm:N is proved better than ohm:N for N = 3 to 5 at ε = 0.01."
    assert cli(*command, "--prove").out.splitlines()[-1] == claim
    assert "proved" not in cli(*command).out
    assert "No method is proved better" in cli(*command[:5], "--prove").out


def test_a_ranking_keeps_its_class_and_sizes():
    table = ph.rates(["ohm:N,gamma=0.5", "km:N,alpha=0,gamma=0.5"], 3, epsilon="1/300", prove=True)
    scope = r"at $\gamma$ = 0.5 and $\varepsilon$ = 1/300."
    assert f"for $N$ = 2 and 3 {scope}" in ph.export(table[["method", "N", "better_than"]], "latex")
    assert f"for some $N$ {scope}" in ph.export(table[["method", "better_than"]], "latex")


def test_joined_tables_keep_each_rows_epsilon():
    joined = pd.concat([ph.rates(["ohm:N"], 1, epsilon=epsilon) for epsilon in (0, 3)])
    assert "ohm:N & 1 & 3 & 9 & 9 \\\\" in ph.export(joined, "latex")


def test_another_measure(cli):
    command = ["rates", "km:N", "--up-to", 3, "--gamma", "0.9", "--measure", "distance"]
    rows = json.loads(cli(*command, "--prove", "--json").out)
    assert [row["worst_case"] for row in rows] == pytest.approx([1, 0.95**2, 0.95**4])
    assert [row["optimal_rate"] for row in rows] == pytest.approx([1, 0.9**2, 0.9**4])
    assert {row["measure"] for row in rows} == {"distance"}
    assert all(row["least"] == row["optimal_rate"] for row in rows)
    assert json.loads(cli(*command, "--epsilon", "0.1", "--json").out)[0]["least"] is None


def test_the_least_worst_case():
    table = ph.rates({"mine": "dual-ohm:N"}, 4, epsilon=0.01)
    assert table["least"][3] == pytest.approx(0.2691491886, rel=1e-9)
    latex = ph.export(table, "latex")
    assert r"$N$ & $\tau$ & least & mine" in latex
    assert "4 & 0.25 & 0.269149 & 0.269629" in latex


def test_a_function_of_the_size_is_pointed_to_register():
    with pytest.raises(ph.InputError, match="register"):
        ph.rates([ph.ohm], 3)
