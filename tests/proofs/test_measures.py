"""The distance and the best iterate: their proofs, their worst cases and their files."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PEPit import PEP
from support import SAMPLES, by_definition

import pepit_hinv as ph
from pepit_hinv import measures
from pepit_hinv.proofs import checker
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.question import Measure
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.bracket import Bracket

OTHERS = ["distance", "best"]


def plain_value(H, gamma, epsilon, measure):
    """A plain PEPit script. PEPit takes several metrics as their minimum."""
    problem = PEP()
    T = problem.declare_function(ph.PerturbedNonexpansiveOperator, gamma=gamma, epsilon=epsilon)
    fixed, _, _ = T.fixed_point()
    y0 = problem.set_initial_point()
    problem.set_initial_condition((y0 - fixed) ** 2 <= 1)
    points = by_definition(H.tolist(), T.gradient, y0)
    if measure == "distance":
        problem.set_performance_metric((points[-1] - fixed) ** 2)
    else:
        for y in points:
            problem.set_performance_metric((y - T.gradient(y)) ** 2)
    return problem.solve(verbose=0, solver="SCS", eps=1e-9)


def check(content):
    Path("proof.json").write_text(json.dumps(content))
    return ph.check("proof.json")


def sample(measure):
    return json.loads((SAMPLES / f"proof-v3-{measure}.json").read_text())


@pytest.mark.parametrize("measure", OTHERS)
@pytest.mark.parametrize(
    ("name", "gamma", "epsilon"),
    [
        ("km:4,alpha=5/4", 1, 0),
        ("dual:vertex:3,4,4", 0.9, 0),
        ("ohm:4", 1, 0.1),
        ("fsdm:5", 0.9, 0.01),
        ("km:3,alpha=0", 0.5, 0.01),
        ("ohm:1", 1, 0.01),
    ],
)
def test_proofs_and_instances_agree_with_a_plain_script(name, gamma, epsilon, measure):
    expected = plain_value(ph.get_method(name).H, gamma, epsilon, measure)
    proof = ph.prove(name, gamma, epsilon, measure=measure)
    found = check(proof.to_dict())
    assert (found.valid, found.measure, proof.measure) == (True, measure, measure)
    assert [found.lower, found.upper] == pytest.approx([expected] * 2, rel=1e-6)

    instance = ph.worst_case(name, gamma, epsilon, measure=measure)
    vectors = instance.points[-1:] if measure == "distance" else instance.points - instance.images
    reached = min(vector @ vector for vector in vectors)
    assert [reached, instance.value] == pytest.approx([expected] * 2, rel=2e-6)
    assert f"measure={measure}" in repr(proof)
    assert f"measure={measure}" in repr(instance)


def test_the_distance_of_an_average_is_that_of_the_slowest_contraction():
    proof = ph.prove("km:10", gamma="9/10", measure="distance")  # on T = γI
    assert proof.lower <= Fraction(19, 20) ** 18 <= proof.upper < proof.lower * (1 + 1e-8)


def test_an_optimal_method_is_optimal_in_its_best_iterate_too(monkeypatch):
    monkeypatch.setattr(solver, "solve", None)
    proof = ph.prove("dual-ohm:7", measure="best")
    assert proof.lower == proof.upper == Fraction(4, 49)


@pytest.mark.parametrize("measure", OTHERS)
def test_short_numbers_and_a_failing_solver_still_give_true_bounds(measure, monkeypatch):
    arguments = {"gamma": "9/10", "epsilon": "1/100", "measure": measure}
    full = ph.prove("km:5,alpha=5/4", **arguments)
    short = ph.prove("km:5,alpha=5/4", digits=3, **arguments)
    assert short.lower <= full.lower <= full.upper <= short.upper < short.lower * 1.001
    assert len(ph.export(short, "json")) < 0.7 * len(ph.export(full, "json"))
    monkeypatch.setattr(solver, "solve", lambda program, settings: Bracket(program))
    wide = ph.prove("km:5,alpha=5/4", **arguments)
    assert wide.lower <= full.upper <= wide.upper
    assert "relative width" in wide.note


@pytest.mark.parametrize("measure", OTHERS)
def test_the_samples_open_and_an_edited_measure_is_refused(measure):
    content = sample(measure)
    assert (check(content).valid, check(content).measure) == (True, measure)
    assert ph.get_method(SAMPLES / f"proof-v3-{measure}.json") == ph.km(4, "5/4")
    for other in {"residual", *OTHERS} - {measure}:
        assert not check(content | {"measure": other})
    for change in ({"measure": "mean"}, {"measure": None}, {"format_version": 2}):
        with pytest.raises(ph.InputError, match="measure"):
            check(content | change)


def test_a_proof_of_the_residual_keeps_its_version_and_cannot_claim_another_measure():
    for epsilon, version in ((0, 1), ("1/100", 2)):
        content = ph.prove("km:3", epsilon=epsilon).to_dict()
        assert (content["format_version"], "measure" in content) == (version, False)
        with pytest.raises(ph.InputError, match="no key 'measure'"):
            check(content | {"measure": "distance"})
    assert ph.prove("km:3", measure="best").to_dict()["format_version"] == 3


def test_the_weights_of_the_measure_must_be_a_mean():
    claim = Claim([[1]], 1, 0, "best")
    assert "less than 1" in checker.upper_bound_fault(claim, 0, [], [], [0, 0])
    assert "negative" in checker.upper_bound_fault(claim, 9, [], [], [2, -1])
    assert "not those" in checker.upper_bound_fault(claim, 9, [], [], [1])


def test_an_instance_is_judged_by_its_own_measure():
    # From y_0 = 1 with r_0 = 1/2, the step 4 gives y_1 = −1, whose residual is −1.
    reached = {"residual": 1, "distance": 1, "best": Fraction(1, 4)}
    for measure, value in reached.items():
        claim, residuals = Claim([[4]], 1, 0, measure), [[Fraction(1, 2)], [-1]]
        assert checker.lower_bound_fault(claim, value, [1], residuals) is None
        assert "not reach" in checker.lower_bound_fault(claim, value * 1.001, [1], residuals)
    nearer = Claim([[1]], 1, 0, "distance")  # y_1 = 1/2
    assert "not reach" in checker.lower_bound_fault(nearer, 0.26, [1], [[Fraction(1, 2)]] * 2)


def test_the_commands_say_the_measure(cli):
    proved = cli("prove", "km:3", "--measure", "best", "--out", "p.json", "--json")
    assert json.loads(proved.out)["measure"] == "best"
    assert json.loads(cli("check", "p.json", "--json").out)["measure"] == "best"
    assert "best iterate" in cli("check", "p.json").out
    status, _, err = cli("prove", "km:3", "--measure", "last")
    assert (status, "residual, distance, best" in err) == (2, True)


def test_the_file_of_a_worst_case_and_its_sample(cli):
    cli(*["worst-case", "km:4", "--gamma", "9/10", "--measure", "distance", "--out", "worst.npz"])
    for path in ("worst.npz", SAMPLES / "worst-case-v2.npz"):
        with np.load(path) as file:
            assert (file["format_version"], file["measure"]) == (2, "distance")
            assert file["worst_case"] == pytest.approx(0.95**6)
            assert np.sum(file["points"][-1] ** 2) == pytest.approx(0.95**6)


def test_a_long_fraction_is_printed_as_a_decimal_on_the_safe_side():
    proof = ph.prove("km:4", 0.9, 0.01)
    lower, _, upper = str(proof).rstrip(">").split(": ")[1].split(" ≤ ")
    assert "gamma=9/10, epsilon=1/100" in str(proof)
    assert "/" not in lower + upper
    assert Fraction(lower) <= proof.lower <= proof.upper <= Fraction(upper)


def mean_residual(points, residuals):
    return residuals.sum(axis=0, keepdims=True) * Fraction(1, len(residuals))


@pytest.fixture
def further_measure(monkeypatch):
    """A measure that mixes vectors, added as docs/architecture.md says."""
    mean = Measure(
        "mean", "the mean residual", "‖r̄‖²", lambda N: "m", mean_residual, lambda N, g: 0
    )
    monkeypatch.setitem(measures.MEASURES, "mean", mean)
    monkeypatch.setattr(checker, "_vectors", lambda name, *run: mean_residual(*run))


@pytest.mark.usefixtures("further_measure")
def test_a_further_measure_needs_one_file_and_a_case_in_the_checker():
    # The plain iteration's residuals sum to y_0 − T^N y_0, which is at most 2.
    proof = ph.prove("km:3,alpha=1", measure="mean")
    assert proof.lower <= Fraction(4, 9) <= proof.upper < proof.lower * 1.000001
    assert check(proof.to_dict()).valid
    assert r"\tfrac{1}{3} r_{2}" in ph.export(proof, "latex")
    assert ph.worst_case("km:3,alpha=1", measure="mean").value == pytest.approx(4 / 9)
    table = ph.compare(["km:3,alpha=1", "ohm:3"], measure="mean")
    assert table["better_than"].tolist() == [["ohm:3"], []]
    assert "mean residual" in ph.export(table, "latex")
    ph.plots.plot_robustness(table)
    ph.plots.plot_rates(ph.rates(["km:N"], 3, measure="mean", jobs=1))
    tuned = ph.tune(lambda alpha: ph.km(3, alpha), {"alpha": 0.5}, measure="mean")
    assert tuned.worst_case <= 4 / 9 * 1.000001


def test_the_checker_refuses_a_measure_that_leaves_the_rationals(monkeypatch):
    monkeypatch.setattr(checker, "_vectors", lambda name, points, residuals: residuals[-1:] / 1)
    with pytest.raises(TypeError, match="never divide"):
        checker.upper_bound_fault(Claim([], 1, 0), 4, [(1, 0, 2)], [(1, [2, -1])], [1])


def test_a_table_of_two_measures_tells_them_apart():
    tables = [ph.compare(["ohm:3", "km:3"], [], 0.9, measure=m) for m in ("residual", "distance")]
    text = ph.export(pd.concat(tables), "latex")
    assert ("in the last residual." in text, "in the distance" in text) == (True, True)
    assert all("measure" in line for line in text.splitlines() if "verdict" in line)
    Path("t.csv").write_text(ph.export(tables[1], "csv"), encoding="utf-8")
    unlabelled = ph.export(pd.read_csv("t.csv").drop(columns="measure"), "latex")
    assert ("residual" in unlabelled, "does not record" in unlabelled) == (False, True)
