"""Tables that were sliced, joined or read back, their ranks, and their labels."""

import io
import json
import pickle
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import pepit_hinv as ph
from pepit_hinv.cli.for_studies import UNRANKED, print_study
from pepit_hinv.display import lost_record, record
from pepit_hinv.measures import checked_question
from pepit_hinv.plots import Math


@pytest.fixture(scope="module")
def table():
    return ph.compare(["ohm:3", "dual-ohm:3", "km:3"], [0.01, "1/3"])


def rankings(table):
    return [line for line in ph.export(table, "latex").splitlines() if "better than" in line]


def test_a_table_with_its_record_needs_no_fallback(table, monkeypatch):
    expected = [ph.export(table, kind) for kind in ("json", "csv", "latex")]
    monkeypatch.setattr(lost_record, "completed", lambda recorded, columns: recorded)
    assert [ph.export(table, kind) for kind in ("json", "csv", "latex")] == expected
    assert json.loads(json.dumps(table.attrs)) == table.attrs


def test_a_table_of_an_older_release_is_of_the_residual(table):
    new_columns = [column for column in table if column.startswith(("least", "measure"))]
    recorded = table.drop(columns=new_columns)
    old = recorded.copy()
    old.attrs = {"gamma": "1"}
    for kind in ("json", "csv", "latex"):
        assert ph.export(old, kind) == ph.export(recorded, kind)
    assert "‖y − Ty‖²" in ph.plots.plot_robustness(old, Figure().gca()).get_ylabel()


def test_a_table_that_was_read_back_from_csv(table):
    for text in (ph.export(table, "csv"), table.to_csv(index=False)):
        read = pd.read_csv(io.StringIO(text))
        assert rankings(read) == rankings(table)
        assert "0.44444444 & 0.44444445" in ph.export(read, "latex")
        (strip,) = ph.plots.plot_robustness(read, Figure().gca()).child_axes
        assert [line.get_ydata()[0] for line in strip.lines] == [2, 1, 3]


def test_columns_from_another_table_keep_their_epsilon(table):
    other = ph.compare(["ohm:3", "dual-ohm:3", "km:3"], [0.5], prove=False)
    joined = table.assign(**{"epsilon=0.5": other["epsilon=0.5"], "epsilon=mine": 7})
    row = json.loads(ph.export(joined, "json"))[0]
    assert [entry["epsilon"] for entry in row["perturbed"]] == [0.01, 1 / 3, 0.5]
    assert row["epsilon=mine"] == 7


def of_intervals(intervals):
    """A comparison at ε = 0 with these proved bounds, by name."""
    rows = [
        {
            "method": name,
            "lower": Fraction(lower),
            "upper": Fraction(upper),
            "better_than": [other for other, (least, _) in intervals.items() if upper < least],
        }
        for name, (lower, upper) in intervals.items()
    ]
    return record.new_table(rows, record.COMPARE, checked_question())


def test_many_methods_get_ranks_and_only_the_rest_gets_sentences(capsys):
    bounds = {"a": (1, 1), "b": (2, 3), "c": (2, 2), "d": (4, 4), "e": (6, 6), "f": (9, 9)}
    print_study(of_intervals(bounds), "text", UNRANKED)
    out = capsys.readouterr().out
    assert [line.split()[-1] for line in out.splitlines()[-6:]] == list("122456")
    assert "better than" not in out

    # No rank can say that "wide" ties with both d and e, of which one is proved better.
    print_study(of_intervals(bounds | {"wide": (4, 7)}), "text", UNRANKED)
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[-1] for line in lines[-12:-5]] == list("122456–")
    claims = [f"{name} is proved better than wide at ε = 0." for name in "abc"]
    assert lines[-4:] == [*claims, "wide is proved better than f at ε = 0."]


def test_ranks_are_not_printed_without_their_class():
    lost = of_intervals({name: (k, k) for k, name in enumerate("abcdef", 1)})
    assert r"a & 0 & 1 \\" in ph.export(lost[["method", "better_than"]], "latex")  # ε and the rank
    lost.attrs = {}
    assert "rank" not in ph.export(lost, "latex")
    assert len(rankings(lost)) == 5


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", ["km {}", "vertex:{},12,12,12,12,12,12,12,12,12,12,12,12,12"])
def test_sixteen_methods_fit_one_page(name):
    methods = {name.format(k): ph.km(2, Fraction(k, 23)) for k in range(1, 16)}
    methods[Math(r"$\alpha = \frac{1}{2}$ & 5\$")] = ph.km(2)
    latex = ph.export(ph.compare(methods), "latex")
    preamble = r"\documentclass{article}" + latex.splitlines()[0].partition("% needs ")[2]
    Path("a.tex").write_text(rf"{preamble}\begin{{document}}{latex}\end{{document}}")
    log = subprocess.check_output(["pdflatex", "-interaction=nonstopmode", "a.tex"], text=True)
    assert "(1 page" in log
    assert "Overfull" not in log


def test_only_a_math_label_holds_mathematics():
    label = Math(r"$\alpha_1$ & \$_")
    methods = [ph.km(3).renamed(label), ph.ohm(3).renamed(label), ph.km(2).renamed(r"$\beta$")]
    table = pickle.loads(pickle.dumps(ph.compare(methods, [])))
    typeset = r"$\alpha_1$ \& \$\_"
    for part in (table, table.sort_values("worst_case")[["method", "better_than"]]):
        claim = rf"{typeset} (2) is proved better than {typeset} and \$\textbackslash{{}}beta\$"
        assert claim in ph.export(part, "latex")
    assert json.loads(ph.export(table, "json"))[0]["method"] == r"$\alpha_1$ & \$_"
    assert typeset in ph.export(methods[0], "latex")


@pytest.mark.parametrize("text", ["$a", "$$a$$", "a $ $", r"$a\$", 3])
def test_a_formula_must_be_closed(text):
    with pytest.raises(ph.InputError):
        Math(text)
