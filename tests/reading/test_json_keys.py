"""A person and the checker read the same JSON."""

from pathlib import Path

import pytest
from matrix_files import each, read, refusal

import pepit_hinv as ph
from pepit_hinv.reading import files


@each(
    ("key", "cause"),
    [
        *((key, "duplicate") for key in ("H", r"\u0048", "H ", "\u041d", "\uff28")),
        *((f"H{mark}", "invisible") for mark in "\ufeff\u200b\u00ad\u202e\u3164\ufe0f\u00a0"),
        (r"\ufeffH", "invisible"),
    ],
)
def test_a_second_H_is_refused(key, cause):
    assert cause in refusal(f'{{"H": [[1]], "{key}": [[2]]}}')
    ph.prove("ohm:2").save("proof.json")
    text = Path("proof.json").read_text("utf-8")
    Path("proof.json").write_text(text.replace("{", f'{{"{key}": [["1"]],', 1), "utf-8")
    with pytest.raises(ph.InputError, match=cause):
        ph.check("proof.json")


def test_keys_are_checked_at_every_depth_and_may_be_in_any_script():
    assert "duplicate" in refusal('{"H": [[1]], "more": [{"a": 1, "a": 1}]}')
    assert read('{"H": [[1]], "ρ": 1, "ma méthode": {"H": 2}}').H_exact == [[1]]


@each("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_only_the_leading_mark_is_dropped(encoding):
    assert files.decode("\ufeff\ufeff1\ufeff2".encode(encoding)) == "\ufeff1\ufeff2"
    assert "not valid JSON" in refusal('\ufeff{"H": [[1\ufeff2]]}'.encode(encoding))
    assert read("\ufeff1\n\ufeff2,3".encode(encoding)).H_exact == [[1], [2, 3]]
