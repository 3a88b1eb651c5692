"""`tune`, its command and its plot."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import pepit_hinv as ph
from pepit_hinv.tuning import gradient, objective
from pepit_hinv.tuning.parameters import ParameterSpace


def anchored(a, b):
    return ph.halpern([a / (k + b) for k in range(3)])


def km(alpha):
    return ph.km(3, alpha)


def test_it_finds_ohm_and_proves_exactly_that():
    found = ph.tune(anchored, {"a": 1.5, "b": 4}, bounds={"b": (1, None)})
    assert found.parameters == {"a": 1, "b": 2}
    assert (found.converged, found.is_global, found.least) == (True, True, 0.25)
    assert found.start == pytest.approx(float(ph.prove(anchored(1.5, 4)).upper))
    assert found.solves == len(found.history) < 60
    assert found.proof.to_dict()["H"] == ph.prove(anchored(1.0, 2.0)).to_dict()["H"]
    assert found.worst_case == float(found.proof.upper)
    assert "the least of any method" in repr(found)


def test_it_follows_the_flat_valley_to_ohm():
    found = ph.tune(ph.halpern, {"weights": [1 / 3, 1 / 4, 1 / 5, 1 / 6]})
    assert found.is_global
    assert found.worst_case == pytest.approx(4 / 25, rel=1e-6)


def test_all_of_H_reaches_the_least():
    # The zero above the diagonal cannot move, since Method refuses that.
    found = ph.tune(ph.Method, {"rows": np.eye(2) / 2}, gamma="9/10", epsilon=0.01)
    assert found.worst_case == pytest.approx(ph.theory.least_worst_case(3, 0.9, 0.01), rel=1e-6)
    assert found.parameters["rows"] == pytest.approx(ph.robust(3, 0.01, 0.9).H, abs=3e-3)
    assert found.method.gamma == Fraction(9, 10)


def test_a_local_minimum_in_another_measure():
    def worst(alpha):
        return float(ph.prove(km(alpha), 0.9, 0.01, measure="best").upper)

    found = ph.tune(lambda x: f"km:3,alpha={x},gamma=0.9", {"x": 0.3}, epsilon=0.01, measure="best")
    expected = minimize_scalar(worst, bounds=(0.3, 1), options={"xatol": 1e-4})
    assert found.worst_case == pytest.approx(expected.fun, rel=1e-6)
    assert found.parameters["x"] == round(found.parameters["x"], 5)
    assert (found.least, found.converged, found.proof.measure) == (None, True, "best")
    assert "local" in found.note


def test_the_family_is_never_called_outside_its_bounds():
    seen = []

    def rows(steps):
        seen.extend(steps)
        return [[steps[0]], [0, steps[1]]]

    found = ph.tune(rows, {"steps": (0.2, 0.3)}, {"steps": (0.2, "1/3")})
    assert 0.2 <= min(seen) < max(seen) <= 1 / 3
    assert found.parameters["steps"] == pytest.approx((1 / 3, 1 / 3), abs=1e-5)
    assert found.converged


def test_a_tiny_start_may_be_a_scale_or_may_stand_for_zero():
    assert ph.tune(lambda x: [[0.3 + x]], {"x": 1e-9}).parameters == {"x": 0.2}
    assert ph.tune(lambda x: [[1e8 * x]], {"x": 1e-9}).parameters == {"x": 5e-9}


def test_rounding_stays_within_the_bounds():
    space = ParameterSpace({"a": [0.5, 0.5], "b": 300}, {"a": ("1/3", "2/3")})
    assert space.rounded(np.array([1 / 3, 2 / 3, -1.0]), 2).tolist() == [0.34, 0.66, 0]


@pytest.mark.parametrize("beyond", [lambda: 1 / 0, lambda: [[0]], lambda: ph.ohm(9)])
def test_a_point_that_fails_is_a_rejected_step(beyond):
    seen = []

    def family(step):
        seen.append(step)
        return [[step]] if step < 0.52 else beyond()

    assert ph.tune(family, {"step": 0.45}).parameters == {"step": 0.5}
    assert max(seen) >= 0.52


def test_a_search_that_ends_next_to_failures_has_not_converged():
    found = ph.tune(lambda alpha: km(alpha) if alpha <= 0.4 else 1 / 0, {"alpha": 0.3})
    assert found.parameters["alpha"] == pytest.approx(0.4, abs=1e-5)
    assert not found.converged
    assert "give bounds" in found.note


def test_an_inconclusive_solve_is_a_rejected_step(monkeypatch):
    calls = []

    def failing_once(H, question):
        calls.append(H)
        with monkeypatch.context() as patch:
            if len(calls) == 2:
                patch.setattr(gradient, "CONCLUSIVE_WIDTH", -1)
            return gradient.slope(H, question)

    monkeypatch.setattr(objective, "slope", failing_once)
    found = ph.tune(ph.mann, {"steps": [0.3]})
    assert found.history[1] is None
    assert found.is_global


def test_it_is_never_worse_than_the_start():
    exact = {"weights": [Fraction(1, 2), Fraction(1, 3)]}
    found = ph.tune(ph.halpern, exact)
    assert (found.parameters, found.solves) == (exact, 1)
    assert found.proof.upper == Fraction(4, 9)
    for most in (1, 2, 5):
        found = ph.tune(anchored, {"a": 1.5, "b": 4}, max_solves=most)
        assert found.worst_case <= found.start
        assert found.solves <= most
        assert not found.converged
        assert f"max_solves={most}" in found.note


def test_a_gain_that_the_proof_denies_gives_the_start_back(monkeypatch):
    def misleading(H, question):  # it puts the best step at 0.1, where the true one is 0.5
        return gradient.slope(0.5 + (H - 0.1) / 4, question)

    monkeypatch.setattr(objective, "slope", misleading)
    found = ph.tune(ph.mann, {"steps": [0.45]})
    assert min(found.history) < found.history[0]
    assert found.parameters == {"steps": [0.45]}
    assert found.worst_case == found.start


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((anchored, {"a": 1, "b": 0}), "cannot start.*ZeroDivisionError"),
        ((anchored, {"a": 1}), "cannot start.*'b'"),
        ((km, {"alpha": 0}), "cannot start.*repeats an iterate"),
        ((km, {"alpha": 1e80}), "cannot start.*cannot follow"),
        ((lambda alpha: km(round(alpha, 2)), {"alpha": 0.3}), "leaves H as it is"),
        ((lambda alpha: ph.km(129, alpha), {"alpha": 0.3}), "above the limit"),
        (("km:3", {"alpha": 0.3}), "must be a function"),
        ((km, [0.3]), "must be a dict"),
        ((ph.mann, {"steps": []}), "no number"),
        ((km, {"alpha": "big"}), "The start of alpha"),
        ((km, {"alpha": 0.3}, [(0, 1)]), "bounds must be a dict"),
        ((km, {"alpha": 0.3}, {"beta": (0, 1)}), "not among"),
        ((km, {"alpha": 0.3}, {"alpha": 1}), "must be a pair"),
        ((km, {"alpha": 0.3}, {"alpha": (1, 0)}), "wrong way round"),
        ((km, {"alpha": 0.3}, {"alpha": (0.5, None)}), "outside its bounds"),
        ((km, {"alpha": 0.3}, None, 2), "gamma"),
        ((km, {"alpha": 0.3}, None, 1, 0, 0), "max_solves"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.tune(*arguments)


def test_the_plot():
    found = ph.tune(km, {"alpha": 0.3})
    trials, best, least = ph.plots.plot_tuning(found).lines
    assert list(trials.get_ydata()) == list(found.history)
    assert best.get_ydata()[-1] == pytest.approx(found.worst_case)
    assert least.get_ydata()[0] == pytest.approx(4 / 9)
    with pytest.raises(ph.InputError, match="result of tune"):
        ph.plots.plot_tuning(found.proof)


KEYS = ["method", "N", "H", "parameters", "worst_case", "start", "least"]
KEYS += ["lower", "upper", "solves", "converged"]


def test_the_command_with_a_plugin(cli):
    Path("my.py").write_text(
        "import pepit_hinv as ph\n"
        "ph.register('mine', lambda N, a, b: ph.halpern([a / (k + b) for k in range(N - 1)]))\n"
    )
    arguments = "tune mine:4,a=1.5,b=4 --free a b --bounds b=1: --out found.json --json"
    outcome = cli("--plugin", "my.py", *arguments.split())
    content = json.loads(outcome.out)
    assert (outcome.status, list(content)) == (0, KEYS)
    assert (content["parameters"], content["method"]) == ({"a": 1, "b": 2}, "mine:4,a=1.0,b=2.0")
    assert ph.check("found.json").upper == Fraction(content["upper"])
    assert ph.get_method("found.json") == ph.Method(content["H"])


def test_the_command_frees_only_the_nonzero_entries(cli):
    outcome = cli("tune", "km:3,alpha=0.3", "--free", "H", "--json")
    rows = json.loads(outcome.out)["parameters"]["H"]
    assert rows == [[pytest.approx(0.5, abs=0.01)], [0, pytest.approx(0.5, abs=0.01)]]
    assert "least worst case of any method" in cli("tune", "ohm:3", "--free", "H").out


def test_an_interrupt_prints_the_best_so_far(cli, monkeypatch):
    values = []

    def interrupted(H, question):
        if len(values) == 3:
            raise KeyboardInterrupt
        found = gradient.slope(H, question)
        values.append(found.value)
        return found

    monkeypatch.setattr(objective, "slope", interrupted)
    outcome = cli("tune", "km:3,alpha=0.2", "--free", "alpha", "--out", "found.json", "--json")
    content = json.loads(outcome.out)
    assert (outcome.status, list(content), content["upper"]) == (130, KEYS, None)
    assert content["worst_case"] == pytest.approx(min(values))
    assert content["parameters"]["alpha"] > 0.2
    assert not Path("found.json").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--free beta", "no parameter 'beta'"),
        ("--free H alpha", "--free H alone"),
        ("--free N", "whole number"),
        ("--free alpha --bounds alpha=1", "NAME=LOW:HIGH"),
        ("--free alpha --bounds alpha=0: --bounds ALPHA=:1", "twice"),
        ("--free alpha --plot picture.txt", "picture's name"),
    ],
)
def test_the_command_refuses(cli, arguments, cause):
    outcome = cli("tune", "km:3", *arguments.split())
    assert outcome.status == 2
    assert cause in outcome.err


def test_a_parameter_that_the_family_rounds_is_named():
    found = ph.tune(lambda a, b: f"mann:steps={a}+{b:.4f}", {"a": 0.3, "b": 0.3})
    assert (found.converged, found.parameters["b"]) == (False, 0.3)
    assert "change of b leaves H" in found.note
