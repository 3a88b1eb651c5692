import csv
import io
import json
from pathlib import Path

import pytest
from support import random_arcs

import pepit_hinv as ph
from pepit_hinv.cli import arcs


def test_verify_json(cli):
    status, out, _ = cli(
        "verify", "vertex:3,4,4", "ohm:2", "--epsilon=0.1", "--epsilon=1", "--json"
    )
    first, second = json.loads(out)
    assert status == 0
    assert " ".join(first) == (
        "method N verdict reason worst_case optimal_rate multipliers multiplier_error rho "
        "perturbed solver status checkpoints"
    )
    assert " ".join(first["perturbed"][1]) == "epsilon worst_case linear_bound sharp_bound rho_sdp"
    assert (first["rho"], first["reason"]) == (61 / 18, None)
    assert second["multipliers"] == [[2, 1, pytest.approx(1)]]


@pytest.mark.parametrize(
    ("command", "status", "shown"),
    [
        ("verify ohm:4 --checkpoints", 0, "checkpoint 3"),
        ("verify ohm:4 --epsilon 1/8", 0, "ε = 0.125"),
        ("verify ohm:4 km:4", 1, "0.421875"),
        ("verify ohm:4 --max-iters 2", 3, "inconclusive"),
        ("verify km:4 km:9,alpha=1e100", 1, "inconclusive"),
        ("sweep 4", 0, "3.3888889"),
        ("sweep 4 --exact", 0, "61/18"),
        ("sweep 7 --exact --jobs 1", 0, "16 at vertex:2,3,4,5,6,7"),
        ("sweep 3 --max-iters 2", 3, "vertex:3,3: inconclusive: SCS did not converge"),
        ("show vertex:3,4,4", 0, "the arcs 1 to 3 and 2 to 4 cross"),
        ("show vertex:3,4,4 --dual", 0, "(3,1)=-3/7"),
        ("show ohm:1", 0, "N=1"),
        ("show km:100000", 0, "not invariant"),
        ("list 4 --self-dual", 0, "vertex:2,4,4\n"),
        ("list 30 --basic --count", 0, "1002242216651368"),
        ("design 16 --checkpoints 4,8", 0, "77/4"),
        ("design 16 --checkpoints 4 --checkpoints 8", 0, "77/4"),
        ("compare ohm:4 km:4", 0, "ohm:4 is proved better than km:4,alpha=1/2"),
        ("compare ohm:4 fsdm:4 --max-iters 2", 3, "No method is proved better"),
        ("prove km:4", 0, "0.42187"),
        ("--version", 0, ph.__version__),
    ],
)
def test_commands(command, status, shown, cli):
    outcome = cli(*command.split())
    assert (outcome.status, shown in outcome.out) == (status, True), outcome


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("verify vertex:3,1,4", "backwards"),
        ("verify ohm:4 what:4", "Unknown method family"),
        ("verify ohm:4 ohm:999", "limit"),
        ("verify ohm:4 --epsilon -1", "negative"),
        ("verify ohm:4 --epsilon nan", "finite"),
        ("verify ohm:4 --solver xpress", "not installed"),
        ("sweep 20", "--sample"),
        ("sweep four", "Invalid value"),
        ("sweep 4 --store no/folder.db", "does not exist"),
        ("show ohm:4 --format pdf", "pdf"),
        ("show ohm:4 --format csv", "not both"),
        ("show ohm:4 --plot picture.doc", ".png"),
        ("list 5 --self-dual --plot p.png", "nothing to draw"),
        ("list 20", "--count"),
        ("design 8 --checkpoints 9", "past N=8"),
        ("design 8 --checkpoints 2;4", "whole numbers"),
        ("prove ohm:4 --out .", "folder"),
        ("check missing.json", "No such file"),
    ],
)
def test_bad_input(command, cause, cli):
    status, out, err = cli(*command.split(), "--json")
    assert (status, out) == (2, "")
    assert cause in err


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


def test_the_arcs_in_a_terminal():
    assert arcs.draw(ph.Diagram([3, 4, 4]), 80) == [
        "     ╭──────╮",
        " ╭───┼──╮╭──┤",
        "1   2   3   4",
    ]


def test_list_sweep_and_results(cli):
    assert json.loads(cli("list", 3, "--json").out) == ["vertex:2,3", "vertex:3,3"]
    assert json.loads(cli("list", 3, "--self-dual", "--json").out) == []
    assert json.loads(cli("sweep", 4, "--store", "s.db", "--json").out) == {
        "N": 4,
        "count": 6,
        "optimal": 6,
        "suboptimal": 0,
        "inconclusive": 0,
        "reused": 0,
        "rho_min": 3,
        "rho_max": 5,
    }
    text = cli("results", "s.db").out
    assert list(csv.DictReader(io.StringIO(text)))[3]["rho_exact"] == "61/18"
    assert text == ph.export(ph.load_sweep("s.db"), "csv")


def test_prove_and_check(cli):
    proved = cli("prove", "ohm:3", "--out", "p.json", "--latex", "p.tex", "--json")
    assert json.loads(proved.out) == {"method": "ohm:3", "N": 3, "lower": "4/9", "upper": "4/9"}
    assert "align" in Path("p.tex").read_text()
    status, out, _ = cli("check", "p.json", "--json")
    assert (status, json.loads(out)) == (0, {"valid": True, "lower": "4/9", "upper": "4/9"})
    Path("p.json").write_text(Path("p.json").read_text().replace('"-1/6"', '"-1/7"'))
    status, out, _ = cli("check", "p.json", "--json")
    assert (status, json.loads(out)) == (1, {"valid": False, "lower": None, "upper": None})


def test_a_proof_does_not_overwrite_its_input(cli):
    Path("H.json").write_text("[[0.5]]")
    assert cli("prove", "H.json", "--out", "./H.json").status == 2
    assert Path("H.json").read_text() == "[[0.5]]"


def test_a_name_is_not_markup_and_a_plugin_cannot_spoil_the_json(cli):
    Path("[bold]x").write_text("1/2")
    assert cli("compare", "[bold]x").out.count("[bold]x") == 2
    ph.register("chatty", lambda: print("hello") or [["1/2"]])
    for command in ("verify", "show", "prove", "compare"):
        assert json.loads(cli(command, "chatty", "--json").out)


@pytest.mark.parametrize(
    "command",
    ["show fsdm:8", "show km:4", "design 6 --checkpoints 3", "list 4", "compare ohm:3 km:3"],
)
def test_pictures(command, cli):
    assert cli(*command.split(), "--plot", "p.png").status == 0
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
