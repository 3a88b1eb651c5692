import itertools
import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from support import by_definition

import pepit_hinv as ph

NAMES = [
    "ohm:8",
    "dual-ohm:8",
    "rdo:9,period=3",
    "rdo:8,schedule=1+4+2",
    "fsdm:16",
    "fsdm:7",
    "km:5,alpha=1/3",
    "vertex:3,5,4,6,6",
    "dual:vertex:3,4,4",
    "ohm:1",
]
each_method = pytest.mark.parametrize("name", NAMES)


def twist(y):
    return np.cos(np.flip(y))


def start(shape=(5,), dtype=float):
    values = np.random.default_rng(0).uniform(-1, 1, (2, *shape))
    return np.array(
        values[0] + 0.1j * values[1] if np.dtype(dtype).kind == "c" else values[0], dtype
    )


@each_method
@pytest.mark.parametrize(
    ("shape", "dtype"),
    [((5,), "f8"), ((2, 3, 2), "f4"), ((3, 2), "c16"), ((), "c8"), ((20_000,), "f8")],
)
def test_a_run_is_the_definition(name, shape, dtype):
    method, y0, calls = ph.get_method(name), start(shape, dtype), []
    result = ph.run(method, lambda y: calls.append(y) or twist(y), y0)
    points = by_definition(method.H, twist, y0.astype(complex))
    tolerance = 300 * float(np.finfo(dtype).eps)
    assert (result.y.shape, result.y.dtype, len(calls)) == (shape, dtype, method.N)
    assert np.allclose([*calls, result.y], [*points, points[-1]], rtol=0, atol=tolerance)
    expected = [np.sum(np.abs(y - twist(y)) ** 2) for y in points]
    assert result.residuals == pytest.approx(expected, rel=tolerance, abs=tolerance)
    assert not np.shares_memory(result.y, y0)


@each_method
def test_an_operator_that_reuses_memory_fools_nothing(name):
    buffer, y0 = np.empty(5), start()

    def in_place(y):
        y[:] = twist(y)
        return y

    def buffered(y):
        buffer[:] = twist(y)
        y.fill(np.nan)
        return buffer

    clean = ph.run(name, twist, y0)
    for T in (in_place, buffered):
        result = ph.run(name, T, y0, callback=lambda *_: buffer.fill(np.nan))
        assert np.array_equal(result.y, clean.y)
        assert np.array_equal(result.residuals, clean.residuals)
        assert np.array_equal(ph.get_method(name).iterates(T, y0)[-1], clean.y)
    assert np.array_equal(y0, start())


def test_overflow_is_not_blamed_on_t():
    with pytest.raises(ph.InputError, match=r"At step 220.*overflowed"):
        ph.run("km:2000,alpha=3", lambda y: -y, np.ones(4))


def test_dtypes():
    assert ph.run("ohm:3", lambda y: -y, [1, 2]).y.tolist() == pytest.approx([1 / 3, 2 / 3])
    assert ph.run("ohm:3", lambda y: -y.astype(float), np.ones(2, "f4")).y.dtype == "f4"
    assert ph.run("ohm:1", lambda y: -y, np.full(9, 200, "f2")).residuals[0] == 9 * 400**2


def test_callback_tolerance_and_checkpoints():
    seen = []
    full = ph.run("rdo:10,period=3", twist, start(), callback=lambda *step: seen.append(step))
    assert [(k, r) for k, _, r in seen] == list(enumerate(full.residuals))
    assert not seen[0][1].flags.writeable
    assert full.checkpoints == {1: 4, 4: 1 / 4, 7: 4 / 49, 10: 4 / 100}
    first = int(np.argmax(full.residuals <= full.residuals[3]))
    short = ph.run("rdo:10,period=3", twist, start(), tol=full.residuals[3])
    assert len(short.residuals) == first + 1 < 10
    assert np.array_equal(short.y, seen[first][1])
    assert list(short.checkpoints) == [c for c in (1, 4) if c <= first + 1]


