import json
from pathlib import Path

import pytest

import pepit_hinv as ph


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
        ("compare ohm:4 fsdm:4 --max-iters 2 --epsilon 0", 3, "No method is proved better"),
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


def test_the_summaries_are_whole_on_a_narrow_terminal(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    listing = " ".join(cli("--help").out.partition("Commands:")[2].split())
    assert "verify Find each method's worst case, and say if it is optimal." in listing
    assert "..." not in listing
