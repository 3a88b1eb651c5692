import json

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
