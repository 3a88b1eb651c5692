"""Optimal fixed-point methods for PEPit: build, verify, prove, compare and run them."""

# ruff: noqa: E402
from pepit_hinv.cli import startup as _startup

_startup.guard()  # before the imports, which take a second or two

from importlib.metadata import version as _version

from pepit_hinv import operators, plots, theory
from pepit_hinv import pickles as _pickles
from pepit_hinv.errors import HinvError, InputError, PluginWarning, SweepError, TooLargeError
from pepit_hinv.methods.compose import decompose, glue, mixture
from pepit_hinv.methods.families.fsdm import fsdm
from pepit_hinv.methods.families.halpern import halpern
from pepit_hinv.methods.families.km import km
from pepit_hinv.methods.families.mann import mann
from pepit_hinv.methods.families.ohm import ohm
from pepit_hinv.methods.families.rdo import design, dual_ohm, rdo
from pepit_hinv.methods.families.robust import robust
from pepit_hinv.methods.method import Method
from pepit_hinv.methods.registry import get_method, register
from pepit_hinv.methods.snap import snap
from pepit_hinv.methods.trace import trace
from pepit_hinv.methods.vertex import vertex, vertices
from pepit_hinv.pep.operator import PerturbedNonexpansiveOperator
from pepit_hinv.pep.report import CheckpointCheck, PerturbedCheck, Report
from pepit_hinv.pep.verify import verify
from pepit_hinv.proofs.check import Check, check
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.proofs.prove import prove
from pepit_hinv.running.results import Run, Step
from pepit_hinv.running.run import iterate, run
from pepit_hinv.studies.compare import compare
from pepit_hinv.studies.export import export
from pepit_hinv.studies.instance import WorstCase
from pepit_hinv.studies.rates import rates
from pepit_hinv.studies.worst_case import worst_case
from pepit_hinv.sweeps.run import sweep
from pepit_hinv.sweeps.store import load_sweep
from pepit_hinv.sweeps.summary import SweepResult
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.theory.enumeration import count_vertices
from pepit_hinv.tuning.result import Tuning
from pepit_hinv.tuning.tune import sensitivity, tune

_pickles.install()

__version__ = _version("pepit-hinv")

__all__ = [
    "Check",
    "CheckpointCheck",
    "Diagram",
    "HinvError",
    "InputError",
    "Method",
    "PerturbedCheck",
    "PerturbedNonexpansiveOperator",
    "PluginWarning",
    "Proof",
    "Report",
    "Run",
    "Step",
    "SweepError",
    "SweepResult",
    "TooLargeError",
    "Tuning",
    "WorstCase",
    "check",
    "compare",
    "count_vertices",
    "decompose",
    "design",
    "dual_ohm",
    "export",
    "fsdm",
    "get_method",
    "glue",
    "halpern",
    "iterate",
    "km",
    "load_sweep",
    "mann",
    "mixture",
    "ohm",
    "operators",
    "plots",
    "prove",
    "rates",
    "rdo",
    "register",
    "robust",
    "run",
    "sensitivity",
    "snap",
    "sweep",
    "theory",
    "trace",
    "tune",
    "verify",
    "vertex",
    "vertices",
    "worst_case",
]
