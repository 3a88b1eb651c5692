import csv
import io
import json

import pepit_hinv as ph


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
        "gamma": 1,
    }
    text = cli("results", "s.db").out
    assert list(csv.DictReader(io.StringIO(text)))[3]["rho_exact"] == "61/18"
    assert text == ph.export(ph.load_sweep("s.db"), "csv")
