import ast
import copy
import json
import random
from fractions import Fraction
from pathlib import Path
from unittest import mock

import pytest
from support import SAMPLES, random_arcs

import pepit_hinv as ph
from pepit_hinv.proofs import checker
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.proofs.work import Budget

TINY = Fraction(1, 10**30)
ALONE = Claim([], 1, 0)  # N=1, nonexpansive


def sample(kind):
    return json.loads((SAMPLES / f"proof-v1-{kind}.json").read_text())


def check(content):
    Path("proof.json").write_text(json.dumps(content))
    return ph.check("proof.json")


def changed(content, path, change):
    place = content = copy.deepcopy(content)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = str(change(Fraction(place[path[-1]])))
    return content


def test_the_stored_samples_open():
    optimal, km = check(sample("optimal")), check(sample("km"))
    assert optimal.lower == optimal.upper == Fraction(1, 4)
    assert km.lower <= Fraction(27, 64) <= km.upper
    assert ph.get_method(SAMPLES / "proof-v1-km.json") == ph.km(4)


@pytest.mark.parametrize(("kind", "step"), [("optimal", TINY), ("km", Fraction(1, 10**4))])
def test_any_changed_entry_or_multiplier_is_rejected(kind, step):
    content = sample(kind)
    paths = [("H", k, j) for k in range(3) for j in range(k + 1)]
    paths += [("multipliers", i, 2) for i in range(len(content["multipliers"]))]
    for path in paths:
        for sign in (1, -1):
            found = check(changed(content, path, lambda value, by=sign * step: value + by))
            assert (found.valid, found.lower, found.upper) == (False, None, None), path
            assert not found


@pytest.mark.parametrize(("kind", "value"), [("optimal", Fraction(1, 4)), ("km", Fraction(27, 64))])
def test_a_false_bound_is_rejected_and_a_weaker_one_is_not(kind, value):
    assert "upper" in check(changed(sample(kind), ["upper"], lambda _: value - TINY)).reason
    assert "lower" in check(changed(sample(kind), ["lower"], lambda _: value + TINY)).reason
    assert check(changed(sample(kind), ["upper"], lambda _: 1)).valid
    assert check(changed(sample(kind), ["lower"], lambda _: 0)).valid


def test_an_instance_must_be_nonexpansive_and_must_move():
    content = sample("optimal")
    grown = changed(content, ["instance", "residuals", 3, 0], lambda value: value + 1)
    assert "not nonexpansive" in check(grown).reason
    still = {"y0": ["0"], "residuals": [["0"]] * 4}
    assert "does not reach" in check(content | {"instance": still}).reason


def test_a_negative_multiplier_is_rejected_even_where_the_sum_holds():
    content = sample("optimal")
    content["multipliers"] += [[2, 1, "1"], [2, 1, "-1"]]
    assert "negative" in check(content).reason


def test_the_proof_of_a_smaller_method_is_no_proof():
    assert "N is '5'" in check(sample("optimal") | {"N": 5}).reason
    assert not check(sample("optimal") | {"multipliers": [], "squares": []})


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "other"}, "not a proof file"),
        ({"format_version": 4}, "Upgrade"),
        ({"format_version": 2}, "gamma is missing"),
        ({"format_version": 2, "gamma": "-1", "epsilon": "0"}, "0 < gamma"),
        ({"format_version": 2, "gamma": "1", "epsilon": "-1"}, "epsilon ≥ 0"),
        ({"epsilon": "1/10"}, "no key 'epsilon'"),
        ({"Upper ": "0"}, "no key"),
        ({"upp\u0435r": "0"}, "looks like one"),
        ({"upper": None}, "upper is missing"),
        ({"upper": "1/0"}, "upper.*zero"),
        ({"lower": float("nan")}, "lower.*finite"),
        ({"H": [["1/2", "0"]] * 3}, "row 1 of H has 2"),
        ({"H": [[]] * 200}, "limit"),
        ({"instance": []}, "y0 is missing"),
        ({"multipliers": [[-1, 0, "1"]]}, "not 0 to 4"),
        ({"multipliers": [["1/2", 0, "1"]]}, "not 0 to 4"),
        ({"squares": [["1"]]}, "a square has 1"),
    ],
)
def test_a_malformed_file_is_bad_input(change, cause):
    with pytest.raises(ph.InputError, match=f"proof.json.*{cause}"):
        check(sample("optimal") | change)


