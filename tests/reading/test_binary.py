"""Files of arrays, and the formats that are only named."""

import gzip
import io
import re
import struct
import zipfile
import zlib

import numpy as np
import pytest
import scipy.sparse
from matrix_files import each, read, refusal, saved
from scipy.io import mmwrite, savemat

import pepit_hinv as ph

H = np.array([[0.5, 0], [-0.25, 1]])


def mat(compressed=False, **variables):
    return saved(savemat, variables, do_compression=compressed)


def npz(compressed=False, **variables):
    return saved(np.savez_compressed if compressed else np.savez, **variables)


MARKET = "%%MatrixMarket matrix "
SPARSE = mat(H=scipy.sparse.csc_array(H))


def archive(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as writing:
        for name, content in members.items():
            writing.writestr(name, content)
    return file.getvalue()


@each("write", [mat, npz])
@each("compressed", [False, True])
@each(
    "variables",
    [
        {"A": H},
        {"A": H.T, "H": H, "other": np.array([{}], dtype=object)},
        {"N": 3, "steps": H, "errors": np.ones(4), "label": "mine"},
    ],
)
def test_one_matrix_or_the_one_named_H(write, compressed, variables):
    assert read(write(compressed, **variables)).H.tolist() == H.tolist()


@each("options", [{}, {"format": "4"}, {"do_compression": True}])
@each("stored", [np.asarray, scipy.sparse.csc_array])
@each("matrix", [H, H.astype("f4"), H + 0j, (4 * H).astype("i2"), H != 0])
def test_every_version_and_type_of_mat(options, stored, matrix):
    content = saved(savemat, {"label": "mine", "steps": stored(matrix)}, **options)
    assert read(content).H.tolist() == matrix.tolist()


@each("compressed", [False, True])
@each("matrix", [H, scipy.sparse.csc_array(H)])
def test_the_field_H_of_the_only_struct(compressed, matrix):
    fields = {"label": "mine", "empty": [], "Q": H.T, "H": matrix, "more": {"H": 2 * H}, "N": 3}
    method = read(mat(compressed, result=fields, runs=7))
    assert method.H.tolist() == H.tolist()
    assert len(method.notes) == 2  # on N and on runs


@each(
    ("variables", "cause"),
    [
        ({"a": {"H": H}, "b": {"H": H}}, "'a'.*'b'"),
        ({"a": {"H": H}, "B": H}, "'a'.*'B'"),
        ({"a": {"H": H, "scale": 6}}, "'scale'.*factor"),
        ({"a": {"H": H}, "scale": 6}, "'scale'.*factor"),
        ({"a": {"H": {"H": H}}}, "struct. is not read"),
        ({"a": np.array([(H,), (H,)], dtype=[("H", object)])}, "1×2 struct. is not read"),
        ({"a": {"H": np.zeros((1, 5000))}}, "N=4096"),
    ],
)
def test_a_struct_that_leaves_H_in_doubt(variables, cause):
    assert re.search(cause, refusal(mat(**variables)))


def test_a_big_endian_mat_of_version_4():
    header = struct.pack(">5i", 1000, 2, 2, 0, 2) + b"H\0"
    assert read(header + H.astype(">f8").tobytes("F")).H.tolist() == H.tolist()


@each("stored", [np.asarray, scipy.sparse.coo_array])
@each("matrix", [H, np.diag([0.5, 0.25]), np.array([[1, 0], [-2, 3]]), np.zeros((2, 2))])
def test_matrix_market(stored, matrix):
    method = read(saved(mmwrite, stored(matrix), comment="run 7"), "H.mtx")
    assert method.H.tolist() == matrix.tolist()
    assert method.notes == ['Line 2 of the file was passed over: "%run 7".']


def test_nan_is_a_blank_only_above_the_diagonal():
    assert read(mat(H=[[0.5, np.nan], [-0.25, 1]])).H.tolist() == H.tolist()
    assert "NaN" in refusal(mat(H=[[0.5, 0], [np.nan, 1]]))


def test_a_number_beside_H_is_noted():
    assert "Nenner" in read(mat(H=H, Nenner=6)).notes[0]
    assert read(npz(H=H, times=np.arange(3))).notes == []


def test_whole_numbers_in_mat_are_exact():
    assert read(mat(H=np.array([[1, 0], [-2, 3]], dtype=np.int8))).H_exact == [[1], [-2, 3]]


@each("write", [mat, npz])
@each(
    ("variables", "cause"),
    [
        ({"A": H, "B": np.eye(3)}, r"holds 'A' \(2×2 numbers\), 'B' \(3×3 numbers\)"),
        ({}, "holds nothing"),
        ({"H": H, "scale": 6}, "'scale'.*factor"),
        ({"H": H, "den": 6}, "'den'.*factor"),
        ({"tol": np.array([[1e-9]])}, "name it H"),
        ({"H": H + 1j}, "complex"),
        ({"H": np.ones((2, 2, 2))}, r"shape \(2, 2, 2\)"),
        ({"H": np.ones((2, 3))}, r"shape \(2, 3\)"),
        ({"H": H.astype(object)}, "cell|pickles"),
        ({"H": {"A": H}}, "struct|pickles"),
        ({"h": np.array([0.5, 0.5, 0.5])}, "diagonal"),
        ({"H": np.zeros((1, 5000))}, "N=4096"),
        ({"H": H.T}, "transposed"),
    ],
)
def test_what_is_not_one_real_matrix(write, variables, cause):
    assert re.search(cause, refusal(write(**variables)))


@each("options", [{}, {"format": "4"}])
def test_too_many_variables(options, monkeypatch):
    monkeypatch.setattr("pepit_hinv.reading.arrays.MAX_VARIABLES", 2)
    assert "more than 2 variables" in refusal(saved(savemat, {"H": H, "a": 1, "b": 2}, **options))


def test_sizes_are_refused_before_unpacking():
    packed = zlib.compress(struct.pack("<II", 14, 2**30) + bytes(100))
    in_mat = mat() + struct.pack("<II", 15, len(packed)) + packed
    in_npz = bytearray(npz(True, H=H))
    struct.pack_into("<I", in_npz, in_npz.index(b"PK\1\2") + 24, 2**30)
    for content in (in_mat, bytes(in_npz)):
        with pytest.raises(ph.TooLargeError, match=r"unpacked.*256 MiB"):
            read(content)


@each(
    ("content", "cause"),
    [
        (mat(H=H)[:-8], "damaged"),
        (mat(H=H).replace(struct.pack("<II", 9, 32), struct.pack("<II", 99, 32)), "damaged"),
        (SPARSE.replace(struct.pack("<3i", 0, 2, 3), struct.pack("<3i", 0, 2**30, 0)), "damaged"),
        (mat(True, H=H)[:-1] + b"?", "damaged"),
        (npz(H=H)[:-30], "not a .npz"),
        (saved(np.save, H) * 2, "more than one array"),
        (archive({"H.npy": saved(np.save, H)}, zipfile.ZIP_BZIP2), "not compressed as"),
        (saved(scipy.sparse.save_npz, scipy.sparse.coo_array(H)), "toarray"),
        (saved(savemat, {"H": H}, format="4")[:-8], "damaged"),
        (saved(savemat, {"H": H}, format="4") + struct.pack("<5i", 0, -1, 3, 0, 4), "damaged"),
        (saved(savemat, {"H": scipy.sparse.eye_array(5000)}, format="4"), "N=4096"),
        (mat(H="text"), "matrix of numbers"),
        (npz(H=H > 0), "bool"),
        (MARKET + "coordinate real general\n99999 99999 1\n1 1 0.5", "N=4096"),
        (MARKET + "array real general\n99999 99999\n0.5", "N=4096"),
        (MARKET + "coordinate real general\n2 2 99999999999\n1 1 0.5", "entries are due"),
        (MARKET + "coordinate real general\n1 1 1\n1 1 1/2", "1/2"),
        (MARKET + "coordinate real general\n1 1 1\n1 1 0 5", "do not fit"),
        (MARKET + "coordinate integer general\n1 1 1\n1 1 1.5", "1.5"),
        (MARKET + "coordinate real general\n2 2 1\n3 1 0.5", "damaged"),
        (MARKET + "array real general\n2 2\n1\n2\n0", "damaged"),
        (MARKET + "array real symmetric\n2 2\n1\n0", "damaged"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + b"\x89HDF".rjust(388), "v7.3.*'-v7'"),
        (b"HDF5-based Julia Data Format, version 0.1.1\0", "JLD2.*writedlm"),
        (archive({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "Excel.*CSV"),
        (gzip.compress(b"0.5"), "gzip"),
    ],
)
def test_a_file_that_is_not_read_says_why(content, cause):
    assert re.search(cause, refusal(content, "H.mat"))


def test_text_is_read_whatever_its_suffix():
    for name in ("H.mat", "H.xlsx"):
        assert read("0.5 0\n-0.25 1".encode("utf-32"), name).H.tolist() == H.tolist()
