"""Matrices as LaTeX, Mathematica, SymPy, Julia, MATLAB and Octave write them."""

import json
import re

import numpy as np
import pandas as pd
import sympy
from matrix_files import each, read, refusal
from support import fractions, random_arcs

import pepit_hinv as ph

EXACT = fractions("1/2; -1/4 1; 0 -1/8 3/2")
H = np.array([[0.5, 0, 0], [-0.25, 1, 0], [0, -0.125, 1.5]])
SYMPY = sympy.Matrix([row + [0] * (3 - len(row)) for row in EXACT])
ROWS = r"\frac12 & 0 & 0 \\ -\frac{1}{4} & 1 & 0 \\ 0 & \frac{-1}{8} & \tfrac 3 2"
OCTAVE = (
    "# name: {}\n# type: matrix\n# rows: 3\n# columns: 3\n 0.5 0 0\n -0.25 1 0\n 0 -0.125 1.5\n\n"
)
DIAGONAL = "# name: H\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n0.5\n0.25\n"
BLANKS = np.where(np.tri(3), H, np.nan)
SCALAR = "# Created by Octave 9.2.0\n# name: N\n# type: scalar\n4\n\n\n"


def environment(name, rows=ROWS, options=""):
    return rf"\begin{{{name}}}{options} {rows} \end{{{name}}}"


@each(
    "content",
    [
        *(environment(name) for name in ("matrix", "pmatrix", "bmatrix", "Bmatrix", "smallmatrix")),
        environment("bmatrix*", options="[r]"),
        environment("bNiceMatrix", ROWS + r"\\"),
        r"\left(" + environment("array", options="{r|*{2}{r}@{}}") + r"\right)",
        environment("bmatrix", "1/2 \\\\[1ex] % first\n -1/4 & 1 \\\\\n 0 & -1/8 & 3/2"),
        environment(
            "bmatrix",
            r"\phantom{-}\nicefrac{1}{2} & \cdot & \\ {-}{1 \over 4} & \mathbf{1} \\ \hline"
            r" 0 & -\,\dfrac1{8} & \textcolor{red}{\displaystyle\frac32}",
        ),
        environment(
            "tabular",
            r"\toprule $k$ & 1 & 2 & 3 \\ \midrule 1 & $1/2$ & & \\ 2 & $-1/4$ & 1 & \\"
            r" 3 & 0 & $-\frac18$ & 3/2 \\ \bottomrule",
            "{lccc}",
        ),
        "\\documentclass[11pt]{article}\n\\renewcommand{\\arraystretch}{1.5}\n\\begin{document}\n"
        "For $N = 4$ the rate is $4/N^2$, at 5\\% of the cost.\n\\begin{align*}\n"
        f"\\mathbf{{H}}^{{(4)}} &= {environment('bmatrix')}, \\quad N = 4\n"
        "\\end{align*}\n\\end{document}",
        sympy.latex(SYMPY),
        str(SYMPY),
        sympy.srepr(SYMPY),
        sympy.pretty(SYMPY, use_unicode=True),
        sympy.pretty(SYMPY, use_unicode=False),
        sympy.mathematica_code(SYMPY),
        sympy.julia_code(SYMPY),
        sympy.octave_code(SYMPY),
        "H = sp.Matrix([\n[S(1)/2, 0, 0],\n[-sp.Rational(1, 4), 1, 0],\n[0, S('-1/8'), 3/2]])",
        repr(EXACT),
        "{{1/2}, {-1/\n4, 1}, {0, -1/8, 3/2}}",
        "H[1],1/2\nH[2],-1/4,1\nH[3],0,-1/8,3/2",
        "# name: H\n# type: matrix\n# rows: 3\n# columns: 3\n1/2,0,0\n-1/4,1,0\n0,-1/8,3/2",
        "Out[7]= {{1/2}, {-(1/4), 1},\n  {0, -(1/8), 3/2}}",
        "(* my method *)\nH = {\n{1/2, 0, 0},\n{-1/4, 1, 0},\n{0, -1/8, 3/2}\n} // MatrixForm",
        "MatrixForm[{{1/2, 0, 0}, {Rational[-1, 4], 1, 0}, {0, -1/8, 3/2}}]",
        "Rational{Int64}[1//2 0 0; -1//4 1 0; 0 -1//8 3//2]",
        "H = LowerTriangular([1//2 0 0\n -1//4 1 0\n 0 -1//8 3//2])",
        "julia> 2 * A\n3×3 Matrix{Rational{BigInt}}:\n 1//2 0 0\n -1//4 1//1 0\n 0 -1//8 3//2",
        "3×3 SparseMatrixCSC{Rational{Int64}, Int64} with 5 stored entries:\n"
        "  1//2    ⋅     ⋅\n -1//4    1     ⋅\n   ⋅    -1//8  3//2",
        "1//2\t0//1\t0//1\n-1//4\t1//1\t0//1\n0//1\t-1//8\t3//2\n",
        "H =\n \n[ 1/2,    0,   0]\n[-1/4,    1,   0]\n[   0, -1/8, 3/2]\n",
    ],
)
def test_fractions(content):
    assert read(content).H_exact == EXACT


