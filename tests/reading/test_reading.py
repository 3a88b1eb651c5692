import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matrix_files import read, refusal, saved
from support import SAMPLES, fractions, random_arcs

import pepit_hinv as ph

EXACT = fractions("1/2; -1/4 1; 0 -1/4 1/2")
H = np.array([[0.5, 0, 0], [-0.25, 1, 0], [0, -0.25, 0.5]])
CLEAN = "1/2,0,0\n-1/4,1,0\n0,-1/4,1/2\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("Метод\n" + CLEAN).encode("utf-16-le"),
        ("Méthode\n" + CLEAN.replace("-", "–")).encode("cp1252"),
        *(CLEAN.replace(",", mark) for mark in ("\t", ";", "   ", ", ", "\u00a0")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("-", "−"),
        "1/2\n-1/4 1\n0 -1 / 4 1/2",
        "1/2,,\n,,\n\n-1/4,1,\n0,-1/4,1/2,\n,,\n",
        ",,,\n,1/2,,\n,-1/4,1,\n,0,-1/4,1/2\n",
        "My method, N = 4\n# a comment, 1, 2\n" + CLEAN + "% the end\n",
        "Results of 2 May 2026\n-----\n1/2  # first\n-1/4 1\n0 -1/4 1/2",
        "sep=|\n" + CLEAN.replace(",", "|"),
        "```csv\n" + CLEAN + "```",
        '"1/2"\n="-1/4",1\n0,\'-1/4,"1/2"',
        "h1,h2,h3\n" + CLEAN,
        "k,1,2,3\n1,1/2\n2,-1/4,1\n3,0,-1/4,1/2",
        "H = [1/2 0 0; -1/4 1 0; 0 -1/4 1/2];",
        "% MATLAB\nH = [\n 1/2, 0, ...\n 0 % row 1\n -1/4, 1, 0\n 0, -1/4, 1/2\n]",
        "[[1/2], [-1/4, 1],\n [0, -1/4, 1/2]]",
        '{"H": [["1/2", null, ""], ["-1/4", 1, 0], [0, "-1/4", "1/2"]]}',
    ],
)
def test_fractions_as_people_save_them(content):
    assert read(content).H_exact == EXACT


FRAME = pd.DataFrame(H)


@pytest.mark.parametrize(
    "content",
    [
        "0,5;;\n-0,25;1;\n0;-0,25;0,5\n",
        "0,5\n-0,25\t1\n0\t-0,25\t5,0E-1\n",
        "0,5\n-0,25 1\n0 -0,25 0,5\n",
        '"0,5"\n"-0,25",1\n0,"-0,25","0,5"\n',
        FRAME.to_csv(),
        FRAME.to_csv(index=False),
        FRAME.to_csv(header=False),
        FRAME.to_csv(sep=";", decimal=","),
        FRAME.to_csv(sep="\t"),
        FRAME.to_csv(index_label="step"),
        FRAME.to_string(),
        FRAME.to_json(orient="values"),
        pd.DataFrame(H, ["y1", "y2", "y3"], ["a", "b", "c"]).to_csv(),
        pd.DataFrame(H, ["y1", "y2", "y3"]).to_csv(),
        saved(np.savetxt, H),
        saved(np.savetxt, H, delimiter=",", header="H", footer="end"),
        saved(np.save, H),
        saved(np.save, np.asfortranarray(H, dtype=">f4")),
        str(H),
        repr(H),
        "H =\n\n    0.5000     0     0\n   -0.2500    1.0000     0\n 0   -0.2500    0.5000\n",
    ],
)
def test_decimals_as_programs_save_them(content):
    method = read(content)
    assert (method.H.tolist(), method.H_exact) == (H.tolist(), None)


def test_a_first_column_that_counts_is_data_where_the_matrix_is_square():
    assert read("0,0,0\n1,1,0\n2,0,1").H_exact == [[0], [1, 1], [2, 0, 1]]
    assert read("0\n1 1").H_exact == [[0], [1, 1]]
    assert read("0\n0,0").H_exact == [[0], [0, 0]]


