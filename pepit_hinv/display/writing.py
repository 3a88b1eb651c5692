"""The one place that writes users' files. A write that fails leaves the file as it was.

A file that exists is written in place, and so keeps its identity: its links, its owner and
permissions, and whoever has it open.
"""

import errno
import io
import os
import shutil
import stat
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from pepit_hinv.errors import InputError
from pepit_hinv.reading.files import PathLike, about

#: The errors of a disk or a quota that is full, and of a file that may grow no more.
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_STANDARD_DESCRIPTORS = (1, 2)


def check_writable(path: PathLike, keep: str = "") -> None:
    """Refuse a place that cannot be written, or is the input `keep`, before any long work."""
    target = Path(path)
    if os.path.exists(keep) and target.exists() and target.samefile(keep):
        raise InputError(f"{path} is the input, and is not overwritten. Name another file.")
    if target.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist. Create it first.")


def write_text(path: PathLike, text: str) -> None:
    """Write the text in UTF-8, as `write_bytes` does."""
    write_bytes(path, text.encode("utf-8"))


def write_bytes(path: PathLike, data: bytes) -> None:
    """Make the data the file's whole content, or raise `InputError` and change nothing."""
    check_writable(path)
    with about(path):
        try:
            _write(Path(path), data)
        except OSError as error:
            if error.errno in (*_NO_ROOM, errno.EPIPE):
                raise InputError(f"it could not be written: {error.strerror}.") from None
            raise


def _write(path: Path, data: bytes) -> None:
    if not path.exists():
        _create(path, data)
        return
    old = path.stat()
    descriptor = _standard_descriptor(old)
    if descriptor is not None:
        sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(data)
    elif stat.S_ISREG(old.st_mode) and os.access(path, os.R_OK):
        _overwrite(path, data)
    else:  # a pipe, a device, or a file whose content we may not read
        path.write_bytes(data)


def _standard_descriptor(file: os.stat_result) -> int | None:
    """Return the descriptor by which the process prints to this file, as to /dev/stdout."""
    for descriptor in _STANDARD_DESCRIPTORS:
        with suppress(OSError):
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _create(path: Path, data: bytes) -> None:
    file = io.FileIO(path, "w")
    try:
        with file:
            _write_from_start(file, data)
    except BaseException:
        path.resolve().unlink(missing_ok=True)  # if the path is a link, that was there before
        raise


def _overwrite(path: Path, data: bytes) -> None:
    """Write over the old content, and put it back if that fails.

    Putting it back needs no new room on most file systems, but does on those that copy on write.
    For those, and for a process that is killed, a spare copy lies beside the file meanwhile.
    """
    with io.FileIO(path, "r+") as file:
        old_size = os.fstat(file.fileno()).st_size
        overwritten = file.read(len(data))
        spare = _spare_copy(path.resolve()) if old_size else None
        try:
            _write_from_start(file, data)
            file.truncate(len(data))
        except BaseException:
            try:
                file.truncate(old_size)
                _write_from_start(file, overwritten)
            except OSError as error:
                if spare is None:
                    raise
                raise InputError(
                    f"it could not be written: {error.strerror}. Its old content is in {spare}."
                ) from None
            _remove(spare)
            raise
    _remove(spare)


def _write_from_start(file: io.FileIO, data: bytes) -> None:
    file.seek(0)
    rest = memoryview(data)
    while rest:
        rest = rest[file.write(rest) :]
    os.fsync(file.fileno())  # some file systems report a full disk only now


def _spare_copy(path: Path) -> Path | None:
    """Copy the file beside itself, for its user alone. Return None if the folder is read-only."""
    try:
        descriptor, name = tempfile.mkstemp(prefix="pepit-hinv-old-", dir=path.parent)
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise
        return None
    try:
        with open(descriptor, "wb") as spare, path.open("rb") as original:
            shutil.copyfileobj(original, spare)
            spare.flush()
            os.fsync(descriptor)
    except BaseException:
        os.unlink(name)
        raise
    return Path(name)


def _remove(spare: Path | None) -> None:
    if spare is not None:
        spare.unlink()