@each(
    "content",
    [
        environment("bmatrix", r".5 \\ -2.5 \cdot 10^{-1} & 1 \\ 0 & \num{-1.25e-1} & 1.5"),
        "{{0.5`, 0, 0}, {-2.5*^-1, 1., 0}, {0., -0.125`20., 1.5`16.*^0}}",
        "3×3 adjoint(::Matrix{Float32}) with eltype Float32:\n 5.0f-1 0.0 0.0\n -0.25 1.0 0.0\n"
        " 0.0 -0.125 1.5",
        ">> H\n\nH =\n\n  Columns 1 through 2\n\n 0.5000 0\n -0.2500 1.0000\n 0 -0.1250\n\n"
        "  Column 3\n\n 0\n 0\n 1.5000\n",
        "H =\n 1.0e+02 *\n Columns 1 and 2:\n 0.005 0\n -0.0025 0.01\n 0 -0.00125\n"
        " Column 3:\n 0\n 0\n 0.015",
        SCALAR + OCTAVE.format("A"),
        (SCALAR + OCTAVE.format("H")).replace("\n", "\r"),
        OCTAVE.format("H") + OCTAVE.format("A").replace("1.5", "7"),
        "Out[3]: " + repr(H.astype(np.float32)),
        repr([list(row) for row in H]),
        "tensor([[0.5, 0, 0], [-0.25, 1, 0], [0, -0.125, 1.5]], dtype=torch.float64)",
        "Parameter containing:\ntensor([[0.5, 0, 0],\n  [-0.25, 1, 0],\n  [0, -0.125, 1.5]],"
        " device='cuda:0',\n       requires_grad=True)",
        "[tensor([0.5], grad_fn=<SliceBackward0>), tensor([-0.25, 1.], grad_fn=<CopySlices>),\n"
        " tensor([0., -0.125, 1.5])]",
        "Array([[0.5, 0, 0], [-0.25, 1, 0], [0, -0.125, 1.5]], dtype=float32, weak_type=True)",
        "[[Array(0.5, dtype=float32)], [tensor(-0.25), array(1.)], [0, -0.125, 1.5]]",
        "tf.Tensor(\n[[0.5 0 0]\n [-0.25 1 0]\n [0 -0.125 1.5]], shape=(3, 3), dtype=float32)",
        repr([row[: k + 1] for k, row in enumerate(H.astype(np.float32))]),
        repr(BLANKS),
        str(np.ma.masked_invalid(BLANKS)),
        json.dumps({"H": BLANKS.tolist()}),
        str(pd.DataFrame(BLANKS)),
        str(pd.DataFrame(BLANKS, dtype="Float64")),
        pd.DataFrame(BLANKS).to_string(line_width=16),
        pd.DataFrame(BLANKS).to_csv(na_rep="#N/A"),
        '"V1" "V2" "V3"\n"1" 0.5 NA NA\n"2" -0.25 1 NA\n"3" 0 -0.125 1.5',
        "> H\n      [,1]   [,2]\n[1,]  0.50     NA\n[2,] -0.25  1.000\n[3,]  0.00 -0.125\n"
        "     [,3]\n[1,]   NA\n[2,]   NA\n[3,]  1.5",
        "  [,1] [,2] [,3]\n[1,] 0.50 . .\n[2,] -0.25 1.000 .\n[3,] . -0.125 1.5",
        SCALAR + OCTAVE.format("H").replace("matrix", "float matrix"),
    ],
)
def test_decimals(content):
    method = read(content)
    assert (method.H.tolist(), method.H_exact) == (H.tolist(), None)


