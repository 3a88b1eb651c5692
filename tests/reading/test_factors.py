"""A factor is applied or refused, and never dropped."""

from fractions import Fraction

from matrix_files import each, read, refusal

SIXTHS = [[Fraction(3, 6)], [Fraction(-1, 6), Fraction(4, 6)]]
WHOLE = [[3], [-1, 4]]
BODY = r"\begin{pmatrix} 3 & 0 \\ -1 & 4 \end{pmatrix}"
#: The same matrix in each dialect that takes a line above it.
MATRICES = [
    "3 0\n-1 4",
    "3,0\n-1,4",
    "[3 0; -1 4]",
    "{{3, 0}, {-1, 4}}",
    "2×2 Matrix{Int64}:\n  3  0\n -1  4",
    " Column 1\n 3\n -1\n Column 2\n 0\n 4",
]


@each("line", ["H = 1/6 x", "H = (1/6) *", "1/6 ×", "H=1/6*", "H = 1/6 * ...", "A := 1//6 times"])
def test_a_factor_above(line):
    for matrix in MATRICES:
        assert read(f"Table 2\n{line}\n\n{matrix}").H_exact == SIXTHS, matrix


@each(
    "content",
    [
        "H = 1/6 x,,\n3,0\n-1,4",
        "3 0\n-1 4\n/ 6",
        "3 0\n-1 4\nx 1/6",
        "H = 1/6*[3 0; -1 4];",
        "H = (1/6) .* [3 0; -1 4];",
        "L = 1/6 * [3 0; -1 4]",
        "H = 1/6 [3 0; -1 4]",
        "H = -1/6 * [-3 0; 1 -4]",
        "H = -[-3 0; 1 -4] / 6;",
        "N = 3;\nH = [3 0; -1 4] ./ 6;",
        "H = [3 0; -1 4] * 1/6",
        "H = [3 0; -1 4] // 6",
        "H = 1/2 * [3 0; -1 4] / 3",
        "H = np.array([[3, 0], [-1, 4]]) / 6",
        "H = np.array(\n  [[3, 0], [-1, 4]]\n) / 6",
        "Rational(1, 6)*Matrix([[3, 0], [-1, 4]])",
        "H = (1/6) {{3, 0}, {-1, 4}};",
        "{{3, 0}, {-1, 4}}/6",
        rf"\[ H = \frac16 {BODY} \]",
        rf"$$H_{{\mathrm{{OHM}}}} = \tfrac{{1}}{{6}} \cdot {BODY}.$$",
        rf"${BODY} / 6$",
        rf"\[ H_{{\text{{OHM}}}}(3) = \frac{{100}}{{6}} {BODY} \cdot 10^{{-2}} \]",
        f"\\begin{{table}}\n\\caption{{OHM ($N=3$)}}\n\\frac16 {BODY}\\end{{table}}",
        rf"\[ {BODY} \times \frac{{1}}{{6}} \]",
        f"H = \\dfrac{{1}}{{6}}\n{BODY}",
        f"Table 2\nH =\n\\frac16\n{BODY}",
        rf"\[ N = 3, \qquad H = \frac16 \quad {BODY} \]",
        f"\\begin{{equation}}\\label{{eq:2}}\nH = \\frac16\n{BODY}\n\\end{{equation}}",
    ],
)
def test_a_factor_before_after_or_below(content):
    assert read(content).H_exact == SIXTHS


@each("line", ["   1.0e-03 *", "H =\n\n  1.0e-03  *", "H = 2×2\n10^-3 ×", "10⁻³ ×", "0.001 x"])
def test_a_common_scale(line):
    assert read(f"{line}\n 0.7 0\n -1.1 0.3").H.tolist() == [[0.0007, 0], [-0.0011, 0.0003]]


@each(
    "line",
    [
        *("scale factor 0.1", "Scale: 6", "scale,6", "factor = 6", "Faktor 6", "denominator 6"),
        *("multiply by 2", "all entries divided by six", "scaled by N", "H times 6", "H over 6"),
        *("in units of 1/N", "in sixths", "Entries in percent", "H (%)", "twice H", "H, negated"),
        *("H = 1/6", "H = 0.1", "H = 6", "c = 6", "H 1/6", "H = ½", "H = 1/N *", "H = alpha *"),
        *("6H =", "6*H", "H/6", "N*H =", "-H =", "H' =", "H^T =", "inv(H) =", "H = I -", "H = -"),
        *("x 1e-3", "H (x1000)", "×10^-3", "values ÷ 6", "H x 6", r"H = \frac16", "H [1e-3]"),
        *("# scale factor 0.1", "% H = 1/6 x", "# multiply all entries by 6", "// x 1e-3"),
        *("times one half", "per 1000", "in thousands", "a sixth of", "E-3", "H over six"),
        *("H = 0,1", "resolvent scale", "-", "6H for N = 3"),
        *("N H =", "H = c", "H = N^-1", "H = sqrt(2)", "negative of", "N = 8 x"),
        *("test 0.5 x", "1.5 Times H", "I - H =", ">> eye(2) - H", "H + I", "H/L", "den = 12"),
        *("H [%]", "# 12H"),
        *("scale = 1.5", "factor 1/6", "1/(k+2) x", "lr = 0.1, scale 6", "weight = 0.5"),
        *("H = 0 *", "N = 8, times 1/6", "Table 2: H/6", "H = 1/6 x 1/2 x", "sixths"),
    ],
)
def test_a_title_that_may_be_a_factor_is_quoted(line):
    for matrix in MATRICES:
        assert line in refusal(f"{line}\n{matrix}"), matrix


