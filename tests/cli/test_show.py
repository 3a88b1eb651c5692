import json
from pathlib import Path

from support import random_arcs

import pepit_hinv as ph


def test_show_and_design_json(cli):
    assert json.loads(cli("show", "fsdm:4", "--json").out) == {
        "format_version": 1,
        "method": "fsdm:4",
        "N": 4,
        "H": [["1/2"], ["-1/4", "1"], ["0", "-1/4", "1/2"]],
        "arcs": [2, 4, 4],
        "certificates": [[2, 1, "1/2"], [4, 2, "1"], [4, 3, "2"]],
        "rho": "7/2",
        "optimal": True,
        "basic": True,
        "self_dual": True,
        "checkpoints": [1, 2, 4],
    }
    km = json.loads(cli("show", "km:3,alpha=0.25", "--json").out)
    assert (km["H"], km["self_dual"]) == ([[0.25], [0, 0.25]], True)
    assert [km[key] for key in ("arcs", "certificates", "rho", "basic")] == [None] * 4
    assert json.loads(cli("design", 4, "--checkpoints", 3, "--json").out)["arcs"] == [3, 3, 4]


def test_show_falls_back_to_floats_says_so_and_stays_short(cli):
    name = ph.vertex(random_arcs(300)).name
    _, out, err = cli("show", name)
    assert "floats give H, λ* and ρ" in err
    assert len(out.splitlines()) < 40
    assert max(map(len, out.splitlines()[1:])) <= 100
    assert isinstance(json.loads(cli("show", name, "--json").out)["rho"], float)


def test_show_names_the_vertex_of_a_rounded_matrix(cli):
    Path("H.csv").write_text("0.5\n-0.167,0.667")
    assert "of vertex:2,3," in cli("show", "H.csv").err
    assert cli("show", "km:3").err == ""