def test_progress_goes_to_standard_error_only_when_asked(capfd):
    ph.run("ohm:7", twist, start())
    assert capfd.readouterr() == ("", "")
    ph.run("ohm:7", twist, start(), progress=True)
    out, err = capfd.readouterr()
    assert (out, "7/7" in err) == ("", True)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (np.zeros(4), "shape"),
        (0.0, "shape"),
        (np.full(5, np.nan), "NaN"),
        (np.full(5, 1j), "complex"),
        (None, "must be an array"),
    ],
)
def test_a_bad_result_names_the_step(bad, cause):
    calls = itertools.count()
    with pytest.raises(ph.InputError, match=f"At step 2.*{cause}"):
        ph.run("ohm:8", lambda y: bad if next(calls) == 2 else -y, start())


@pytest.mark.parametrize(
    ("T", "y0", "tol", "cause"),
    [
        (3, [1], None, "callable"),
        (twist, [np.nan], None, "y0"),
        (twist, "y", None, "y0"),
        (twist, [1], -1, "tol"),
    ],
)
def test_bad_arguments(T, y0, tol, cause):
    with pytest.raises(ph.InputError, match=cause):
        ph.run("ohm:3", T, y0, tol=tol)


@pytest.mark.parametrize("name", ["ohm:{}", "dual-ohm:{}", "rdo:{},period=33", "fsdm:{}", "km:{}"])
def test_the_families_keep_few_vectors_and_never_form_h(name):
    y0, calls = start((4096,)), itertools.count()
    method = ph.get_method(name.format(2**20))
    tracemalloc.start()
    # From the 600th call on, y is a fixed point, and the tolerance ends the run.
    result = ph.run(method, lambda y: -y[::-1] / 2 if next(calls) < 600 else y, y0, tol=0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(result.residuals) == 601
    assert peak - 8 * 2**20 < (30 if "fsdm" in name else 14) * y0.nbytes


def test_a_history_that_cannot_fit_is_refused_before_any_call(monkeypatch):
    memory = type("Memory", (), {"available": 100})
    monkeypatch.setattr("psutil.virtual_memory", memory)
    with pytest.raises(ph.TooLargeError, match="keeps 4 vectors"):
        ph.run("vertex:3,4,4", pytest.fail, start())


@pytest.mark.parametrize(
    ("family", "options", "name"),
    [
        ("ohm", {}, "ohm:16"),
        ("FSDM", {}, "fsdm:16"),
        ("rdo", {"period": 5}, "rdo:16,period=5"),
        ("rdo", {"schedule": itertools.count(1)}, "rdo:16,schedule=1+2+3+4+5"),
    ],
)
def test_endless_iterators(family, options, name):
    calls = []
    endless = ph.iterate(family, lambda y: calls.append(y) or twist(y), start(), **options)
    steps, finite = list(itertools.islice(endless, 16)), ph.run(name, twist, start())
    assert len(calls) == 16
    assert [step.residual for step in steps] == finite.residuals.tolist()
    assert {s.k + 1: s.guarantee for s in steps if s.guarantee} == finite.checkpoints
    assert next(itertools.islice(endless, 1000, None)).k == 1016


def test_a_finite_schedule_ends():
    assert len(list(ph.iterate("rdo", twist, start(), schedule=[2, 3]))) == 6


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("dual-ohm", {}),
        ("rdo", {}),
        ("ohm", {"period": 2}),
        ("rdo", {"period": 0}),
        ("rdo", {"schedule": "2+4"}),
        ("ohm", {"gamma": 1.1}),
    ],
)
def test_bad_iterators_are_refused_at_once(family, options):
    with pytest.raises(ph.InputError):
        ph.iterate(family, twist, start(), **options)


def test_a_test_of_ones_own_stops_the_run():
    seen = []
    full = ph.run("fsdm:16", twist, start(), callback=lambda *step: seen.append(step) or True)
    assert len(full.residuals) == 16  # what a callback returns means nothing
    asked, called = [], []
    short = ph.run(
        "fsdm:16",
        twist,
        start(),
        callback=lambda k, *_: called.append(k),
        stop=lambda k, y, r: asked.append((y.flags.writeable, r)) or np.equal(k, 5),
    )
    assert (called, asked) == ([*range(6)], [(False, r) for r in full.residuals[:6]])
    assert np.array_equal(short.y, seen[5][1])
    assert (len(short.residuals), list(short.checkpoints)) == (6, [1, 2, 4])
    assert len(ph.run("fsdm:16", twist, start(), stop=lambda *_: False, tol=99).residuals) == 1
    with pytest.raises(ph.InputError, match="stop must be callable"):
        ph.run("ohm:3", pytest.fail, start(), stop=1e-3)


