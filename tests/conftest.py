import subprocess
import sys
from typing import NamedTuple

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from pepit_hinv.cli.app import main
from pepit_hinv.methods import registry

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test has its own folder and its own registered families."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_added", {})
    monkeypatch.setenv("COLUMNS", "100")
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def cli(capfd):
    """Runs the command line in this process."""

    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capfd.readouterr())

    return run


@pytest.fixture
def install(tmp_path):
    """Builds a wheel of a project and installs it, alone, into a folder that it returns."""

    def run(project):
        pip = [sys.executable, "-m", "pip", "--quiet", "install", "--no-index", "--no-deps"]
        target = tmp_path / "site"
        subprocess.run([*pip, "--no-build-isolation", "--target", target, project], check=True)
        return target

    return run
