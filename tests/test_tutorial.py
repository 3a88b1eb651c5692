"""The tutorial runs, shows what is stored in it, and is right. And progress shows in a notebook."""

import copy
import json
import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from support import ROOT

TUTORIAL = ROOT / "examples" / "tutorial.ipynb"
NUMBER = re.compile(r"(\d+\.\d+(?:e[-+]\d+)?)")
#: Cells that are run after the tutorial's own, in its kernel.
FACTS = """
import json
from matplotlib.figure import Figure
print(json.dumps({
    "rates": by_size.T.to_dict("list"),
    "worst": worst.value,
    "beaten": [table[f"better_than at epsilon={e}"].tolist() for e in (0.001, 0.01, 0.1)],
    "last": last,
    "legend": ph.plots.plot_residuals(runs.values(), Figure().gca()).get_legend_handles_labels()[1],
    "gradient": (A.T @ (b - A @ solution) / mu).tolist(),
    "solution": solution.tolist(),
}))
"""
PROGRESS = """
import sys, time
sys.modules["ipywidgets"] = None
ph.run("ohm:3", lambda y: time.sleep(0.3) or -y, [1.0], progress=True);
"""


@pytest.fixture(scope="module")
def stored():
    return nbformat.read(TUTORIAL, as_version=4)


@pytest.fixture(scope="module")
def fresh(stored, tmp_path_factory):
    notebook, folder = copy.deepcopy(stored), tmp_path_factory.mktemp("tutorial")
    notebook.cells += map(nbformat.v4.new_code_cell, (FACTS, PROGRESS))
    with pytest.MonkeyPatch.context() as patch:  # a user's own settings stay out of it
        patch.delenv("MPLBACKEND", raising=False)
        for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):
            patch.setenv(name, str(folder))
        NotebookClient(notebook, timeout=120, resources={"metadata": {"path": folder}}).execute()
    return notebook


def shown(cell):
    """The words and decimals that a reader sees under a cell."""
    text = ""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "image/png" in data:
            text += " picture "
        elif "text/html" in data:
            text += re.sub(r"(?s)<style.*?</style>|<.*?>", " ", data["text/html"])
        else:
            text += output.get("text") or data["text/plain"]
    parts = NUMBER.split(" ".join(text.split()))
    return [float(part) if i % 2 else part for i, part in enumerate(parts)]


def agree(one, other):
    """A solver's last digits differ between machines."""
    near = [x if isinstance(x, str) else pytest.approx(x, rel=1e-6, abs=0) for x in shown(other)]
    return shown(one) == near


def test_the_stored_outputs_are_the_fresh_ones(stored, fresh):
    for old, new in zip(stored.cells, fresh.cells[:-2], strict=True):
        assert agree(old, new), (old.source, shown(old), shown(new))
    assert sum(shown(cell) == ["picture"] for cell in stored.cells) == 4


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("0.192150", "0.192151"), ("valid: True", "valid: False"), (">8/9<", ">7/9<")],
)
def test_a_stale_output_is_found(stored, right, wrong):
    stale = nbformat.reads(nbformat.writes(stored).replace(right, wrong), as_version=4)
    assert not all(map(agree, stored.cells, stale.cells))


def test_it_is_stored_small_and_clean(stored):
    nbformat.validate(stored)
    assert TUTORIAL.stat().st_size < 600_000
    cells = [cell for cell in stored.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not any(cell.metadata for cell in cells)
    assert not any(output.get("name") == "stderr" for cell in cells for output in cell.outputs)
    links = re.findall(r"\]\((.*?)\)", " ".join(cell.source for cell in stored.cells))
    assert {(TUTORIAL.parent / link).is_file() for link in links} == {True}


def test_what_its_prose_says(fresh):
    facts = json.loads("".join(output.text for output in fresh.cells[-2].outputs))
    ours, km, ohm = (np.array(facts["rates"][f"{name}:N"]) for name in ("anchored", "km", "ohm"))
    N = np.arange(1, 17)
    assert ohm == pytest.approx(4 / N**2, rel=1e-5)
    assert ours[::2] == pytest.approx(16 / (N[::2] + 1) ** 2, rel=1e-5)
    assert (ours[7:] < km[7:]).all()
    assert (ours[1:] > ohm[1:]).all()

    turn, y = np.exp(1j * np.linspace(0, np.pi, 20001)), 1
    for k in range(7):
        y = (1 + (k + 2) * turn * y) / (k + 3)
    assert facts["worst"] == pytest.approx(max(abs(y - turn * y) ** 2), rel=1e-5)

    worst_first = ["anchored:8", "ohm:8", "fsdm:8"]
    assert facts["beaten"] == [[worst_first[:count] for count in range(4)]] * 3

    gradient, x, last = np.array(facts["gradient"]), np.array(facts["solution"]), facts["last"]
    assert max(abs(gradient)) <= 1 + 1e-8  # the LASSO's conditions of optimality
    assert gradient @ x == pytest.approx(sum(abs(x)))
    assert max(last["ohm"], last["dual-ohm"]) < last["4R²/N²"]
    assert last["anchored"] == pytest.approx(last["ohm"], rel=0.2)
    assert last["km"] < last["ohm, restarted"] < last["ohm"] / 10
    assert facts["legend"][1::3] == ["ohm:128", "ohm:128, restarted"]


def test_progress_shows_in_a_notebook_without_widgets(fresh):
    outputs = fresh.cells[-1].outputs
    assert {output.get("name") for output in outputs} == {"stderr"}
    text = "".join(output.text for output in outputs)
    assert re.fullmatch(r"(?s).*[12]/3.*\rohm:3 ━+ 3/3 [\d:]+\n", text)
    assert (text.count("\n"), "\x1b" in text, "ipywidgets" in text) == (1, False, False)
