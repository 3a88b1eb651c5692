import json
from pathlib import Path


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
