"""Errors that are no verdict, and streams that fail or lack our symbols."""

import io
import os
import sys
from pathlib import Path

import pytest

import pepit_hinv as ph
from pepit_hinv.cli.app import main

COMMANDS = [
    "--help",
    "--help",
    "show --help",
    "--version",
    "list 3",
    "list 8",
    "sweep 3 --exact",
    "show km:3",
]


def status_of(command, monkeypatch, **streams):
    with monkeypatch.context() as patch:
        for name, stream in streams.items():
            patch.setattr(sys, name, stream)
        with pytest.raises(SystemExit) as stop:
            main(command.split())
    return stop.value.code


@pytest.mark.parametrize(
    ("error", "status", "text"),
    [
        (KeyboardInterrupt(), 130, "Interrupted.\n"),
        (ZeroDivisionError("oops"), 3, "Error: unexpected ZeroDivisionError: oops\n"),
        (EOFError("oops"), 3, "Error: unexpected EOFError"),
        (BrokenPipeError(32, "oops"), 3, "Error: unexpected BrokenPipeError"),
        (BaseException("panic"), 3, "Error: unexpected BaseException"),
        (MemoryError(), 3, "Error: out of memory"),
    ],
)
@pytest.mark.parametrize("command", ["verify ohm:3", "prove ohm:3", "check file", "compare ohm:3"])
def test_no_error_passes_for_a_verdict(command, error, status, text, cli, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(ph, command.split()[0], fail)
    outcome = cli(*command.split())
    assert (outcome.status, outcome.out, outcome.err[: len(text)]) == (status, "", text)
    monkeypatch.setenv("PEPIT_HINV_TRACEBACK", "1")
    assert cli(*command.split()).err.startswith("Traceback")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_closed_pipe(command, monkeypatch, capfd):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        assert status_of(command, monkeypatch, stdout=pipe) == 141
    assert capfd.readouterr().err == ""


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
@pytest.mark.parametrize("command", COMMANDS)
def test_a_full_disk(command, monkeypatch, capfd):
    with open("/dev/full", "w") as full:
        assert status_of(command, monkeypatch, stdout=full) == 3
    assert "could not be written: No space left" in capfd.readouterr().err
    with open("/dev/full", "w", buffering=1) as full:
        assert status_of(f"nonsense {command}", monkeypatch, stderr=full) == 2


def printed(command, encoding, monkeypatch):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    status_of(command, monkeypatch, stdout=out, stderr=err)
    return out.buffer.getvalue(), err.buffer.getvalue()


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_console_without_greek(encoding, monkeypatch):
    out, _ = printed("show vertex:3,4,4", encoding, monkeypatch)
    assert b"       .------.\n   .---|--..--+\n  1   2   3   4\n" in out
    assert b"  lambda*(k,j)  (3,1)=7/18" in out
    assert b"  rho           61/18 ~ 3.38889" in out
    assert b"gamma" in printed("show ohm:3,gamma=2", encoding, monkeypatch)[1].split(b"Ty||")[1]
    for command in ("show ohm:40", "sweep 3", "verify ohm:3", "prove km:3"):
        assert b"\\" not in b"".join(printed(command, encoding, monkeypatch))


@pytest.mark.parametrize("style", ["json", "csv", "latex"])
def test_data_is_the_same_in_any_encoding(style, monkeypatch):
    Path("λé.txt").write_text("1/2")
    command = f"compare λé.txt --format {style}"
    assert printed(command, "cp1252", monkeypatch)[0] == printed(command, "utf-8", monkeypatch)[0]
