import runpy
from fractions import Fraction

import pytest
from custom_pep import wc_monotone_inclusion
from perturbed import wc_perturbed
from proximal_point import guarantee, on_a_hard_problem
from support import ROOT
from vertex_rate import wc_vertex_method

import pepit_hinv as ph


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.name)
def test_each_example_runs(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


def test_their_values():
    assert wc_vertex_method([3, 4, 4], verbose=-1) == pytest.approx((0.25, 0.25), rel=1e-3)
    assert wc_monotone_inclusion(ph.vertex([3, 4, 4])) == pytest.approx(1 / 16, rel=1e-6)
    assert wc_monotone_inclusion(ph.km(4)) == pytest.approx(27 / 256, rel=1e-6)
    assert wc_perturbed(ph.ohm(4), 1) == pytest.approx((2.25, 2.25), rel=1e-6)


def test_the_rates_of_kim_and_of_park_and_ryu():
    assert guarantee(10, Fraction(0)) == Fraction(1, 100)
    assert on_a_hard_problem(10, Fraction(0)) == pytest.approx(1 / 100)
    for found in (guarantee(11, Fraction(1, 20)), on_a_hard_problem(11, Fraction(1, 20))):
        assert (21 / 11) ** 2 * found == pytest.approx(0.010613232458, rel=1e-9)