def test_a_rest_that_is_only_just_indefinite_is_rejected():
    # At N=1 the weight 2 leaves upper·y² − 4yr + r², which is (2y − r)² at the true bound 4.
    assert checker.upper_bound_fault(ALONE, 4, [(1, 0, 2)], [(1, [2, -1])], [1]) is None
    assert checker.upper_bound_fault(ALONE, 4 - TINY, [(1, 0, 2)], [], [1])
    assert checker.upper_bound_fault(ALONE, 4 - TINY, [(1, 0, 2)], [(1, [1, -1])], [1])


def test_the_checker_itself_refuses_vectors_that_numpy_would_stretch():
    assert "length" in checker.lower_bound_fault(ALONE, 100, [1], [[1] * 100])
    assert "length" in checker.upper_bound_fault(ALONE, 9, [(1, 0, 2)], [(1, [1])], [1])


def test_a_square_with_a_negative_weight_is_rejected():
    assert "negative" in checker.upper_bound_fault(ALONE, 0, [], [(-1, [0, 1])], [1])


def test_with_a_violation_an_instance_is_a_function_and_starts_in_the_unit_ball():
    assert checker.lower_bound_fault(Claim([], 1, 3), 9, [1], [[3]]) is None  # T1 = −2
    assert "in the class" in checker.lower_bound_fault(Claim([], 1, 3 - TINY), 9, [1], [[3]])
    assert "≤ 1" in checker.lower_bound_fault(Claim([], 1, 3), 16, [2], [[4]])
    assert checker.lower_bound_fault(Claim([[0]], 1, 3), 4, [1], [[2], [2]]) is None
    assert "not a function" in checker.lower_bound_fault(Claim([[0]], 1, 3), 4, [1], [[2], [3]])


@pytest.mark.parametrize("kind", ["class", "contraction"])
def test_a_changed_class_is_rejected(kind):
    content = json.loads((SAMPLES / f"proof-v2-{kind}.json").read_text())
    found = check(content)
    assert (found.valid, found.gamma) == (True, Fraction(9, 10))
    assert found.epsilon == (Fraction(1, 100) if kind == "class" else 0)
    step = Fraction(1, 1000)
    assert "upper" in check(changed(content, ["gamma"], lambda value: value + step)).reason
    assert "upper" in check(changed(content, ["epsilon"], lambda value: value + step)).reason
    assert not check(changed(content, ["gamma"], lambda value: value - step))
    assert not found.epsilon or not check(changed(content, ["epsilon"], lambda e: e - step))


@pytest.mark.parametrize("key", ['"upper"', '"\ufeffupper"', '"up\\ufeffper"'])
def test_a_file_cannot_show_a_person_another_claim(key):
    text = json.dumps(sample("optimal")).replace("{", "{" + f'"N": 4, {key}: "1/100", ', 1)
    Path("proof.json").write_text(text.replace('"N": 4, ', "", 1), encoding="utf-8")
    with pytest.raises(ph.InputError, match="key"):
        ph.check("proof.json")


def with_long_denominators(N, digits):
    generator = random.Random(0)

    def row(length):
        return [f"1/{generator.randrange(10**digits)}" for _ in range(length)]

    instance = {"y0": row(N), "residuals": [row(N) for _ in range(N)]}
    H, squares = [row(k) for k in range(1, N)], [row(N + 1) for _ in range(N)]
    return sample("optimal") | {"N": N, "H": H, "instance": instance, "squares": squares}


def test_too_much_work_is_refused_before_any_is_done(monkeypatch):
    monkeypatch.setattr(checker, "_run", None)
    with pytest.raises(ph.TooLargeError, match="too long"):
        check(with_long_denominators(32, 500))


def test_doubtful_work_is_counted(monkeypatch):
    monkeypatch.setattr("pepit_hinv.proofs.work._PESSIMISM", 10**9)
    ph.prove(ph.vertex(random_arcs(16))).save("proof.json")
    monkeypatch.setattr("pepit_hinv.proofs.work._UNCOUNTED", 0)
    with mock.patch.object(Budget, "spend", autospec=True, side_effect=Budget.spend) as spend:
        assert ph.check("proof.json").valid
    assert spend.called
    monkeypatch.setattr("pepit_hinv.limits.MAX_CHECK_WORK", 5000)
    with pytest.raises(ph.TooLargeError, match="too long"):
        ph.check("proof.json")


def test_the_checker_is_short_and_stands_alone():
    source = Path(checker.__file__).read_text(encoding="utf-8")
    imports = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", None) or node.names[0].name for node in imports}
    assert modules == {"collections.abc", "itertools", "typing", "numpy"}
    assert len(source.splitlines()) <= 180
