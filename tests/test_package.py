import json
import os
import shutil
import subprocess
import sys

from support import ROOT


def test_importing_and_solving_is_silent_and_light():
    code = (
        "import sys, pepit_hinv; pepit_hinv.verify('km:2', [], solver='CLARABEL');"
        "print({'matplotlib', 'distributed', 'jax'} & {*sys.modules})"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("set()\n", "")


def test_the_main_job_runs_from_a_wheel(tmp_path, install):
    project = tmp_path / "project"
    shutil.copytree(ROOT / "pepit_hinv", project / "pepit_hinv")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, project)
    site = install(project)
    assert (site / "pepit_hinv" / "py.typed").exists()
    modules = {file.relative_to(ROOT) for file in (ROOT / "pepit_hinv").rglob("*.py")}
    assert {file.relative_to(site) for file in (site / "pepit_hinv").rglob("*.py")} == modules
    printed = subprocess.check_output(
        [site / "bin" / "pepit-hinv", "sweep", "5", "--json"],
        env=os.environ | {"PYTHONPATH": str(site)},
    )
    assert json.loads(printed)["optimal"] == 24


def test_importing_registers_the_wrapper_and_sets_no_handler():
    code = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
import pepit_hinv, PEPit.wrappers
assert "pepit_hinv" in PEPit.wrappers.WRAPPERS
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
assert (sys.excepthook, sys.stdout) == (sys.__excepthook__, sys.__stdout__)
"""
    subprocess.run([sys.executable, "-c", code, "pepit-hinv"], check=True)
