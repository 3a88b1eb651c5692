"""The tutorial runs, its stored outputs are current, and what its prose says is true.

The notebook is run once. Two more cells follow it in the same kernel: one prints the values that
the tests need, and the other shows a progress bar.
"""

import copy
import json
import re
from fractions import Fraction

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from support import ROOT

import pepit_hinv as ph

TUTORIAL = ROOT / "examples" / "tutorial.ipynb"
DECIMAL = re.compile(r"(\d+\.\d+(?:e[-+]\d+)?)")
EPSILONS = (0.001, 0.01, 0.1)
FACTS_CELL = """
import json

def by_method(rates, column):
    return rates.pivot(index="N", columns="method", values=column).to_dict("list")

print(json.dumps({
    "H": mine.H.tolist(),
    "rates": by_method(rates, "worst_case"),
    "worst": [report.worst_case, worst.value, worst.upper, turned.residuals[-1]],
    "tuned": [tuned.parameters, tuned.worst_case],
    "retuned": [retuned.parameters, retuned.worst_case, retuned.least],
    "table": table.set_index("method").to_dict(),
    "last": last,
    "correlations": (A.T @ (b - A @ solution) / mu).tolist(),
    "solution": solution.tolist(),
    "final": final.set_index("method").to_dict(),
    "perturbed": by_method(perturbed, "worst_case"),
    "least": by_method(perturbed, "least")["robust"],
}, default=str))
"""
PROGRESS_CELL = """
import sys, time

def slow_reflection(y):
    time.sleep(0.3)
    return -y

sys.modules["ipywidgets"] = None
ph.run("ohm:3", slow_reflection, [1.0], progress=True);
"""


@pytest.fixture(scope="module")
def stored():
    return nbformat.read(TUTORIAL, as_version=4)


@pytest.fixture(scope="module")
def fresh(stored, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    notebook = copy.deepcopy(stored)
    notebook.cells.append(nbformat.v4.new_code_cell(FACTS_CELL))
    notebook.cells.append(nbformat.v4.new_code_cell(PROGRESS_CELL))
    with pytest.MonkeyPatch.context() as patch:  # a user's own settings stay out of it
        patch.delenv("MPLBACKEND", raising=False)
        for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
            patch.setenv(name, str(folder))
        NotebookClient(notebook, timeout=120, resources={"metadata": {"path": folder}}).execute()
    return notebook


@pytest.fixture(scope="module")
def facts(fresh):
    return json.loads("".join(output.text for output in fresh.cells[-2].outputs))


def shown(cell):
    """Return the text that a reader sees under a cell, with a word in place of each picture."""
    text = ""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "image/png" in data:
            text += " picture "
        elif "text/html" in data:
            text += re.sub(r"(?s)<style.*?</style>|<.*?>", " ", data["text/html"])
        elif "text/plain" in data:
            text += data["text/plain"]
        else:
            text += output.text
    return " ".join(text.split())


def agree(one, other):
    """Say whether two cells show the same, but for a solver's last digits."""
    ours = DECIMAL.split(shown(one))
    theirs = DECIMAL.split(shown(other))
    if ours[::2] != theirs[::2]:  # the words between the decimals
        return False
    return np.allclose(np.array(ours[1::2], float), np.array(theirs[1::2], float), 1e-6, atol=0)


def sharp_bound(N, rho, epsilon):
    """The formula as the tutorial prints it."""
    return (1 + np.sqrt(1 + N * epsilon * (1 + rho))) ** 2 / N**2


def test_the_stored_outputs_are_the_fresh_ones(stored, fresh):
    for old, new in zip(stored.cells, fresh.cells[:-2], strict=True):
        assert agree(old, new), (old.source, shown(old), shown(new))
    assert sum(shown(cell) == "picture" for cell in stored.cells) == 6


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("0.19215", "0.19216"),
        ("valid: True", "valid: False"),
        (">8/9<", ">7/9<"),
        ("b = 2.00", "b = 2.01"),
        (">0.07884<", ">0.07885<"),
        ("0.081269527", "0.081269727"),
    ],
)
def test_a_stale_output_is_found(stored, right, wrong):
    stale = nbformat.reads(nbformat.writes(stored).replace(right, wrong), as_version=4)
    assert not all(map(agree, stored.cells, stale.cells))


