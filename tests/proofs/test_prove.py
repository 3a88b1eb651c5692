from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from PEPit.operators import NonexpansiveOperator
from support import all_arcs, by_definition, fractions, plain_worst_case, random_arcs

import pepit_hinv as ph
from pepit_hinv.sdp import solver
from pepit_hinv.sdp.bracket import Bracket, FeasiblePoint


def checked(method, **arguments):
    """The proof, after its file has been checked."""
    proof = ph.prove(method, **arguments)
    proof.save("proof.json")
    found = ph.check("proof.json")
    assert (found.valid, found.lower, found.upper) == (True, proof.lower, proof.upper)
    assert type(proof.lower) is type(proof.upper) is Fraction
    return proof


def test_an_optimal_method_needs_no_solver(monkeypatch):
    monkeypatch.setattr(solver, "solve", None)
    methods = [ph.vertex(arcs) for N in range(1, 6) for arcs in all_arcs(N)]
    methods += [ph.vertex(random_arcs(24)), ph.fsdm(32), ph.mixture([{2: 1, 3: 2}, {3: 1}])]
    methods += [ph.Method(ph.fsdm(8).H)]  # these decimals spell FSDM exactly
    for method in methods:
        proof = checked(method)
        assert proof.lower == proof.upper == Fraction(4, method.N**2)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("km:4", Fraction(27, 64)),
        (
            "km:16",
            Fraction(15, 16) ** 15 / 4,
        ),  # four times the rate in PEPit's example
        ("km:4,alpha=0", 4),
        ("km:9,alpha=1", 4),
        ("km:5,alpha=3/2", 4 * 4**4),  # T = −I
        ("km:2,alpha=0.9", Fraction(256, 100)),
    ],
)
def test_known_worst_cases_are_enclosed(name, value):
    proof = checked(name)
    assert proof.lower <= value <= proof.upper <= proof.lower * (1 + Fraction(1, 10**6))
    assert proof.note is None


def random_matrix(N):
    return np.tril(np.random.default_rng(N).uniform(-1, 1, (N - 1, N - 1)))


@pytest.mark.parametrize(
    "method",
    [
        ph.vertex([3, 4, 4]).dual(),
        ph.Method(random_matrix(5)),
        ph.Method(fractions("1/2; 0 0; 1/8 1/4 1/2")),
        ph.Method(fractions("1/2; 1/4 1/8; -1/4 -1/8 0; 0 1 0 1/2; 0 0 0 0 0")),
    ],
)
def test_bounds_agree_with_a_plain_script(method):
    proof = checked(method)
    assert [proof.lower, proof.upper] == pytest.approx([plain_worst_case(method.H)] * 2, rel=1e-6)


@pytest.mark.parametrize(
    "method",
    [
        ph.vertex(random_arcs(16)).dual(),
        ph.Method(random_matrix(16)),
        ph.Method(ph.ohm(12).H.round(4)),
        ph.Method(ph.ohm(8).H),
        ph.glue(ph.Method(ph.ohm(3).H), "ohm:2"),
    ],
)
def test_the_width_is_reached(method, capfd):
    proof = checked(method)
    assert Fraction(4, method.N**2) <= proof.lower <= proof.upper <= proof.lower * 1.000001
    assert capfd.readouterr() == ("", "")


def test_decimals_are_the_rationals_that_they_spell():
    long = "0.1000000000000000000000001"
    Path("H.csv").write_text(f"0.1\n1/3,{long}\n")
    checked("H.csv")
    assert [[Fraction(1, 10)], [Fraction(1, 3), Fraction(long)]] == ph.check("proof.json").H
    assert ph.prove(ph.Method(np.array([[0.1]]))).to_dict()["H"] == [["1/10"]]


@pytest.mark.parametrize("lies", [False, True])
@pytest.mark.parametrize(("gamma", "epsilon"), [(1, 0), (0.9, 0.01)])
def test_a_failing_or_lying_solver_gives_wide_but_true_bounds(lies, gamma, epsilon, monkeypatch):
    def solve(program, options):
        bracket = Bracket(program)
        if lies:
            bracket.lowers.append(FeasiblePoint(9, np.ones((program.order, 1))))
            bracket.uppers.append(FeasiblePoint(0.1, np.full(len(program.b), 0.1)))
        return bracket

    true = ph.prove("km:4", gamma, epsilon)
    monkeypatch.setattr(solver, "solve", solve)
    proof = checked("km:4", gamma=gamma, epsilon=epsilon)
    assert 0.16 < proof.lower <= true.upper <= proof.upper < 4.2
    assert "relative width" in proof.note


def test_past_the_limits():
    assert "relative width" in checked("km:5,alpha=1e40").note
    with pytest.raises(ph.TooLargeError, match="N=128"):
        ph.prove("ohm:129")