@each(
    ("content", "cause"),
    [
        (environment("bmatrix", r"1 & \cdots & 0 \\ \vdots & \ddots \\ 1 & 1 & 1"), "left out"),
        (environment("bmatrix", "1 \\\\\n 1 & \\alpha"), "line 2, cell 2: .*alpha"),
        (environment("bmatrix", r"a & b \\ 1 \\ 1 & 1"), "line 1, cell 1: 'a'"),
        (environment("bmatrix", r"1 & 5 & 0 \\ 2 & 6 & 7"), "square"),
        (environment("bmatrix", r"1 \\ & 1"), "missing"),
        *(
            (environment("bmatrix", cell), "not a number")
            for cell in (r"2\frac12", r"\frac123", "{1}{2}", r"1\,000", "10^23", r"\sqrt2", "--1")
        ),
        (environment("array", "0 & 5", "{r@{.}l}"), "columns"),
        (environment("bmatrix") + "\n" + environment("pmatrix"), "lines 1 and 2"),
        (environment("bmatrix")[:-6], "no .end"),
        (environment("bmatrix", ""), "no matrix"),
        (r"For $\gamma = 1.1$: \[" + environment("bmatrix") + r"\]", "gamma = 1.1.*class"),
        ("{{1, 0, 0}, <<1>>, {1, 1, 1}}", "left out"),
        ("{{{1}}, {{1, 1}}}", "one matrix"),
        ("[[1], [1, 1]]\n[[1, 1, 1]]", "one matrix"),
        ("[[1], [1, 1],\n ...\n]", "left out"),
        ("0.5,0\n(0.25),1", "line 2: .0.25. is ambiguous"),
        ("[[1], [1, 1]", "end with"),
        ("[1 0.5 0; 2 0.1 0.3]", "square"),
        ("Matrix(2, 2, [1, 0, 1, 1])", "Matrix.2, 2,"),
        (repr(np.eye(40)), "left out|shape"),
        (str(np.eye(40)), "left out"),
        (repr(pd.DataFrame(np.eye(70))), "left out"),
        ("9×9 Matrix{Float64}:\n 1.0 … 0.0\n ⋮ ⋱\n 1.0 … 1.0", "line 2, cell 2.*left out"),
        ("3×3 Matrix{Int64}:\n 1 0\n 1 1", "3 rows are due, not 2"),
        ("1×1 Matrix{ComplexF64}:\n 1.0+2.0im", "not a number"),
        ("Columns 2 through 3\n 1 0\n 1 1", "column 1 is due"),
        ("Column 1\n 1\n 1\nColumn 3\n 0\n 1", "column 2 is due"),
        ("Column 1\n 1\n 1\nColumn 2\n 1", "2 rows are due, not 1"),
        ("Columns 1 through 2\n 1\n 1 1", "line 3: the row is not as long"),
        ("H =\n   (1,1)   0.5000\n   (2,1)  -0.1", r"full\(H\)"),
        (OCTAVE.format("A") + OCTAVE.format("B"), r"'A' \(3×3 numbers\), 'B'"),
        (DIAGONAL.replace("0.25", ""), "has 1 rows"),
        (DIAGONAL.replace("columns: 2", "columns: 99999"), "N=4096"),
        (DIAGONAL.replace("diagonal", "complex"), "real numbers"),
        ("     [,1] [,2]\n[1,]  0.5   NA\n[2,]   NA    1", "line 3, cell 2: 'NA'"),
        ("     [,2]\n[1,]  0.5", "column 1 is due"),
        ("[array([0.5]), cumsum([1, 2])]", "cumsum"),
        ("np.tril([[1, 0], [1, 1]], k=-1)", "k=-1"),
    ],
)
def test_refusals(content, cause):
    assert re.search(cause, refusal(content))


@each(
    "content",
    [
        "0.5, 0.75, 1",
        "h\n0.5\n0.75\n1",
        "h = [0.5, 0.75, 1];",
        "{1/2, 3/4, 1}",
        "Matrix([[1/2], [3/4], [1]])",
        "3-element Vector{Float64}:\n 0.5\n 0.75\n 1.0",
        environment("pmatrix", "0.5 & 0.75 & 1"),
    ],
)
def test_steps_are_never_guessed(content):
    message = refusal(content)
    assert re.search("of 3 numbers.*H's diagonal", message)
    assert "optimal" not in message


@each("kind", ["diagonal", "float diagonal"])
def test_a_diagonal_matrix_of_octave(kind):
    method = read(DIAGONAL.replace("diagonal", kind))
    assert (method.H.tolist(), method.notes) == ([[0.5, 0], [0, 0.25]], [])


def test_steps_that_would_be_optimal_are_named():
    assert re.search("Halpern's.*ohm:5", refusal("1/2 2/3 3/4 4/5"))


@each(
    "name",
    ["ohm:1", "ohm:2", "km:4,alpha=1/3", "fsdm:40", "fsdm:6,gamma=9/10", "ohm:1,gamma=1/2"],
)
def test_our_own_latex_reads_back(name):
    method = ph.get_method(name)
    again = read(ph.export(method, "latex"), "H.tex")
    assert (again.H_exact, again.gamma, again.notes) == (method.H_exact, method.gamma, [])


@each("name", ["scale factor 2 $ 50% \\begin{matrix} gamma=3", "\\[ x 1/6 }"])
def test_our_own_latex_reads_back_under_any_name(name):
    method = ph.Method(ph.vertex(random_arcs(9)).H_exact, name)
    for thing in (method, ph.prove(method)):
        assert read(ph.export(thing, "latex"), "H.tex").H_exact == method.H_exact


@each("name", ["ohm:1", "km:3", "km:3,gamma=9/10", "fsdm:4,gamma=2/3"])
def test_the_latex_of_a_proof_reads_back(name):
    method = ph.get_method(name)
    again = read(ph.export(ph.prove(method), "latex"), "H.tex")
    assert (again.H_exact, again.gamma, again.notes) == (method.H_exact, method.gamma, [])


def test_the_latex_of_a_proof_too_wide_for_a_matrix():
    assert "JSON" in refusal(ph.export(ph.prove("ohm:40"), "latex"), "H.tex")


@each("rows", [[[1 / 3], [-2e-7 / 3, 1e19 / 7]], [[1.0]], [[1e-7]], ph.fsdm(16).H])
@each("gamma", [1, 0.9999999])
def test_our_own_latex_of_floats_reads_back(rows, gamma):
    method = ph.Method(rows, gamma=gamma)
    again = read(ph.export(method, "latex"), "H.tex")
    assert (again.H.tolist(), again.H_exact, again.gamma) == (method.H.tolist(), None, gamma)
