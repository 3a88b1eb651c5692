"""What the tests of the file dialects share."""

import io
from pathlib import Path

import pytest

import pepit_hinv as ph


def read(content, name="H.txt"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return ph.get_method(name)


def refusal(content, name="H.txt"):
    with pytest.raises(ph.InputError) as error:
        read(content, name)
    return str(error.value)


def saved(write, *arrays, **options):
    file = io.BytesIO()
    write(file, *arrays, **options)
    return file.getvalue()


def each(names, cases):
    """Parallel workers must agree on the ids, so these hold no address and no packed date."""

    def label(value):
        return ascii(value)[:40] if isinstance(value, str) else type(value).__name__

    return pytest.mark.parametrize(names, cases, ids=label)