def test_it_is_stored_small_and_clean(stored):
    nbformat.validate(stored)
    assert TUTORIAL.stat().st_size < 600_000
    assert not any(cell.metadata for cell in stored.cells)
    code = [cell for cell in stored.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not any(output.get("name") == "stderr" for cell in code for output in cell.outputs)


def test_its_links_lead_to_pages_and_headings(stored):
    links = re.findall(r"\]\((.*?)\)", " ".join(cell.source for cell in stored.cells))
    assert "../docs/ideas.md" in links
    for link in links:
        page, _, anchor = link.partition("#")
        text = (TUTORIAL.parent / page).read_text(encoding="utf-8")
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_its_formula_for_a_step_is_the_loop(facts):
    H = np.array(facts["H"])
    y = 1.0
    residuals = []
    for k in range(7):
        residuals.append(y - np.cos(y))
        from_H = y - H[k, : k + 1] @ residuals
        y = (1 + (k + 2) * np.cos(y)) / (k + 3)
        assert from_H == pytest.approx(y)


def test_what_it_says_of_the_rates(facts):
    ours, km, ohm = (np.array(facts["rates"][f"{name}:N"]) for name in ("anchored", "km", "ohm"))
    N = np.arange(1, 17)
    odd = N % 2 == 1
    assert ohm == pytest.approx(4 / N**2, rel=1e-5)
    assert ours[odd] == pytest.approx(16 / (N[odd] + 1) ** 2, rel=1e-5)
    assert N[ours < 0.999 * km].tolist() == list(range(8, 17))
    assert N[ours > 1.001 * ohm].tolist() == list(range(2, 17))


def test_the_worst_case_is_that_of_the_worst_rotation(facts):
    turns = np.exp(1j * np.linspace(0, np.pi, 20001))
    y = 1
    for k in range(7):
        y = (1 + (k + 2) * turns * y) / (k + 3)
    worst = max(abs(y - turns * y) ** 2)
    assert facts["worst"] == pytest.approx([worst] * 4, rel=1e-5)
    assert round(worst / (4 / 8**2)) == 3


def test_both_tunings_end_at_ohm(facts):
    of_ohm = pytest.approx({"a": 1, "b": 2}, abs=1e-3)
    parameters, worst = facts["tuned"]
    assert parameters == of_ohm
    assert worst == pytest.approx(4 / 8**2, rel=1e-5)

    parameters, worst, least = facts["retuned"]
    assert parameters == of_ohm
    assert worst == pytest.approx(sharp_bound(8, 21, 0.01), rel=1e-5)
    assert round(worst / least, 2) == 1.40


@pytest.mark.parametrize(
    ("name", "ends", "checkpoints", "rho"),
    [
        ("ohm:8", [2, 3, 4, 5, 6, 7, 8], [1, 2, 3, 4, 5, 6, 7, 8], 21),
        ("fsdm:8", [2, 4, 4, 8, 6, 8, 8], [1, 2, 4, 8], Fraction(39, 4)),
        ("dual-ohm:8", [8, 8, 8, 8, 8, 8, 8], [1, 8], 7),
    ],
)
def test_what_it_says_of_arcs_and_rho(facts, name, ends, checkpoints, rho):
    method = ph.get_method(name)
    assert sorted((j, k) for k, j in method.certificates) == list(enumerate(ends, start=1))
    assert method.checkpoints == checkpoints
    assert sum(method.certificates.values()) == rho

    assert facts["table"]["worst_case"][name] == pytest.approx(4 / 8**2, rel=1e-6)
    for epsilon in EPSILONS:
        computed = facts["table"][f"epsilon={epsilon}"][name]
        assert computed == pytest.approx(sharp_bound(8, float(rho), epsilon), rel=1e-6)


@pytest.mark.parametrize("epsilon", EPSILONS)
def test_the_proved_ranking(facts, epsilon):
    worst_first = ["anchored:8", "ohm:8", "fsdm:8", "dual-ohm:8"]
    beaten = facts["table"][f"better_than at epsilon={epsilon}"]
    assert beaten == {name: worst_first[:rank] for rank, name in enumerate(worst_first)}


def test_what_it_says_of_the_lasso(facts):
    correlations = np.array(facts["correlations"])
    solution = np.array(facts["solution"])
    assert max(abs(correlations)) <= 1 + 1e-8  # the LASSO's conditions of optimality
    assert correlations @ solution == pytest.approx(sum(abs(solution)))

    last = facts["last"]
    assert max(last["ohm"], last["dual-ohm"]) < last["4R²/N²"]
    assert last["anchored"] == pytest.approx(last["ohm"], rel=0.2)
    assert last["km"] < last["ohm, restarted"] < last["ohm"] / 10


def test_robust_meets_the_least_and_pays_for_it(facts):
    final = facts["final"]
    least = final["least at epsilon=0.01"]["robust"]
    assert final["epsilon=0.01"]["robust"] == pytest.approx(least, rel=1e-6)
    assert final["better_than at epsilon=0.01"]["robust"] == ["first guess", "OHM", "Dual-OHM"]
    assert 1.01 < final["epsilon=0.01"]["Dual-OHM"] / least < 1.05
    assert 1.01 < final["worst_case"]["robust"] / (4 / 8**2) < 1.05


def test_what_it_says_of_the_last_picture(facts):
    ohm, dual, robust = (np.array(facts["perturbed"][key]) for key in ("OHM", "Dual-OHM", "robust"))
    N = np.arange(1, 21)
    rising = np.diff(ohm) > 1e-6  # at N = 13 and N = 14, the sharp bound is exactly 0.09
    assert N[1:][rising].tolist() == list(range(15, 21))
    assert (np.diff(dual) < 0).all()
    assert robust == pytest.approx(facts["least"], rel=1e-6)

    drawn = N >= 4
    assert (np.diff((ohm / dual)[drawn]) > 0).all()
    assert (np.diff((dual / robust)[drawn]) > 0).all()


def test_progress_shows_in_a_notebook_without_widgets(fresh):
    outputs = fresh.cells[-1].outputs
    assert {output.get("name") for output in outputs} == {"stderr"}
    text = "".join(output.text for output in outputs)
    assert re.fullmatch(r"(?s).*[12]/3.*\rohm:3 ━+ 3/3 [\d:]+\n", text)
    assert text.count("\n") == 1
    assert "\x1b" not in text
    assert "ipywidgets" not in text
