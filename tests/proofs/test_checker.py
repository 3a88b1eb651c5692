import ast
import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest
from support import SAMPLES

import pepit_hinv as ph
from pepit_hinv.proofs import checker

TINY = Fraction(1, 10**30)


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
    assert "N is 5" in check(sample("optimal") | {"N": 5}).reason
    assert not check(sample("optimal") | {"multipliers": [], "squares": []})


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "other"}, "not a proof file"),
        ({"format_version": 2}, "Upgrade"),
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
    assert checker.upper_bound_fault([], [(1, 0, 2)], [[2, -1]], 4) is None
    assert checker.upper_bound_fault([], [(1, 0, 2)], [], 4 - TINY)
    assert checker.upper_bound_fault([], [(1, 0, 2)], [[1, -1]], 4 - TINY)


def test_the_checker_itself_refuses_vectors_that_numpy_would_stretch():
    assert "length" in checker.lower_bound_fault([], [1], [[1] * 100], 100)
    assert "length" in checker.upper_bound_fault([], [(1, 0, 2)], [[1]], 9)


def test_the_checker_is_short_and_stands_alone():
    source = Path(checker.__file__).read_text(encoding="utf-8")
    imports = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", None) or node.names[0].name for node in imports}
    assert modules == {"collections.abc", "itertools", "typing", "numpy"}
    assert len(source.splitlines()) <= 100
