"""A factor is applied, refused or quoted in a note."""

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


#: Each has a number with a word or a sign of scaling, or a formula in H.
SCALING = [
    *("scale factor 0.1", "Scale: 6", "scale,6", "factor = 6", "denominator 6", "multiply by 2"),
    *("H times 6", "in units of 1/N", "H = 1/6", "H = 0.1", "H = 6", "H = ½", "H = 1/N *"),
    *("H = alpha *", "6H =", "6*H", "H/6", "N*H =", "-H =", "H' =", "H^T =", "inv(H) ="),
    *("H = I -", "H = -", "x 1e-3", "H (x1000)", "×10^-3", "values ÷ 6", "H x 6", r"H = \frac16"),
    *("H = 0,1", "6H for N = 3", "N H =", "H = c", "H = N^-1", "N = 8 x", "test 0.5 x"),
    *("1.5 Times H", "I - H =", ">> eye(2) - H", "H + I", "H/L", "scale = 1.5", "factor 1/6"),
    *("1/(k+2) x", "lr = 0.1, scale 6", "H = 0 *", "N = 8, times 1/6", "Table 2: H/6"),
    *("H = 1/6 x 1/2 x", "Table 2 x 10^-3", "-"),
]


@each("line", SCALING)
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
        *(r"# was a \begin{bmatrix}", "3.2 The optimal method", "Grid 4 x 8", "Table 2 - H matrix"),
        *("H = 3-step method", "Multipliers for N = 3", "Weights [0.5, 0.3]"),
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
        ("3 0\n-1 4\ntimes one sixth", "times"),
        ("3 0\n-1 4\n/6", "/6"),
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
        ("[[3, 0], 2*[-1, 4]]", "2*"),
        (rf"\[ H = \frac1N {BODY} \]", "frac1N"),
        (rf"\[ H^\top = {BODY} \]", "top"),
        (rf"\[ 6H = {BODY} \]", "6H"),
        (rf"\[ H = {BODY}^{{-1}} \]", "-1"),
        (rf"\[ H = \frac{{{BODY}}}{{6}} \]", "frac"),
        (rf"\[ H = I \quad - {BODY} \]", "H = I"),
        (rf"$\frac16$ ${BODY}$", "frac16"),
        (f"H = {BODY}\n\\cdot c", "c"),
        (rf"$H = A/6$, where $A = {BODY}$", "A/6"),
        (rf"\[ H = \frac16 A \] where \[ A = {BODY} \]", "(1/6) A"),
        (rf"\[ NH = {BODY} \]", "NH"),
        (f"${BODY}$\n\\caption{{H ($\\times 10^{{-3}}$)}}", "× 10"),
        ("H = 1e300 * [1e300]", "range"),
    ],
)
def test_a_formula_that_is_no_plain_factor_is_quoted(content, quoted):
    assert quoted in refusal(content)


def test_a_json_key_that_may_be_a_factor():
    assert "'scale' may be a factor" in refusal('{"H": [[3], [-1, 4]], "scale": "1/6"}')


@each(
    "line",
    [
        *("KM 0.5", "Candidate 7, score 0.93", "KM, 0.5, 10", "w = 0.3", "2026-05-02", "Faktor 6"),
        *("valeurs divisées par 6", "H over 6", "per 1000", "divided by six", "scaled by N"),
        *("# speed-up factor 2", "% H = 1/6 x", "// x 1e-3"),
    ],
)
def test_what_is_passed_over_is_quoted(line):
    for matrix in MATRICES:
        method = read(f"\n{line}\n{matrix}")
        assert method.H_exact == WHOLE, matrix
        assert method.notes == [f'Line 2 of the file was passed over: "{line}".'], matrix


def test_a_comment_is_never_refused():
    for line in SCALING:
        method = read(f"# {line}\n3 0\n-1 4")
        assert method.H_exact == WHOLE
        assert line in method.notes[0]


@each(
    ("content", "quoted"),
    [
        ("H = [3 0; -1 4]; % /6", "% /6"),
        ("3 0  # sixths, 6\n-1 4", "sixths, 6"),
        ("3 0\n-1 4\n# divided by 6", "divided by 6"),
        ("3 0\n-1 4\n//6", "//6"),
        ("{{3, 0}, {-1, 4}} (* times 1/6 *)", "times 1/6"),
        (f"\\[ {BODY} \\] with all entries\ndivided by $6$.", "divided by 6"),
        (f"Values 1/6\n{BODY}", "Values 1/6"),
        (f"{BODY} % /6", "% /6"),
        ("durch 6,h1,h2\na,3,0\nb,-1,4", "durch 6"),
        ("durch 6,3,0\n,-1,4", "durch 6"),
        ('{"H": [[3], [-1, 4]], "Nenner": 6}', "Nenner: 6"),
        ('{"H": [[3], [-1, 4]], "scale": 1}', "scale: 1"),
        ('{"H": [[3], [-1, 4]], "scale": "resolvent", "times": [0.1, 0.2]}', "scale: resolvent"),
    ],
)
def test_a_note_from_every_place(content, quoted):
    method = read(content)
    assert method.H_exact == WHOLE
    assert len(method.notes) == 1
    assert quoted in method.notes[0]


@each(
    "content",
    [
        "My method\n# mine\n3 0\n-1 4",
        ",V1,V2\nrow 1,3,0\nrow 2,-1,4",
        "H = 1/2 x\n6 0\n-2 8",
        *MATRICES,
    ],
)
def test_headers_labels_and_plain_words_need_no_note(content):
    method = read(content)
    assert (method.H_exact, method.notes) == (WHOLE, [])


def test_notes_are_few_and_the_likely_factor_comes_first():
    notes = read("# run 1\n" * 30 + "durch 6\n3 0\n-1 4\n# divided by 6").notes
    assert len(notes) == 10
    assert "divided by 6" in notes[0]
    assert "durch 6" in notes[1]
    assert "Another 23 lines" in notes[-1]


@each("line", ["run 1 \x1b[2J\x07\u202e", "run 1 " + "\x1b" * 5000, "run 1 " + "a" * 5000])
def test_a_quoted_line_is_short_and_printable(line):
    for message in read(f"# {line}\n1").notes[0], refusal(f"scale {line}\n1"):
        assert message.isprintable()
        assert "run 1" in message
        assert len(message) < 300
