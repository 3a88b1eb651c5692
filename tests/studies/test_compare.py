import csv
import io
import json
import re
from fractions import Fraction

import pandas as pd
import pytest

import pepit_hinv as ph
from pepit_hinv.methods.method import with_notes
from pepit_hinv.pep import evidence
from pepit_hinv.studies.bounds import Bounds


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


def test_dual_ohm_is_proved_better_under_a_violation(cli):
    first, second = json.loads(cli("compare", "ohm:10", "dual-ohm:10", "--json").out)
    assert first["better_than"] == second["better_than"] == []
    assert [row["perturbed"][0]["better_than"] for row in (first, second)] == [[], ["ohm:10"]]
    for row, rho in ((first, 33), (second, 9)):
        (found,) = row["perturbed"]
        # The sharp bound v has (Nv − ε(1 + ρ))² = 4v, which rationals can test.
        lower, upper = (Fraction(found[key]) for key in ("lower", "upper"))
        below, above = ((10 * v - Fraction(1 + rho, 100)) ** 2 - 4 * v for v in (lower, upper))
        assert below <= 0 <= above
        assert (found["epsilon"], upper / lower < 1 + 1e-6) == (0.01, True)


def test_each_epsilon_has_its_own_ranking_and_is_not_rounded():
    table = ph.compare(["ohm:6", "km:6"], iter([0, "1/3", 1 / 3]))
    assert table["better_than at epsilon=0.0"].tolist() == [["km:6,alpha=1/2"], []]
    assert table["better_than at epsilon=1/3"].tolist() == [[], ["ohm:6"]]
    exact = ph.prove("km:6", epsilon="1/3")
    assert table["upper at epsilon=1/3"][1] == exact.upper
    assert len(json.loads(ph.export(table, "json"))[0]["perturbed"]) == 2
    latex = ph.export(table, "latex")
    assert r"km:6,alpha=1/2 is proved better than ohm:6 at $\varepsilon$ = 1/3." in latex
    printed = [line for line in latex.splitlines() if "& 1/3 &" in line][1].strip(" \\").split("&")
    row = list(csv.DictReader(io.StringIO(ph.export(table, "csv"))))[1]
    for lower, upper in (printed[-2:], (row["lower at epsilon=1/3"], row["upper at epsilon=1/3"])):
        assert Fraction(lower) <= exact.lower < exact.upper <= Fraction(upper)


def test_one_class_for_all_and_a_rate_for_each_size():
    names = ["ohm:3,gamma=1/2", "ohm:2"]
    with pytest.raises(ph.InputError, match="Give gamma"):
        ph.compare(names)
    table = ph.compare(names, [], "0.5")
    assert table["gamma"].tolist() == [Fraction(1, 2)] * 2
    assert table["optimal_rate"].tolist() == pytest.approx([9 / 196, 1 / 4])
    assert table["ratio"][0] == pytest.approx(1)
    assert table["verdict"].tolist() == ["optimal", "suboptimal"]
    assert (table["upper"][0], table["note"][0]) == (Fraction(9, 196), None)


def test_no_prove_seeks_no_proof(cli, monkeypatch):
    monkeypatch.setattr("pepit_hinv.studies.bounds.prove_question", None)
    command = ["compare", "ohm:3", "km:3", "--no-prove", "--gamma", "9/10"]
    row = json.loads(cli(*command, "--json").out)[0]
    (found,) = row["perturbed"]
    assert (row["gamma"], row["lower"], found["upper"], found["better_than"]) == (
        0.9,
        None,
        None,
        [],
    )
    assert found["worst_case"] > row["worst_case"]
    assert "proved" not in cli(*command).out


def test_a_name_that_looks_like_a_repeat_stays_distinct():
    table = ph.compare([ph.ohm(2).renamed(name) for name in ("a", "a (2)", "a")], [])
    assert table["method"].tolist() == ["a", "a (2)", "a (3)"]


def test_a_choice_of_columns_has_no_empty_lines():
    table = ph.compare(["ohm:2"], [0.75], prove=False)[["method", "epsilon=0.75"]]
    assert r"\hline" + "\nohm:2 & 0.75 & 2.25 \\\\\n" + r"\hline" in ph.export(table, "latex")