@pytest.mark.parametrize(
    ("family", "options", "name"),
    [("ohm", {}, "ohm:11"), ("rdo", {"schedule": [4, 6]}, "rdo:11,schedule=4+6")],
)
def test_a_contraction_attains_its_guarantee(family, options, name):
    gamma, tau = 10 / 11, 0.010613232458  # Park and Ryu's value
    T, y0 = ph.operators.contraction(gamma), gamma ** np.arange(11)
    y0 /= np.linalg.norm(y0)
    result = ph.run(f"{name},gamma=10/11", T, y0)
    step = list(itertools.islice(ph.iterate(family, T, y0, gamma="10/11", **options), 11))[-1]
    found = [result.residuals[10], result.checkpoints[11], step.residual, step.guarantee]
    assert found == pytest.approx([tau] * 4, rel=1e-9)
    assert result.checkpoints[1] == pytest.approx((1 + gamma) ** 2)


@pytest.mark.parametrize("family", ["ohm", "fsdm"])
def test_a_long_run_outlasts_the_powers_of_gamma(family):
    steps = ph.iterate(family, lambda y: 1 - y / 2, [5.0], gamma=0.5)
    step = next(itertools.islice(steps, 2047, None))
    assert (step.y[0], step.guarantee) == (pytest.approx(2 / 3), 0)


@pytest.mark.parametrize("name", ["rdo,period=3", "rdo:7,period=3", "rdo"])
def test_iterate_points_to_its_keywords(name):
    with pytest.raises(ph.InputError, match=r"period=\D.*schedule="):
        ph.iterate(name, twist, start())


@pytest.mark.parametrize("function", [ph.run, ph.iterate])
@pytest.mark.parametrize("keyword", ["restart", "native"])
def test_a_switch_is_a_bool(function, keyword):
    name = "ohm:3" if function is ph.run else "ohm"
    function(name, twist, start(), **{keyword: np.True_})
    for value in (10, 1, "no", None):
        with pytest.raises(ph.InputError, match=f"{keyword} must be True or False, not {value!r}"):
            function(name, twist, start(), **{keyword: value})


@pytest.mark.parametrize("y0", [np.full((30, 1), "word"), ["word"] * 99, "y" * 99])
def test_a_long_value_is_not_cut_inside_a_word(y0):
    with pytest.raises(ph.InputError, match=r"not .*( …|a str)\.$") as caught:
        ph.run("ohm:3", twist, y0)
    words = str(caught.value).partition("not ")[2].split()[:-1]
    assert words in (repr(y0).split()[: len(words)], ["a"])


def test_a_sparse_array_is_refused():
    with pytest.raises(ph.InputError, match="y0 is sparse"):
        ph.run("ohm:3", twist, sparse.eye(3).tocsr())
    with pytest.raises(ph.InputError, match="At step 0, T's result is sparse"):
        ph.run("ohm:3", sparse.csr_array, np.eye(3))


def test_a_run_and_a_step_state_their_class():
    result = ph.run("km:9,alpha=1", lambda y: y / 2, [1.0], tol=1 / 16)
    facts = "‖y − Ty‖² = 0.0625 at evaluation 2, converged"
    assert repr(result) == f"<Run of km:9,alpha=1 at gamma=1: {facts}>"
    assert "at gamma=9/10" in repr(ph.run(ph.ohm(3, "9/10").renamed("mine"), twist, start()))
    step = next(ph.iterate("ohm", lambda y: y / 2, 1.0, gamma="1/2", native=True))
    assert repr(step) == "Step(k=0, y=1.0, residual=0.25, guarantee=2.25, gamma=1/2)"
    assert step == (0, 1, 0.25, 2.25)
    assert repr(pickle.loads(pickle.dumps(step))) == repr(step)