def test_the_identity_of_an_optimal_proof_by_sympy():
    """What the LaTeX states, expanded for scalars: enough, as both sides are quadratic forms."""
    content = ph.prove("vertex:3,5,4,6,6").to_dict()
    y0, *images = sympy.symbols("y0 t:6")
    values = iter(images)
    rows = [[sympy.Rational(h) for h in row] for row in content["H"]]
    y, Ty = [0, *by_definition(rows, lambda _: next(values), y0)], [0, *images]
    total = (y0 / 3 - (y[6] - Ty[6])) ** 2 + sum(
        sympy.Rational(w) * ((y[k] - y[j]) ** 2 - (Ty[k] - Ty[j]) ** 2)
        for k, j, w in content["multipliers"]
    )
    assert sympy.expand(y0**2 / 9 - (y[6] - Ty[6]) ** 2 - total) == 0


def lieder(n, alpha):
    """Krasnosel'skii–Mann's worst case after n steps, for 1/2 ≤ α ≤ 1."""
    if (2 * alpha - 1) ** 2 <= Fraction(n, n + 1):
        return Fraction(n, n + 1) ** n / ((n + 1) * alpha * (1 - alpha))
    return 4 * (2 * alpha - 1) ** (2 * n)


@pytest.mark.parametrize(("N", "alpha"), [(24, "99/100"), (40, "1/2"), (64, "9/10"), (20, "0.999")])
def test_long_damped_methods_are_tight(N, alpha):
    proof = checked(ph.km(N, alpha))
    assert proof.lower <= lieder(N - 1, Fraction(alpha)) <= proof.upper < proof.lower * (1 + 1e-8)


@pytest.mark.parametrize(("gamma", "epsilon"), [(1, "1/100"), (0.9, 0), ("1/2", 2)])
@pytest.mark.parametrize("name", ["km:5", "fsdm:6", "dual:vertex:3,4,4", "ohm:1", "km:3,alpha=0"])
def test_bounds_in_a_class_agree_with_a_plain_script(name, gamma, epsilon):
    class AsWritten(NonexpansiveOperator):
        def set_nonexpansiveness_constraint_i_j(self, xi, gi, fi, xj, gj, fj):
            return (gi - gj) ** 2 <= float(proof.gamma**2) * (xi - xj) ** 2 + float(proof.epsilon)

    proof = checked(name, gamma=gamma, epsilon=epsilon)
    assert (proof.gamma, proof.epsilon) == (Fraction(str(gamma)), Fraction(epsilon))
    assert proof.to_dict()["format_version"] == 2
    expected = plain_worst_case(ph.get_method(name).H, AsWritten)
    assert [proof.lower, proof.upper] == pytest.approx([expected] * 2, rel=1e-6)


def test_the_sharp_bound_is_enclosed():
    proof = checked("ohm:4", epsilon=1)  # ρ = 5, so it is (1 + √25)²/16
    assert proof.upper - 1e-8 < proof.lower <= Fraction(9, 4) <= proof.upper


@pytest.mark.parametrize("name", ["vertex:3,4,4", "ohm:1", "fsdm:7", "dual-ohm:12"])
@pytest.mark.parametrize("gamma", ["9/10", "0.5", "1/1000"])
def test_a_contractive_vertex_is_proved_exactly(name, gamma, monkeypatch):
    monkeypatch.setattr(solver, "solve", None)
    proof, g = checked(f"{name},gamma={gamma}"), Fraction(gamma)
    assert proof.lower == proof.upper == (1 + g) ** 2 / sum(g**-k for k in range(proof.N)) ** 2


def test_a_tiny_worst_case_that_floats_would_lose():
    proof = checked("km:24,alpha=1", gamma="1/4")  # T = −γI
    assert proof.lower <= Fraction(25, 16) / 4**46 <= proof.upper < proof.lower * (1 + 1e-7)


@pytest.mark.parametrize("digits", [2, 5])
@pytest.mark.parametrize(
    ("name", "epsilon"), [("km:6", 0), ("km:6", 0.01), ("dual:vertex:3,4,4", 0), ("ohm:5", 0.1)]
)
def test_digits_trade_width_for_short_numbers(name, epsilon, digits):
    full, short = ph.prove(name, epsilon=epsilon), checked(name, epsilon=epsilon, digits=digits)
    assert short.lower <= full.lower <= full.upper <= short.upper < short.lower * (1 + 10**-digits)
    assert len(ph.export(short, "json")) < 0.7 * len(ph.export(full, "json"))
    assert short.note is None


@pytest.mark.parametrize(
    "arguments", [{"gamma": 0}, {"gamma": "11/10"}, {"epsilon": -1}, {"digits": 0}, {"digits": 13}]
)
def test_bad_arguments(arguments):
    with pytest.raises(ph.InputError, match=next(iter(arguments))):
        ph.prove("km:3", **arguments)