@each(
    "line",
    [
        *("Table 2", "N = 8", "Table 2.1: OHM with N=3", "**Table 2**", "Figure 3 (left)", "H ="),
        *("KM, alpha = 1/2", "α=0.5", "rho = 61/18, rate 4/N^2", "epsilon = 1e-3", "2x2 matrix"),
        *(
            "Results of 2026-05-02 14:30",
            "Run of 2/5/2026",
            "arXiv:2605.02231",
            "version 1.2",
            "ans =",
        ),
        *("H for 3 steps", "H_3", "The H-matrix (2 × 2)", "From Halpern [12]", "Matrix", ">> H"),
        *("Large-scale run 7", "# y = 2*x - 0.5", "% contraction factor 0.9", "== Run 4 =="),
        *("H* for N=3", "step size h = 0.5", "worst_case=0.25", "3 times faster", "x1,x2"),
        *("H = ohm(3)", "vertex:2,3", "rdo:7,period=3", "Optimal Halpern's H", "H (N = 3)"),
        *("Corollary 3.2", "Run 3/10", "lr = 0.1", "η = 0.25", "theta_k = 0.5", "Rate: 0.25"),
        *("beta_k = 1/(k+2)", "O(1/k) rate", "error < 1e-9", "MOSEK 10.1", "took 12.5 seconds"),
        *("ohm_0.5.csv", "KM(0.5)", "repeated 10 times", "# scale = 1", "X.1,X.2", "c=1,c=2"),
        *(r"# was a \begin{bmatrix}", "3.2 The optimal method"),
    ],
)
def test_an_ordinary_title_passes(line):
    for matrix in MATRICES:
        assert read(f"{line}\n{matrix}").H_exact == WHOLE, matrix


@each(
    ("content", "quoted"),
    [
        ("1/6 x\nH = 1/6 x\n3 0\n-1 4", "1/6 x"),
        ("H = 1/6 x\na,b\n1/2 *\n3,0\n-1,4", "1/2"),
        ("H = 1/6 x,3,0\n,-1,4", "1/6 x"),
        ("3 0\n-1 4\n# divided by 6", "divided by 6"),
        ("3 0\n-1 4\ntimes one sixth", "times"),
        ("[3 0; -1 4] % times 1/6", "times 1/6"),
        ("3 0\n-1 4\n/6", "/6"),
        ("3 0\n-1 4\n//6", "//6"),
        ("3\n//6  0\n-1//6  4//6", "//6 0"),
        ("H = I + [3 0; -1 4]", "H = I +"),
        ("H = c*[3 0; -1 4]", "H = c*"),
        ("H = inv([3 0; -1 4])", "inv("),
        ("H = np.cumsum([[3, 0], [-1, 4]])", "cumsum("),
        ("H = cumsum(\n[3 0; -1 4])", "cumsum("),
        ("6*H = [3 0; -1 4]", "6*H ="),
        ("N = 8 [3 0; -1 4]", "N = 8"),
        ("(2) [3 0; -1 4]", "(2)"),
        ("[3 0; -1 4] / 1/6", "/ 1/6"),
        ("[3 0; -1 4] / 0", "/ 0"),
        ("[3 0; -1 4] / N", "/ N"),
        ("[3 0; -1 4] * 2 + 1", "* 2 + 1"),
        ("[3 0; -1 4]^2", "^2"),
        ("np.array([[3, 0], [-1, 4]]).T", ".T"),
        ("H = [3 0; -1 4];\nH = H / 6;", "H = H / 6"),
        ("{{3, 0}, {-1, 4}} (* times 1/6 *)", "times 1/6"),
        ("[[3, 0], 2*[-1, 4]]", "2*"),
        (rf"\[ H = \frac1N {BODY} \]", "frac1N"),
        (rf"\[ H^\top = {BODY} \]", "top"),
        (rf"\[ 6H = {BODY} \]", "6H"),
        (rf"\[ H = {BODY}^{{-1}} \]", "-1"),
        (rf"\[ H = \frac{{{BODY}}}{{6}} \]", "frac"),
        (rf"\[ H = I \quad - {BODY} \]", "H = I"),
        (rf"$\frac16$ ${BODY}$", "frac16"),
        (f"H = {BODY}\n\\cdot c", "c"),
        (f"\\[ {BODY} \\] with all entries\ndivided by $6$.", "divided by"),
        (rf"$H = A/6$, where $A = {BODY}$", "A/6"),
        (rf"\[ H = \frac16 A \] where \[ A = {BODY} \]", "frac16 A"),
        (rf"\[ NH = {BODY} \]", "NH"),
        (f"Values 1/6\n{BODY}", "Values 1/6"),
        (f"${BODY}$\n\\caption{{H ($\\times 10^{{-3}}$)}}", "× 10"),
        ("# H = A/6\nA = [3 0; -1 4]", "A/6"),
        ("H = 1e300 * [1e300]", "range"),
    ],
)
def test_a_formula_that_is_no_plain_factor_is_quoted(content, quoted):
    assert quoted in refusal(content)


def test_a_json_key_that_may_be_a_factor():
    assert "'scale' may be a factor" in refusal('{"H": [[3], [-1, 4]], "scale": "1/6"}')