@pytest.mark.parametrize("index", [True, False])
def test_one_entry_from_pandas(index):
    assert read(pd.DataFrame([[0.5]]).to_csv(index=index)).H.tolist() == [[0.5]]
    assert read(str(pd.DataFrame([[0.5]]))).H.tolist() == [[0.5]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no matrix"),
        ("1/2\n\n-1/4,l\n", "line 3, cell 2: 'l' is not a number"),
        ("O.5,0,0\n1,1,0\n1,1,1", "line 1, cell 1: 'O.5' is not a number"),
        ("O.5\n1,1\n1,1,1", "Line 1 was taken for a title: .O.5"),
        ("1/2\n,1", "line 2, cell 1: an entry is missing"),
        ("1/2\n1", "line 2, cell 2: an entry is missing"),
        ("1,0,0\n2,0\n1,1,1", "line 2, cell 3: row 2 has 2 entries"),
        ("1\n#DIV/0!,1", "line 2, cell 1: '#DIV/0!'"),
        ("1\nnan,1", "line 2, cell 1: nan is not a finite"),
        ("1\n1,50%", "line 2, cell 2: '50%'"),
        ("1\n1,1/0", "line 2, cell 2.*zero"),
        ("1,7\n1,1", "line 1, cell 2: 7 is above the diagonal[^?]*triangular.$"),
        ("1,7\n0,1", "line 1, cell 2.*transposed"),
        ("1,7\n,1", "line 1, cell 2.*transposed"),
        ("3,7,2\n1,1\n1", "transposed"),
        ("3,0,0\n1,1,0", "line 1, cell 3.*square"),
        ("2-Jan,0\n-0.25,1", "line 1, cell 1: 2-Jan is a date.*spreadsheet"),
        ("2-Jan\n-0.25,1", "line 1, cell 1: 2-Jan is a date"),
        ("0,5;0\n-0,25;03. Feb", "line 2, cell 2: 03. Feb is a date"),
        ("1/2/2026,0,0\n1,1,0\n1,1,1", "1/2/2026 is a date"),
        ("2-Jan\n3-Jan,0.5\n4-Jan,0.1,0.2", "3-Jan is a date"),
        ("0,5", "line 1.*ambiguous"),
        ("0,5\n1.234;1", "line 1, cell 1.*ambiguous"),
        ("1\n1,234;1", "line 2, cell 1.*thousands"),
        ("1 1/2", "ambiguous"),
        ("O.5,0\n1,0.6", "O.5"),
        ("O.5\n-O.2,0.6", "O.2"),
        ("[1 0; 1 1]'", "line 1.*end with"),
        ('{"H": [[0.5],\n [1 1]]}', "line 2, column 5"),
        ('{"H": [[NaN]]}', "row 1, column 1.*NaN"),
        ('{"rows": []}', 'as "H"'),
        ('{"format_version": 3, "H": []}', "Upgrade"),
        ('{"H": ' + "[" * 3000, "nested|not valid"),
        (saved(np.save, H.T), "transposed"),
        (saved(np.save, H[0]), "shape"),
        (saved(np.save, H)[:-9], "not a .npy"),
        (saved(np.save, H.astype(object)), "pickles. is not read"),
        (pickle.dumps(H), "binary"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_wrong_file_names_the_cause(content, cause):
    with pytest.raises(ph.InputError, match=f"^H.txt: .*({cause})"):
        read(content)


def test_a_proof_of_another_measure_gives_its_method():
    content = {"format": "pepit-hinv proof", "format_version": 3, "H": [["1/2"]], "gamma": "1/2"}
    assert read(json.dumps(content)) == ph.Method([["1/2"]], gamma="1/2")


def test_a_header_is_not_blamed_for_a_bad_cell():
    assert "title" not in refusal("h1,h2\n1,0\nnan,1")


def test_size_limits():
    for content in (
        "x\n" * 5000,
        "x," * 5000,
        "[0" + " x" * 5000 + "]",
        f'{{"H": [{[0] * 5000}]}}',
    ):
        with pytest.raises(ph.TooLargeError, match="N=4096"):
            read(content)
    with pytest.raises(ph.TooLargeError, match="titles"):
        read("a" * 2_000_001 + "\n1")
    with open("huge.csv", "wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(ph.TooLargeError, match="256 MiB"):
        ph.get_method("huge.csv")


@pytest.mark.parametrize("kind", ["csv", "json"])
@pytest.mark.parametrize(
    "method",
    [
        ph.ohm(1),
        ph.ohm(2),
        ph.km(2, 1),
        ph.km(3, 1.0),
        ph.km(4, 0),
        ph.vertex(random_arcs(20)),
        ph.Method(ph.vertex(random_arcs(9)).H),
        ph.Method([["1/" + "7" * 5000]]),
    ],
)
def test_what_is_written_reads_back(method, kind):
    again = read(ph.export(method, kind), f"H.{kind}")
    assert (again, again.is_exact) == (method, method.is_exact)


@pytest.mark.parametrize("name", ["method-v1.json", "method.csv"])
def test_the_stored_samples_open(name):
    assert ph.get_method(SAMPLES / name).diagram.arcs == (3, 4, 4)


def test_the_stored_json_has_no_key_that_is_gone():
    stored = json.loads((SAMPLES / "method-v1.json").read_text())
    assert stored.items() <= json.loads(ph.export("vertex:3,4,4", "json")).items()
