import pytest

import pepit_hinv as ph
from pepit_hinv.display import latex


def test_a_method():
    text = ph.export("vertex:3,4,4", "latex")
    assert r"-\tfrac{1}{12} & -\tfrac{1}{14} & \tfrac{7}{12}" in text
    assert r"\draw (1,0) arc[start angle=180, end angle=0, radius=1.0]" in text
    assert text.count(" arc[") == 3
    assert r"\rho = \tfrac{61}{18}" in text
    assert ph.export("dual:vertex:3,4,4", "latex").count(r"\draw[red]") == 2
    assert r"1.5 \cdot 10^{-7}" in ph.export(ph.km(3, 1.5e-7), "latex")


def test_a_proof():
    text = ph.export(ph.prove("vertex:3,4,4"), "latex")
    assert r"\tfrac{7}{36} \left( \|y_{2} - y_{0}\|^2 - \|Ty_{2} - Ty_{0}\|^2" in text
    assert r"\tfrac{1}{2} \left( \|y_{3} - y_\star\|^2" in text
    assert r"\|r_{3}\|^2 \le \tfrac{1}{4}" in text


def test_text_stays_text():
    assert latex.escape("a_b$\n\\x{}é漢[") == r"a\_b\$ \textbackslash{}x\{\}éU+6F22{[}"


def test_what_is_not_exported():
    proof = ph.prove("km:3")
    for item, kind, cause in [
        (proof, "csv", "json or latex"),
        ("ohm:3", "pdf", "format must be"),
        ("ohm:200", "latex", "limit"),
        ("ohm:5000", "csv", "limit"),
    ]:
        with pytest.raises(ph.InputError, match=cause):
            ph.export(item, kind)


def test_a_matrix_is_shrunk_by_the_widest_entry_of_each_column():
    wide = [[0.1234567890123456 * (j <= k < 5) for j in range(6)] for k in range(6)]
    assert r"\resizebox" in latex.matrix(wide)
    assert r"\resizebox" in ph.export(ph.design(8, [4], gamma=0.9), "latex")
    assert r"\resizebox" not in ph.export("ohm:8", "latex")