def sentences(table):
    lines = ph.export(table, "latex").replace(r"$\varepsilon$", "ε").replace(r"$\gamma$", "γ")
    return re.findall(r"\\noindent (.*)\\par", lines)


def test_a_ranking_names_its_class_whatever_columns_are_chosen():
    methods = [ph.km(8).renamed("km"), "ohm:8", "ohm:2"]
    half, plain = (ph.compare(methods, [], gamma) for gamma in ("1/2", 1))
    columns, claim = ["method", "better_than"], "km is proved better than ohm:8 and ohm:2"
    for table in (half, half[columns], pd.concat([half, plain])):
        assert sentences(table)[0] == f"{claim} at γ = 0.5 and ε = 0."
    for table in (plain[columns], pd.concat([half, plain])):
        assert sentences(table)[-1] == "ohm:8 is proved better than km and ohm:2 at ε = 0."
    lost = pd.concat([half[[*columns, "rho"]], plain[columns]])
    assert sentences(lost)[0] == f"{claim} at ε = 0, for a γ that this table does not record."
    assert sentences(lost[columns])[0] == f"{claim} in a class that this table does not record."


def test_the_printed_digits_bear_out_the_ranking(cli):
    out = cli("compare", "ohm:8", "dual-ohm:8", "--epsilon", "1e-11").out
    ohm, dual = (line.split()[-2:] for line in out.splitlines() if line.split()[:1] == ["1e-11"])
    assert "dual-ohm:8 is proved better than ohm:8" in out
    assert Fraction(1, 16) <= Fraction(dual[0]) < Fraction(dual[1]) < Fraction(ohm[0])


def test_the_columns_of_an_epsilon_that_no_float_spells():
    columns = {*ph.compare(["ohm:2"], ["1/3"], prove=False).columns}
    assert {"epsilon=0.3333333333333333", "upper at epsilon=1/3"} <= columns


@pytest.mark.parametrize(("method", "max_iters"), [("ohm:3", 2), ("ohm:8,gamma=1/100", None)])
def test_a_note_points_to_prove_only_if_it_has_not_run(method, max_iters):
    quick, proved = (ph.compare([method], [], None, p, max_iters=max_iters) for p in (False, True))
    assert "`prove`" in quick["note"][0]
    assert "`prove`" not in proved["note"][0]
    assert "bounds hold" in proved["note"][0]


def test_a_plot_with_no_violation_is_refused_before_any_work(cli, monkeypatch):
    monkeypatch.setattr(ph, "compare", None)
    status, out, err = cli("compare", "ohm:3", "--epsilon", 0, "--plot", "c.png")
    assert (status, out, "--epsilon above 0" in err) == (2, "", True)


@pytest.fixture
def solves(monkeypatch):
    """The N and ε of each SDP that is solved outside a proof."""
    found, solve = [], evidence.solve_worst_case

    def counted(method, question, *rest):
        found.append((method.N, float(question.epsilon)))
        return solve(method, question, *rest)

    monkeypatch.setattr(evidence, "solve_worst_case", counted)
    return found


def test_a_narrow_proof_gives_the_value_but_an_optimal_method_is_still_verified(solves):
    table = ph.compare(["km:4", "ohm:3"])
    assert set(solves) == {(3, 0), (3, 0.01)}
    assert table["worst_case"].tolist() == pytest.approx([27 / 64, 4 / 9], rel=1e-7)
    assert table["verdict"].tolist() == ["suboptimal", "optimal"]
    solves.clear()
    named = ph.compare(["km:4"], solver="SCS")
    assert set(solves) == {(4, 0), (4, 0.01)}
    assert table["epsilon=0.01"][0] == pytest.approx(named["epsilon=0.01"][0], rel=1e-6)


def test_rates_solves_only_what_no_proof_has_solved(solves):
    ph.rates(["km:N"], 4, prove=True)
    assert sorted(solves) == [(1, 0), (2, 0)]  # these two are optimal, and proved with no SDP


