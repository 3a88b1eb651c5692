import json
from pathlib import Path


def test_prove_and_check(cli):
    proved = cli("prove", "ohm:3", "--out", "p.json", "--latex", "p.tex", "--json")
    bounds, claim = {"lower": "4/9", "upper": "4/9"}, {"N": 3, "gamma": "1", "epsilon": "0"}
    claim["measure"] = "residual"
    assert json.loads(proved.out) == {"method": "ohm:3", **bounds, **claim}
    claim["H"] = [["1/2"], ["-1/6", "2/3"]]
    assert "align" in Path("p.tex").read_text()
    status, out, _ = cli("check", "p.json", "--json")
    assert (status, json.loads(out)) == (0, {"valid": True, **bounds, **claim})
    Path("p.json").write_text(Path("p.json").read_text().replace('"-1/6"', '"-1/7"'))
    status, out, _ = cli("check", "p.json", "--json")
    claim["H"][1][0] = "-1/7"
    assert (status, json.loads(out)) == (1, {"valid": False, "lower": None, "upper": None, **claim})


def test_check_shows_the_claim_and_not_the_label(cli):
    Path("ohm.csv").write_text("1/3\n0,1/7")
    cli("prove", "ohm.csv", "--gamma=0.9", "--epsilon=1e-2", "--digits=3", "--out=p.json")
    out = cli("check", "p.json").out
    assert "(N=3, γ=9/10, ε=1/100, the last residual)" in out
    assert (out.split()[-4:], "ohm" in out) == (["H", "1/3", "0", "1/7"], False)


def test_a_proof_does_not_overwrite_its_input(cli):
    Path("H.json").write_text("[[0.5]]")
    assert cli("prove", "H.json", "--out", "./H.json").status == 2
    assert Path("H.json").read_text() == "[[0.5]]"
