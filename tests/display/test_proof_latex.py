"""A proof's LaTeX, read as a referee would read it."""

import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from support import by_definition

import pepit_hinv as ph

#: method, γ, ε, digits, measure
CLAIMS = [
    ("vertex:3,4,4", "1", "0", None, "residual"),
    ("vertex:3,3,gamma=1/2", "1/2", "0", None, "residual"),
    ("km:3,alpha=1/2", "1", "0", 2, "residual"),
    ("dual-ohm:4", "1", "1/100", 3, "residual"),
    ("km:4,alpha=7/10", "9/10", "1/100", None, "residual"),
    ("km:3,alpha=7/10", "9/10", "1/100", 3, "distance"),
    ("km:3,alpha=5/4", "1", "1/100", 3, "best"),
    ("ohm:4", "1", "1/10", None, "best"),
]


def evaluated(formula, names):
    """LaTeX for a quadratic form, on the real line and in rationals."""
    for pattern, code in [
        (
            r"\\allowbreak\s|\\(left|right|quad|par)\b|\\hangindent=2em|\\\\|[&$]|\{\}|\s\.(?=\$)",
            "",
        ),
        (r"\\gamma\^2", " gamma2 "),
        (r"y_\\star", "y_{star}"),
        (r"([ry])_\{(\w+)\}", r"\1_\2"),
        (r"\\tfrac\{(\d+)\}\{(\d+)\}", r"\1/\2"),
        (r"\\langle (\w+), (\w+) \\rangle", r"(\1 * \2)"),
        (r"(?<!\w)([\d./]+)", r"F('\1')"),
        (r"\\\|([^|]*)\\\|\^F\('2'\)", r"(\1)**2"),
        (r"('\)|gamma2)\s*(?=[\w(])", r"\1 * "),
    ]:
        formula = re.sub(pattern, code, formula)
    return eval(" ".join(formula.split()), {"F": Fraction, **names})


@pytest.mark.parametrize(("name", "gamma", "epsilon", "digits", "measure"), CLAIMS)
def test_the_printed_identity_is_true(name, gamma, epsilon, digits, measure):
    text = ph.export(ph.prove(name, gamma, epsilon, digits, measure=measure), "latex")
    generator, rows = random.Random(0), ph.get_method(name).H_exact
    points = by_definition(rows, lambda _: Fraction(generator.randint(-99, 99)), Fraction(7))
    generator.seed(0)
    names = {"d": points[0], "y_star": 0, "Ty_star": 0, "gamma2": Fraction(gamma) ** 2}
    for k, y in enumerate(points):
        image = generator.randint(-99, 99)
        names |= {f"y_{k}": y, f"Ty_{k}": image, f"r_{k}": y - image}
    if remainder := re.search(r"\$Q = (.*?) \.\$", text, re.S):
        names["Q"] = evaluated(remainder[1], names)
        assert names["Q"] >= 0
    identity = re.search(r"shows that.*?(?:align\*\}|\\small)(.*?)\\end", text, re.S)[1]
    left, right = identity.replace(r"\hangindent=2em", "").split("=")
    assert evaluated(left, names) == evaluated(right, names)
    assert evaluated(left, names | {"d": 8}) != evaluated(right, names | {"d": 8})


def test_a_repeated_iterate_is_named_and_costs_no_digits():
    text = ph.export(ph.prove("km:2,alpha=0", digits=2), "latex")
    assert "$y_{1} = y_{0}$, so $r_{1} = r_{0}$" in text
    assert not re.search(r"\d{11}", text)
    assert "The steps give" not in ph.export(ph.prove("km:2"), "latex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_it_compiles_and_stays_on_the_page():
    proofs = [ph.prove(*claim, measure=measure) for *claim, measure in CLAIMS]
    proofs += [ph.prove(ph.km(9).renamed(r"50% \bad_{name} $x^2$ #1 λ"), epsilon=0.01)]
    body = "\n\n".join(ph.export(proof, "latex") for proof in proofs)
    preamble = r"\documentclass{article}\usepackage{amsmath,graphicx}\begin{document}"
    Path("proofs.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "proofs.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
