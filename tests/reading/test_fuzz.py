"""Seeded damage to a file of each dialect. `FUZZ_ROUNDS=5000 pytest` goes further."""

import os
import random
import re
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from matrix_files import each, read, refusal, saved
from scipy.io import mmwrite, savemat

import pepit_hinv as ph

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 60))
H = np.array([[0.5, 0, 0], [-0.25, 0.75, 0], [0.125, -1.5, 2.5]])
#: What opens the matrix, parts its cells, parts its rows and closes it, and how p/q is spelled.
LAYOUTS = [
    ("", ",", "\n", "\n", "{}/{}"),
    ("Table 2\n", "  ", "\n", "\n", "{}/{}"),
    ("H = [", " ", "; ", "];", "{}/{}"),
    ("Matrix([[", ", ", "],\n[", "]])", "Rational({}, {})"),
    ("{{", ", ", "}, {", "}}", "({}/{})"),
    ("3×3 Matrix{Rational{Int64}}:\n ", "  ", "\n ", "\n", "{}//{}"),
    ("H =\n Columns 1 through 3\n ", "  ", "\n ", "\n", "{}/{}"),
    ("\\[ H = \\begin{bmatrix}\n", " & ", " \\\\\n", "\n\\end{bmatrix} \\]", "\\frac{{{}}}{{{}}}"),
]
BINARY = [
    saved(np.save, H),
    saved(np.savez, N=4, H=H),
    saved(np.savez_compressed, H=H),
    saved(savemat, {"N": 4, "H": H}),
    saved(savemat, {"H": H}, do_compression=True),
    saved(savemat, {"H": scipy.sparse.csc_array(H)}),
    saved(savemat, {"N": 4, "H": H}, format="4"),
    saved(savemat, {"H": scipy.sparse.csc_array(H)}, format="4"),
    saved(savemat, {"H": scipy.sparse.csc_array(H + 0j)}),
    saved(savemat, {"result": {"N": 4, "H": H}}),
    saved(mmwrite, H),
    saved(mmwrite, scipy.sparse.coo_array(H)),
]
MARKS = [*"[]{}()&;,\n\\$%#*/^=-x'\"⋅⋮0", "...", "\\\\", "\\frac", "1e999", "(*", "Column 1\n"]


def written(layout, rng):
    """A file of a random matrix, and its triangle."""
    opening, between, row_end, closing, ratio = layout
    rows = [[Fraction(rng.randint(-99, 99), 101) for _ in range(k)] for k in (1, 2, 3)]
    cells = [[ratio.format(h.numerator, h.denominator) for h in row] for row in rows]
    square = [between.join([*row, "0", "0"][:3]) for row in cells]
    return opening + row_end.join(square) + closing, rows


def outcome(content):
    """The method, or None for a refusal. Any other error fails the test."""
    try:
        return read(content)
    except ph.InputError:
        return None


@each("layout", LAYOUTS)
def test_a_stray_mark_never_crashes_or_loses_a_row(layout):
    rng = random.Random(0)
    for _ in range(ROUNDS):
        text, rows = written(layout, rng)
        assert read(text).H_exact == rows
        at = rng.randrange(len(text) + 1)
        damaged = text[:at] + (mark := rng.choice(MARKS)) + text[at:]
        if (method := outcome(damaged)) is None or mark in "%#":  # a comment may hide a row
            continue
        assert method.N == 4, damaged
        # A digit, a sign or a title's end may well make another number of the one that it touches.
        changed = (method.H != ph.Method(rows).H).sum()
        negated = mark == "-" and re.search(r"= ?-", damaged)
        noted = any("Table 2" not in note for note in method.notes)  # the piece that was cut off
        assert changed <= (mark in ("0", "-", "/", "1e999") or noted) or negated, damaged


@each("layout", LAYOUTS)
def test_a_factor_anywhere_is_applied_refused_or_noted(layout):
    rng = random.Random(1)
    for _ in range(ROUNDS):
        text, rows = written(layout, rng)
        factor = rng.choice(["1/7", "(1/7)", "\\frac{1}{7}", "7^-1"])
        phrase = rng.choice(
            ["{} *", "H = {} x", "* {}", "× {}", "times {}", "scale: {}", "{} \\cdot"]
        )
        at = rng.choice([0, len(text), *(m.start() for m in re.finditer(r"\n|(?<==)", text))])
        gap = rng.choice([" ", "\n"])
        damaged = text[:at] + gap + phrase.format(factor) + gap + text[at:]
        if (method := outcome(damaged)) is not None:
            assert method.H_exact != rows or any("7" in note for note in method.notes), damaged


@pytest.mark.parametrize("kind", range(len(BINARY)))
def test_damaged_bytes_never_crash(kind):
    rng, checksummed = random.Random(2), kind in (1, 2, 4)
    for _ in range(ROUNDS):
        data = bytearray(BINARY[kind])
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(len(data))] = rng.choice([0, 1, 14, 255, rng.randrange(256)])
        if (method := outcome(bytes(data))) is not None and checksummed:
            assert method.H.tolist() == H.tolist()


@each(
    ("before", "unit", "count", "after"),
    [
        ("", "\n", 1_000_001, "1"),
        ("", "#\n", 50_001, "1"),
        ("# ", "(", 2_000_001, "\n1"),
        ("[1] %", "(", 2_000_001, ""),
        ("", "a\n", 50_001, "\\begin{matrix}1\\end{matrix}"),
        ("\\begin{matrix}1\\end{matrix}", "_{", 1_000_001, ""),
        ("", "(*" + "a" * 1000 + "*)", 2001, "{{1}}"),
    ],
)
def test_too_much_around_a_matrix_is_refused(before, unit, count, after):
    with pytest.raises(ph.TooLargeError, match="more than"):
        read(before + unit * count + after)


@each("mark", ["[", "{", "(", '{"H":', "\\frac{"])
def test_deep_nesting_is_refused(mark):
    for name in ("H.txt", "H.json"):
        assert refusal(mark * 20_000 + "1" + "]" * 20_000, name)
