import errno
import os
import resource
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import pepit_hinv as ph
from pepit_hinv.display import writing
from pepit_hinv.plots import canvas


@contextmanager
def full_disk():
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def draw(path):
    with canvas.saved_figure(path, 1, 1):
        pass


@pytest.mark.parametrize("write", [lambda path: ph.prove("ohm:3").save(path), draw])
def test_a_failed_write_leaves_what_was_there(write, tmp_path):
    write(old := tmp_path / "old.png")
    before = old.read_bytes()
    for path in (old, tmp_path / "new.png"):
        with pytest.raises(ph.InputError, match="could not be written"), full_disk():
            write(path)
    assert (old.read_bytes(), list(tmp_path.iterdir())) == (before, [old])


def test_links_and_permissions_stay():
    real, link, plain = Path("x" * 255), Path("link"), Path("plain")
    link.symlink_to(real)
    writing.write_text(link, "first")
    plain.touch()
    assert real.stat().st_mode == plain.stat().st_mode
    real.chmod(0o640)
    writing.write_text(link, "λ")
    assert (link.is_symlink(), real.read_text("utf-8")) == (True, "λ")
    assert real.stat().st_mode & 0o777 == 0o640


def test_a_pipe_and_standard_output_are_written_to(capfd):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        writing.write_text("pipe", "through")
        assert reader.read() == "through"
    print("before")
    writing.write_text("/dev/stdout", "proof\n")
    print("after")
    assert capfd.readouterr().out == "before\nproof\nafter\n"


@pytest.mark.parametrize("old", [b"", b"short", b"long" * 1000])
def test_a_file_keeps_its_identity(old, tmp_path):
    with tempfile.NamedTemporaryFile(dir=tmp_path) as opened:
        Path(opened.name).write_bytes(old)
        os.link(opened.name, "hard")
        writing.write_text(opened.name, "the new content")
        assert opened.read() == Path("hard").read_bytes() == b"the new content"
    assert os.listdir() == ["hard"]


@pytest.mark.parametrize("old", [b"", b"short"])
@pytest.mark.parametrize("folder_is_writable", [True, False])
def test_a_disk_that_fills_halfway_leaves_the_old_content(old, folder_is_writable, monkeypatch):
    def refuse(**_):
        raise PermissionError(errno.EACCES, "Permission denied")

    if not folder_is_writable:
        monkeypatch.setattr(tempfile, "mkstemp", refuse)
    Path("file").write_bytes(old)
    with pytest.raises(ph.InputError, match="could not be written"), full_disk():
        writing.write_text("file", "x" * 100)
    assert (Path("file").read_bytes(), os.listdir()) == (old, ["file"])
    writing.write_text("file", "new")
    assert Path("file").read_text() == "new"


def test_content_that_cannot_be_put_back_is_kept_beside_the_file(monkeypatch):
    def spoil(file, data):
        """On a full disk that copies on write, even old blocks cannot be written again."""
        os.pwrite(file.fileno(), b"?", 0)
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("file").write_text("precious")
    monkeypatch.setattr(writing, "_write_from_start", spoil)
    with pytest.raises(ph.InputError, match="Its old content is in") as caught:
        writing.write_text("file", "new")
    (spare,) = set(Path().iterdir()) - {Path("file")}
    assert spare.name in str(caught.value)
    assert (spare.read_text(), spare.stat().st_mode & 0o077) == ("precious", 0)