@pytest.mark.parametrize("measure", ["residual", "distance"])
def test_a_wide_proof_gives_no_value(measure, monkeypatch):
    wide = Bounds(Fraction(1, 100), Fraction(2), "Wide.")
    monkeypatch.setattr("pepit_hinv.studies.bounds.proved_bounds", lambda *_: wide)
    table = ph.compare(["km:3,alpha=1"], [], "1/2", measure=measure)
    assert table["worst_case"][0] == pytest.approx(
        {"residual": 9 / 64, "distance": 1 / 16}[measure]
    )


@pytest.mark.parametrize("prove", [True, False])
def test_the_distance(prove):
    table = ph.compare(["km:10", "km:10,alpha=1"], [0.01], "0.9", prove, measure="distance")
    assert table["worst_case"].tolist() == pytest.approx([0.95**18, 0.9**18])
    assert table["epsilon=0.01"][0] == pytest.approx(0.4297597)
    assert table["optimal_rate"].tolist() == pytest.approx([0.9**18] * 2)
    assert table["verdict"].tolist() == ["suboptimal", "optimal"]
    assert table[["rho", "checkpoints", "least at epsilon=0.01"]].isna().all(axis=None)


def test_the_best_iterate():
    table = ph.compare([ph.halpern([Fraction(1, k + 3) for k in range(9)])], measure="best")
    assert table["worst_case"][0] == pytest.approx(0.0961971, rel=1e-6)
    assert table["epsilon=0.01"][0] == pytest.approx(0.140915, rel=1e-5)


def test_a_verdict_in_another_measure_needs_a_value_and_heeds_the_proof():
    stopped = ph.compare(["km:3"], [], measure="best", max_iters=1)
    assert (stopped["verdict"][0], stopped["worst_case"][0]) == ("inconclusive", None)
    assert "did not converge" in stopped["note"][0]
    nearly = ph.km(3, 1 - Fraction(1, 10**7))  # its distance is 2e-7 above the least
    verdicts = [
        ph.compare([nearly], [], "1/2", p, measure="distance")["verdict"][0] for p in (0, 1)
    ]
    assert verdicts == ["optimal", "suboptimal"]
    with pytest.raises(ph.InputError, match="measure must be one of"):
        ph.compare(["km:3"], measure="last")


def test_every_format_says_its_measure_whatever_columns_are_chosen(cli):
    command = ["compare", "km:3", "km:3,alpha=1", "--gamma", "1/2", "--measure", "distance"]
    assert "The measure is the distance to the fixed point" in cli(*command).out
    table = ph.compare(command[1:3], [], "1/2", measure="distance")
    for part in (table, table[["method", "better_than"]]):
        assert json.loads(ph.export(part, "json"))[0]["measure"] == "distance"
        assert next(csv.DictReader(io.StringIO(ph.export(part, "csv"))))["measure"] == "distance"
        assert sentences(part)[0].endswith("ε = 0, in the distance to the fixed point.")
    both = pd.concat([table, ph.compare(command[1:3], [], "1/2")])
    assert "km:3,alpha=1 & 3 & distance & 0.0625" in ph.export(both, "latex")
    lost = both[["method", "verdict", "gamma", "better_than"]]
    assert sentences(lost)[0].endswith("in a measure that this table does not record.")


def test_the_least_worst_case(cli):
    (row,) = json.loads(cli("compare", "dual-ohm:4", "--no-prove", "--json").out)
    assert row["perturbed"][0]["least"] == pytest.approx(0.2691491886, rel=1e-9)
    assert (row["optimal_rate"], row["measure"]) == (0.25, "residual")
    assert "0.01 0.269629 0.269149" in " ".join(cli("compare", "dual-ohm:4").out.split())


def test_notes_are_said_once(cli):
    noted = {
        name: with_notes(ph.get_method(name), ["Line 1 is odd."]) for name in ("ohm:3", "km:3")
    }
    for options in ({}, {"max_iters": 2}, {"measure": "best"}):
        assert ph.compare([noted["km:3"]], **options)["note"][0].count("Line 1 is odd") == 1
    assert ph.compare([noted["ohm:3"]])["note"][0] is None
    assert ph.rates([noted["km:3"]], 3, prove=True)["note"].notna().tolist() == [False, False, True]
    for name, method in noted.items():
        ph.register("noted", lambda method=method: method)
        for command in (["compare"], ["rates", "--up-to", 3]):
            assert cli(*command, "noted").err.count("Line 1 is odd.") == 1, (name, command)
