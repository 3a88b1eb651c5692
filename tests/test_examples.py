import runpy

import pytest
from custom_pep import wc_monotone_inclusion
from perturbed import wc_perturbed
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
