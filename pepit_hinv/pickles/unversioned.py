"""Pickles that have no version, and all the old names that they hold.

Such a pickle names each class by its module, and holds the private attributes of its instances.
There are two layouts. In the first, each kind of method was a subclass of `Method`, and there was
no γ. In the second, a `Method` held a scheme, and the schemes had the names of those subclasses.

The names in this file are taken for good: `install` fails if other code takes one.
"""

import dataclasses
import decimal
import importlib
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from gmpy2 import mpq

from pepit_hinv.methods.compose import glue, mixture
from pepit_hinv.methods.families.fsdm import fsdm
from pepit_hinv.methods.families.km import km
from pepit_hinv.methods.families.ohm import ohm
from pepit_hinv.methods.families.rdo import rdo
from pepit_hinv.methods.method import Method, method_of
from pepit_hinv.methods.scheme import Judgement
from pepit_hinv.methods.vertex import vertex
from pepit_hinv.pickles.states import KINDS, OWN_ATTRIBUTES, State, field_names
from pepit_hinv.proofs.bounds import LowerBound, UpperBound
from pepit_hinv.proofs.checker import Claim
from pepit_hinv.proofs.proof import Proof
from pepit_hinv.running.results import Run

#: What the old classes kept in a method or a scheme, with the values that they cached.
_OLD_ATTRIBUTES = OWN_ATTRIBUTES | {
    *("_N", "_is_exact", "_floats", "_rationals", "_certificates"),
    *("N", "is_exact", "gamma", "floats", "rationals", "judgement", "diagram", "primal"),
    *("_given", "_alpha", "_diagram", "_schedule", "_parts", "_weights", "_home"),
}


def _size(state: State) -> Any:
    return state["N"] if "N" in state else state["_N"]


def _gamma(state: State) -> Any:
    return state.get("gamma", 1)


def _given(state: State) -> Method:
    return Method(state["_given"], gamma=_gamma(state))


def _dual(state: State) -> Method:
    primal: Method = state["primal"] if "primal" in state else state["_primal"]
    return primal.dual()


def _km(state: State) -> Method:
    if "_given" in state:
        alpha = state["_given"]
    elif state["_is_exact"]:
        alpha = state["_alpha"]
    else:  # the first layout kept only the rational that the decimal spells
        top, bottom = map(int, state["_alpha"].as_integer_ratio())
        alpha = decimal.Context(prec=top.bit_length() + bottom.bit_length()).divide(top, bottom)
    return km(_size(state), alpha, _gamma(state))


def _method(state: State) -> Method:
    """What the class `Method` itself held."""
    if "_scheme" not in state:
        return _given(state)
    if state.get("_primal") is not None:
        return _dual(state)
    scheme = state["_scheme"]  # an old one has become a `Method`, and a user's own has not
    return scheme if isinstance(scheme, Method) else method_of(scheme)


#: The old kinds of method, each with the way from its attributes to today's.
_METHODS: dict[str, Callable[[State], Method]] = {
    "methods.compose._Glued": lambda state: glue(*state["_parts"]),
    "methods.compose._Mixture": lambda state: mixture(state["_weights"], _gamma(state)),
    "methods.families.fsdm._FSDM": lambda state: fsdm(_size(state), _gamma(state)),
    "methods.families.km._KM": _km,
    "methods.families.ohm._OHM": lambda state: ohm(_size(state), _gamma(state)),
    "methods.families.rdo._RDO": lambda s: rdo(schedule=s["_schedule"], gamma=_gamma(s)),
    "methods.method.Dual": _dual,
    "methods.scheme.Dual": _dual,
    "methods.scheme.Given": _given,
    "methods.scheme._Reclassed": lambda state: state["_home"].in_class(state["gamma"]),
    "methods.vertex.Vertex": lambda state: vertex(state["_diagram"], _gamma(state)),
    "methods.vertex._CrossingDual": _dual,
}

#: The old names of the classes that still exist.
_CLASSES: dict[str, type] = {
    "methods.method.Method": Method,
    "methods.run.Run": Run,
    "methods.run.Step": KINDS["Step"].cls,
    "methods.scheme.Judgement": Judgement,
    "pep.report.CheckpointCheck": KINDS["CheckpointCheck"].cls,
    "pep.report.PerturbedCheck": KINDS["PerturbedCheck"].cls,
    "pep.report.Report": KINDS["Report"].cls,
    "proofs.bounds.Claim": Claim,
    "proofs.bounds.LowerBound": LowerBound,
    "proofs.bounds.UpperBound": UpperBound,
    "proofs.check.Check": KINDS["Check"].cls,
    "proofs.proof.Check": KINDS["Check"].cls,
    "proofs.proof.LowerBound": LowerBound,
    "proofs.proof.Proof": Proof,
    "proofs.proof.UpperBound": UpperBound,
    "running.run.Run": Run,
    "running.run.Step": KINDS["Step"].cls,
    "studies.instance.WorstCase": KINDS["WorstCase"].cls,
    "sweeps.summary.SweepResult": KINDS["SweepResult"].cls,
    "sweeps.task.Row": KINDS["SweepRow"].cls,
    "theory.diagram.Diagram": KINDS["Diagram"].cls,
}


def _become(method: Method, made: Method, state: State) -> None:
    """Fill an empty method from the one that was made of its state, and keep what a user added."""
    vars(method).update(vars(made.renamed(state["name"])))
    vars(method).update({key: state[key] for key in state.keys() - _OLD_ATTRIBUTES})


def _stand_in(make: Callable[[State], Method]) -> type:
    """A class for `pickle` to make an instance of, which then turns into a plain `Method`."""

    class StandIn(Method):
        def __setstate__(self, state: State) -> None:
            _become(self, make(state), state)
            self.__class__ = Method  # type: ignore[assignment]

    return StandIn


_STAND_INS = {path: _stand_in(make) for path, make in _METHODS.items()}


def _load_method(method: Method, state: State) -> None:
    _become(method, _method(state), state)


def _load_fields(item: Any, state: State) -> None:
    """Fields that came later take their defaults, and cached values are dropped."""
    item.__init__(**{name: state[name] for name in field_names(item) if name in state})


def _load_run(run: Run, state: State) -> None:
    """An old run did not record why it ended."""
    _load_fields(run, {"converged": None} | state)


def _load_proof(proof: Proof, state: State) -> None:
    if "_H" in state:  # the first layout, which had no class and no weights on the squares
        squares = [(mpq(1), square) for square in state["_upper"].squares]
        claim = Claim(state["_H"], mpq(1), mpq(0))
        state = state | {"_claim": claim, "_upper": state["_upper"]._replace(squares=squares)}
    _load_fields(proof, state)


def _module(name: str) -> ModuleType:
    """Today's module of this name, or an empty one in place of a module that is gone."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError:
        return sys.modules.setdefault(name, ModuleType(name))


def install() -> None:
    """Put each old name back where `pickle` looks for it, and teach the classes the old states."""
    for path, cls in (_STAND_INS | _CLASSES).items():
        module, _, name = f"pepit_hinv.{path}".rpartition(".")
        if vars(_module(module)).setdefault(name, cls) is not cls:
            raise ImportError(f"The name {module}.{name} is reserved for old pickles.")
    loaders: dict[type, Callable[[Any, State], None]] = {
        cls: _load_fields for cls in _CLASSES.values() if dataclasses.is_dataclass(cls)
    }
    for cls, load in (loaders | {Method: _load_method, Proof: _load_proof, Run: _load_run}).items():
        cls.__setstate__ = load  # type: ignore[attr-defined]
