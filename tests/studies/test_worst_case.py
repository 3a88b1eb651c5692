import dataclasses
import functools
import itertools
import json
import math
import sys

import numpy as np
import pytest
from support import SAMPLES, by_definition, plain_worst_case

import pepit_hinv as ph
from pepit_hinv.sdp import solver
from pepit_hinv.studies.instance import fault


def replayed(H, points, images, gamma, epsilon):
    """The last squared residual of H on the listed images, which must be those of the class."""
    listed = iter(images)
    again = by_definition(np.asarray(H).tolist(), lambda _: next(listed), points[0])
    assert np.allclose(again, points, rtol=1e-9, atol=1e-12)
    assert points[0] @ points[0] <= 1 + 1e-9
    pairs = [*zip(points, images, strict=True), (0 * points[0], 0 * points[0])]
    for (x, Tx), (y, Ty) in itertools.combinations(pairs, 2):
        assert sum((Tx - Ty) ** 2) <= (gamma**2 * sum((x - y) ** 2) + epsilon) * (1 + 1e-9) + 1e-15
    return sum((again[-1] - images[-1]) ** 2)


@pytest.mark.parametrize(
    ("name", "epsilon", "value", "dimension", "angle"),
    [
        ("ohm:1", 0, 4, 1, math.pi),
        ("fsdm:7", 0, 4 / 49, 1, math.pi),
        ("km:16,alpha=3/2", 0, 2**32, 1, math.pi),
        ("fsdm:8", 0, 1 / 16, 2, math.pi / 8),
        ("km:4", 0, 27 / 64, 2, math.pi / 3),
        ("ohm:11,gamma=10/11", 0, 0.010613232458, 1, math.pi),
        ("ohm:2,gamma=1/2", 0, 1 / 4, 2, math.pi / 2),
        ("km:3,alpha=0", 3, 9, 1, None),  # all its iterates are one point
        ("ohm:10", 0.01, (1 + 4.4**0.5) ** 2 / 100, 2, None),
        ("dual-ohm:10", 0.01, (1 + 2**0.5) ** 2 / 100, 1, None),
    ],
)
def test_known_worst_cases(name, epsilon, value, dimension, angle):
    found, method = ph.worst_case(name, epsilon=epsilon), ph.get_method(name)
    reached = replayed(method.H, found.points, found.images, float(method.gamma), epsilon)
    assert (reached, found.value) == pytest.approx((value, value), rel=1e-6)
    assert found.points.shape == found.images.shape == (method.N, dimension)
    assert found.angle == pytest.approx(angle)
    assert found.points[0] == pytest.approx(np.eye(dimension)[0], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "gamma", "epsilon"), [("dual:vertex:3,4,4", 1, 0), ("km:6", 0.9, 0.01)]
)
def test_where_no_rotation_is_the_worst(name, gamma, epsilon):
    found, H = ph.worst_case(name, gamma, epsilon), ph.get_method(name).H
    expected = plain_worst_case(H, ph.PerturbedNonexpansiveOperator, gamma=gamma, epsilon=epsilon)
    assert replayed(H, found.points, found.images, gamma, epsilon) == pytest.approx(expected, 1e-5)
    assert (found.angle, found.dimension < found.N) == (None, True)


def test_a_solution_with_every_inequality_tight_is_narrowed_too():
    assert ph.worst_case("fsdm:32", epsilon=0.01).dimension <= 8


def test_the_check_says_no():
    found = ph.worst_case("km:4")
    changed = functools.partial(dataclasses.replace, found)
    assert fault(found) is None
    assert "unit ball" in fault(changed(points=1.001 * found.points, images=1.001 * found.images))
    assert "iterates" in fault(changed(H=found.H * (1 + 1e-7)))
    assert "inequality" in fault(changed(gamma=1 - 1e-8))
    assert fault(changed(images=found.images * [[1], [1], [1], [np.nan]]))


def test_an_instance_that_fails_the_check_is_not_returned(monkeypatch):
    monkeypatch.setattr(sys.modules[ph.worst_case.__module__], "fault", lambda instance: "no")
    with pytest.raises(ph.HinvError, match="inconclusive"):
        ph.worst_case("ohm:3")


def test_an_unfinished_solve_gives_no_number(cli, monkeypatch):
    assert cli("worst-case", "km:9,alpha=1e100")[:2] == (3, "")
    monkeypatch.setattr(solver, "Settings", functools.partial(solver.Settings, max_iters=3))
    status, out, err = cli("worst-case", "km:4", "--json")
    assert (status, out, "inconclusive" in err) == (3, "", True)


def test_the_file_and_its_sample(cli):
    command = "worst-case ohm:4 --gamma 9/10 --epsilon 0.01 --json --out worst --plot p.png"
    printed = json.loads(cli(*command.split()).out)
    with np.load("worst") as new, np.load(SAMPLES / "worst-case-v1.npz") as sample:
        assert {key: new[key].dtype for key in new} == {key: sample[key].dtype for key in sample}
        assert new["points"].tolist() == printed["points"]
        for file in (new, sample):
            assert (file["format"], file["format_version"]) == ("pepit-hinv worst case", 1)
            value = replayed(*(file[key] for key in ("H", "points", "images", "gamma", "epsilon")))
            assert (value, file["worst_case"]) == pytest.approx([printed["worst_case"]] * 2, 1e-6)


def test_the_text(cli):
    lines = cli("worst-case", "ohm:3").out.splitlines()
    assert lines[0] == (
        "ohm:3 (N=3, γ=1, ε=0, the last residual): worst case 0.444444, on the line, with Ty = −y"
    )
    assert lines[-1].split() == ["2", "0.333333", "-0.333333"]


@pytest.mark.parametrize("arguments", ["ohm:999", "ohm:3 --epsilon -1", "ohm:3 --out no/x.npz"])
def test_bad_input(arguments, cli):
    assert cli("worst-case", *arguments.split())[:2] == (2, "")


@pytest.mark.parametrize(("excess", "text"), [(0, "0.444444"), (5e-7, "0.44444")])
def test_the_headline_has_only_digits_that_the_upper_bound_shares(excess, text):
    found = dataclasses.replace(ph.worst_case("ohm:3"), upper=4 / 9 * (1 + excess))
    assert f": {text}, " in repr(found)


def test_the_check_allows_epsilon_and_no_more():
    def checked(epsilon):  # T1 = −2, so ‖Ty‖² is ‖y‖² + 3
        arrays = np.zeros((0, 0)), np.array([[1.0]]), np.array([[-2.0]])
        return fault(ph.WorstCase("one step", 1.0, epsilon, 9.0, None, *arrays))

    assert checked(3.0) is None
    assert "inequality of the class" in checked(2.999)
