import json
from pathlib import Path

import pytest


def test_verify_json(cli):
    status, out, _ = cli(
        "verify", "vertex:3,4,4", "ohm:2", "--epsilon=0.1", "--epsilon=1", "--json"
    )
    first, second = json.loads(out)
    assert status == 0
    assert " ".join(first) == (
        "method N verdict reason worst_case optimal_rate multipliers multiplier_error rho "
        "perturbed solver status checkpoints gamma"
    )
    assert " ".join(first["perturbed"][1]) == "epsilon worst_case linear_bound sharp_bound rho_sdp"
    assert (first["rho"], first["reason"]) == (61 / 18, None)
    assert second["multipliers"] == [[2, 1, pytest.approx(1)]]


@pytest.mark.parametrize(("last_step", "status"), [("2/3", 0), ("4", 1)])
def test_a_files_notes_are_printed_and_repeated_in_a_reason(last_step, status, cli):
    Path("H.csv").write_text(f"Candidate 7\n1/2\n-1/6,{last_step}\n")
    outcome = cli("verify", "H.csv", "--epsilon=0", "--json")
    (report,) = json.loads(outcome.out)
    assert (outcome.status, outcome.err.count("Candidate 7")) == (status, 1)
    assert ("Candidate 7" in (report["reason"] or "")) == (status == 1)
