import json
from pathlib import Path

import pytest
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
    assert "of ohm:3," in cli("show", "H.csv").err
    assert cli("show", "km:3").err == ""


def test_show_snaps(cli):
    Path("H.csv").write_text("0.5\n-0.167,0.667")
    snapped = json.loads(cli("show", "H.csv", "--snap", "--json").out)
    assert snapped.pop("distance") == pytest.approx(1 / 3000)
    assert snapped == json.loads(cli("show", "ohm:3", "--json").out)
    assert "distance 0.00033," in " ".join(cli("show", "H.csv", "--snap").out.split())
    _, out, err = cli("show", "H.csv", "--snap", "--format", "csv")
    assert (out, "0.00033" in err) == ("1/2,0\n-1/6,2/3\n", True)
    assert cli("show", "H.csv", "--snap", "--dual").out.startswith("dual-ohm:3")


def test_show_says_when_there_is_nothing_to_snap_to(cli):
    Path("H.csv").write_text("1\n-0.333,1.333")
    status, out, err = cli("show", "H.csv", "--snap", "--json")
    assert (status, out) == (1, "")
    assert "No optimal method was found" in err
    assert "once halved" in err


def test_show_prints_a_methods_notes_once(cli):
    ph.register("idle", lambda: ph.trace(lambda T, y: y + 0 * T(y)))
    _, out, err = cli("show", "idle", "--dual", "--gamma", "1/2", "--json")
    assert (err.count("evaluation 1 of T"), json.loads(out)["N"]) == (1, 2)
