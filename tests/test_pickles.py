"""Every release's pickles load, and today's hold only what is promised to stay."""

import copy
import dataclasses
import io
import pickle
from fractions import Fraction

import joblib
import numpy as np
import pickled
import pytest
from support import SAMPLES

import pepit_hinv as ph
from pepit_hinv import pickles
from pepit_hinv.methods import vertex
from pepit_hinv.pickles import states, unversioned

RELEASES = ["unversioned-first", "unversioned-second", "v1"]


@pytest.fixture(scope="module")
def fresh():
    return pickled.methods() | pickled.results()


def sample(release):
    return pickle.loads((SAMPLES / f"pickle-{release}.pickle").read_bytes())


def assert_same_method(loaded, made):
    assert type(loaded) is type(made)
    for name in ("name", "N", "gamma", "is_exact", "notes"):
        assert getattr(loaded, name) == getattr(made, name), name
        assert type(getattr(loaded, name)) is type(getattr(made, name)), name
    if made.N < 10:
        assert np.allclose(loaded.H, made.H, rtol=1e-6 if "robust" in made.name else 0, atol=0)
        assert (loaded.H_exact, loaded.certificates) == (made.H_exact, made.certificates)
        assert (loaded.checkpoints, loaded.dual().name) == (made.checkpoints, made.dual().name)
    assert ph.run(loaded, lambda y: -y, [1.0], stop=lambda k, *_: k == 3).y == pytest.approx(
        ph.run(made, lambda y: -y, [1.0], stop=lambda k, *_: k == 3).y, abs=1e-6
    )


@pytest.mark.parametrize("release", RELEASES)
def test_the_methods_of_a_sample(release, fresh):
    found = sample(release)
    methods = {key: item for key, item in found.items() if isinstance(fresh[key], ph.Method)}
    assert len(methods) >= 16
    for key, method in methods.items():
        assert_same_method(method, fresh[key])
        assert_same_method(pickle.loads(pickle.dumps(method)), fresh[key])
    assert found["subclass"]._tag == "first"
    assert ph.prove(found["decimal km"]).to_dict()["H"][0] == [str(Fraction(10**24 + 1, 10**25))]


@pytest.mark.parametrize("release", RELEASES)
def test_the_results_of_a_sample(release, fresh):
    found = sample(release)
    for key, item in found.items():
        assert type(item) is type(fresh[key])
        assert repr(item) == repr(pickle.loads(pickle.dumps(item)))
        if isinstance(item, ph.Proof):
            item.save("proof.json")
            checked = ph.check("proof.json")
            assert (checked.valid, checked.measure) == (True, fresh[key].measure)
            assert (checked.gamma, checked.epsilon) == (fresh[key].gamma, fresh[key].epsilon)
            assert "Upper bound" in ph.export(item, "latex")
    km = Fraction(16, 27)  # Krasnosel'skii–Mann after two steps
    assert found["proof"].lower <= km <= found["proof"].upper
    assert found["check"].lower <= km <= found["check"].upper
    assert (found["check"].N, found["check"].gamma, found["check"].measure) == (3, 1, "residual")
    run, step = found["run"], found["step"]
    assert (run.y, run.residuals.tolist(), run.restarts) == ([1], [36, 0, 4], ())
    assert (run.method, run.checkpoints) == (ph.ohm(3), {1: 4, 2: 1, 3: 4 / 9})
    assert run.converged is (False if release == "v1" else None)
    assert tuple(step) == (2, [1], 4, 4 / 9)
    report = found["report"].to_dict()
    assert (report["verdict"], report["gamma"], len(report["checkpoints"])) == ("optimal", 1, 3)
    assert report["perturbed"][0]["rho_sdp"] == pytest.approx(8 / 3)
    assert [row.rho for row in found["sweep"].rows] == pytest.approx([8 / 3, 2])
    assert (found["sweep"].optimal_rate, found["diagram"].checkpoints) == (4 / 9, [1, 4])
    if "worst case" in found:
        assert found["worst case"].value == pytest.approx(27 / 64)


class Recorder(pickle.Unpickler):
    def __init__(self, data):
        super().__init__(io.BytesIO(data))
        self.names = set()

    def find_class(self, module, name):
        self.names.add(f"{module}.{name}")
        return super().find_class(module, name)


def test_a_pickle_names_one_function_of_ours_and_no_inner_type(fresh):
    table = ph.compare([ph.km(3).renamed(ph.plots.Math("$x$"))])
    reader = Recorder(pickle.dumps([fresh, table]))
    reader.load()
    inner = {name for name in reader.names if name.startswith(("pepit_hinv", "gmpy2"))}
    assert inner == {"pepit_hinv.pickles.restore"}


def test_every_public_class_has_a_kind():
    classes = {item for item in vars(ph).values() if isinstance(item, type)}
    values = {cls for cls in classes if not issubclass(cls, Exception)}
    kinds = {kind.cls for kind in states.KINDS.values()}
    assert values - kinds == {ph.PerturbedNonexpansiveOperator}  # which lives in one PEP


def test_a_pickle_does_not_depend_on_what_was_computed():
    method = ph.vertex([3, 4, 4])
    before = joblib.hash(method)
    assert method.rho == Fraction(61, 18)
    assert joblib.hash(method) == before != joblib.hash(ph.vertex([4, 4, 4]))
    for long in (ph.fsdm(10**6), ph.dual_ohm(10**6), ph.robust(10**6, 0.01), ph.km(10**6)):
        assert len(pickle.dumps(long)) < 1000


def test_joblib_keeps_a_result(fresh):
    prove = joblib.Memory(".", verbose=0).cache(ph.prove)
    assert prove(ph.km(3)) == prove(ph.km(3)) == fresh["proof"]
    assert prove.check_call_in_cache(ph.km(3))


def test_copies_are_whole(fresh):
    for copied in (copy.copy, copy.deepcopy):
        assert_same_method(copied(fresh["subclass"]), fresh["subclass"])
        assert dataclasses.asdict(copied(fresh["report"])) == fresh["report"].to_dict()
        assert copied(fresh["step"]).gamma == 1


def test_a_newer_pickle_is_refused():
    with pytest.raises(ph.InputError, match="Upgrade"):
        pickles.restore("Diagram", pickles.VERSION + 1, {"arcs": [2]})


def test_an_old_name_cannot_be_given_to_new_code(monkeypatch):
    monkeypatch.setattr(vertex, "Vertex", vertex.VertexScheme)
    with pytest.raises(ImportError, match="Vertex is reserved"):
        unversioned.install()
