import collections
import math
from fractions import Fraction
from pathlib import Path

import pytest
from support import AT_FOUR, all_arcs, crosses

import pepit_hinv as ph
from pepit_hinv.methods.method import scheme_of
from pepit_hinv.sweeps import task
from pepit_hinv.sweeps.sampling import shuffled
from pepit_hinv.sweeps.settings import SweepSettings
from pepit_hinv.sweeps.workers import on_cores


def names(result):
    return [row.method for row in result.rows]


def test_all_120_vertices_on_two_cores():
    result = ph.sweep(6, jobs=2)
    assert names(result) == [ph.Diagram(arcs).name for arcs in all_arcs(6)]
    assert (result.count, result.optimal, result.failures) == (120, 120, [])
    assert (result.rho_min, result.rho_max) == (5, 35 / 3)
    assert (result.rho_min_method, result.rho_max_method) == (
        "vertex:6,6,6,6,6",
        "vertex:2,3,4,5,6",
    )
    assert (
        result.value_error == max(abs(row.worst_case / (4 / 36) - 1) for row in result.rows) < 1e-7
    )
    assert 0 < result.multiplier_error < 1e-6
    assert 0 < result.rho_error < 1e-5


def test_exact_needs_no_solver(monkeypatch):
    monkeypatch.setattr(task, "verify", None)
    assert [row.rho_exact for row in ph.sweep(4, exact=True).rows] == [
        v[2] for v in AT_FOUR.values()
    ]
    large = ph.sweep(7, exact=True, jobs=1)
    assert (large.optimal, large.rows, large.value_error) == (720, None, None)


def test_no_chunk_is_lost_between_waves(monkeypatch):
    monkeypatch.setattr("pepit_hinv.sweeps.workers._WAVE", 1)
    monkeypatch.setattr(SweepSettings, "chunk_size", 7)
    assert names(ph.sweep(6, exact=True, jobs=2)) == [method.name for method in ph.vertices(6)]


def test_any_function_runs_on_the_cores():
    assert sorted(on_cores(math.factorial, range(5), jobs=2)) == [1, 1, 2, 6, 24]
    with pytest.raises(ValueError, match="negative"):
        list(on_cores(math.factorial, [1, -1], jobs=2))


def test_an_exact_sweep_of_contractions(monkeypatch):
    result = ph.sweep(5, exact=True, gamma=0.9)
    vertices = list(ph.vertices(5, gamma="9/10"))
    assert (names(result), result.optimal) == ([method.name for method in vertices], 24)
    # A bare H gets its certificates by another route.
    assert [Fraction(row.rho_exact) for row in result.rows] == [
        ph.Method(scheme_of(method).rationals, gamma="9/10").rho for method in vertices
    ]
    assert result.to_dict()["gamma"] == 0.9
    vertex = task._vertex
    monkeypatch.setattr(task, "_vertex", lambda diagram, gamma: vertex(diagram, gamma**0))
    assert ph.sweep(4, exact=True, gamma=0.9).inconclusive == 6


def test_exact_says_no(monkeypatch):
    def wrong(diagram, gamma):
        if diagram.arcs == (3, 4, 4):
            dual = ph.vertex(diagram).dual()
            return scheme_of(dual).rationals, dual.certificates
        return scheme_of(ph.ohm(4)).rationals, ph.vertex(diagram).certificates

    monkeypatch.setattr(task, "_vertex", wrong)
    result = ph.sweep(4, exact=True)
    assert (result.optimal, result.suboptimal, result.inconclusive) == (1, 1, 4)
    assert len(result.failures) == 5


def test_kinds_and_samples():
    basic = [ph.Diagram(arcs).name for arcs in all_arcs(6) if not crosses(arcs)]
    assert names(ph.sweep(6, exact=True, basic=True)) == basic
    assert ph.sweep(7, exact=True, self_dual=True).to_dict()["rho_min"] is None
    assert ph.sweep(4, exact=True, sample=99).count == 6
    few, more, other = (
        set(names(ph.sweep(20, exact=True, sample=size, seed=seed)))
        for size, seed in [(5, 1), (9, 1), (5, 2)]
    )
    assert few < more
    assert (len(more), few & other) == (9, set())
    assert ph.sweep(300, exact=True, sample=1).inconclusive == 1
    assert ph.sweep(40, exact=True, self_dual=True, sample=3).optimal == 3


def test_sampling_is_a_permutation_and_about_uniform():
    assert sorted(shuffled(i, 720, seed=3) for i in range(720)) == list(range(720))
    first = collections.Counter(shuffled(0, 6, seed) for seed in range(600))
    assert len(first) == 6
    assert max(first.values()) < 135


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"N": 14}, "6,227,020,800 vertices.*--sample"),
        ({"N": 3000, "exact": True}, r"about 1\.38e\+9127"),
        ({"N": 300, "sample": 1}, "limit of N=256"),
        ({"sample": 0}, "at least 1"),
        ({"jobs": 0}, "at least 1"),
        ({"jobs": 10**6}, "limit"),
        ({"jobs": 2, "scheduler": "x"}, "not both"),
        ({"solver": "none"}, "not installed"),
        ({"epsilon": -1}, "negative"),
        ({"gamma": "11/10"}, "at most 1"),
        ({"gamma": 1e-100, "exact": True}, "beyond floating point"),
    ],
)
def test_refusals_leave_no_store(arguments, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.sweep(**{"N": 4, "store": "s.db"} | arguments)
    assert not Path("s.db").exists()


def test_contractions_by_sdp():
    result = ph.sweep(3, gamma="1/2", jobs=1)
    assert (result.count, result.optimal) == (2, 2)
    assert [row.worst_case for row in result.rows] == pytest.approx([9 / 196] * 2, rel=1e-7)
