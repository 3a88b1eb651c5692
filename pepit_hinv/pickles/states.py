"""Each public object as a state of public values, and the way back.

What a state holds is promised to stay: the fields of a result, the keys of a proof's file, and the
name and arguments of a public function.
"""

import dataclasses
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from pepit_hinv.display.labels import Math
from pepit_hinv.methods.compose import glue, mixture
from pepit_hinv.methods.method import Method, method_of, scheme_of, with_notes
from pepit_hinv.methods.registry import BUILT_IN
from pepit_hinv.methods.scheme import DualScheme, Scheme
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.pep.report import CheckpointCheck, PerturbedCheck, Report
from pepit_hinv.proofs.check import Check
from pepit_hinv.proofs.parsing import parse_proof
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.running.results import Run, Step
from pepit_hinv.studies.instance import WorstCase
from pepit_hinv.sweeps.summary import SweepResult
from pepit_hinv.sweeps.task import Row
from pepit_hinv.theory.diagram import Diagram
from pepit_hinv.tuning.result import Tuning

State: TypeAlias = dict[str, Any]

#: The public functions that a `Scheme.recipe` can name.
_MAKERS: dict[str, Callable[..., Any]] = BUILT_IN | {
    "Method": Method,
    "vertex": vertex,
    "glue": glue,
    "mixture": mixture,
    "dual": lambda method: method.dual(),
    "in_class": lambda method, gamma: method.in_class(gamma),
}
#: What `Method` itself keeps in an instance. Anything else there is a user's.
OWN_ATTRIBUTES = {"name", "_scheme", "_notes", "_primal", "_fractions"}


class Kind(NamedTuple):
    """A public class, the function that gives an instance's state, and its inverse."""

    cls: type
    state_of: Callable[[Any], State]
    restored: Callable[[State], Any]


def field_names(cls: Any) -> list[str]:
    """Return the names of the fields of a dataclass or a named tuple."""
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    return list(cls._fields)


def _by_fields(cls: type) -> Kind:
    """A field that is added later needs a default, which the older states then take."""
    names = field_names(cls)

    def state_of(item: Any) -> State:
        return {name: getattr(item, name) for name in names}

    return Kind(cls, state_of, lambda state: cls(**state))


def _public(value: Any) -> Any:
    """A recipe's argument, with the package's inner types replaced by public ones."""
    if isinstance(value, Scheme):
        return method_of(value)
    if isinstance(value, mpq):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, dict):
        return {key: _public(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_public(item) for item in value]
    return value


def _method_state(method: Method) -> State:
    scheme = scheme_of(method)
    maker, arguments = scheme.recipe()
    if isinstance(scheme, DualScheme):  # its primal may have a name of its own
        arguments = {"method": Method.dual(method)}
    return {
        "maker": maker,
        "arguments": _public(arguments),
        "name": method.name,
        "notes": method.notes,
        "subclass": None if type(method) is Method else type(method),
        "attributes": {k: v for k, v in vars(method).items() if k not in OWN_ATTRIBUTES},
    }


def _restored_method(state: State) -> Method:
    made = _MAKERS[state["maker"]](**state["arguments"])
    method = with_notes(made.renamed(state["name"]), state["notes"])
    method.__class__ = state["subclass"] or Method
    vars(method).update(state["attributes"])
    return method


def _proof_state(proof: Proof) -> State:
    return {"file": proof.to_dict(), "method": proof.method, "note": proof.note}


def _restored_proof(state: State) -> Proof:
    return Proof(state["method"], *parse_proof(state["file"]), state["note"])


def _step_state(step: Step) -> State:
    return step._asdict() | {"gamma": step.gamma}


def _restored_step(state: State) -> Step:
    step = Step(*(state[name] for name in Step._fields))
    step.gamma = state["gamma"]
    return step


#: A kind's name is in users' pickles, so it stays even if its class is renamed.
KINDS = {
    "Method": Kind(Method, _method_state, _restored_method),
    "Proof": Kind(Proof, _proof_state, _restored_proof),
    "Math": Kind(Math, lambda label: {"text": str.__str__(label)}, lambda s: Math(s["text"])),
    "Check": _by_fields(Check),
    "CheckpointCheck": _by_fields(CheckpointCheck),
    "Diagram": _by_fields(Diagram),
    "PerturbedCheck": _by_fields(PerturbedCheck),
    "Report": _by_fields(Report),
    "Run": _by_fields(Run),
    "Step": Kind(Step, _step_state, _restored_step),
    "SweepResult": _by_fields(SweepResult),
    "SweepRow": _by_fields(Row),
    "Tuning": _by_fields(Tuning),
    "WorstCase": _by_fields(WorstCase),
}
