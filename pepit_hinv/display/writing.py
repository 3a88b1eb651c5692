"""The one place that writes users' files. A write that fails leaves the file as it was."""

import errno
import os
import secrets
import stat
import sys
from contextlib import suppress
from pathlib import Path

from pepit_hinv.errors import InputError
from pepit_hinv.reading.files import PathLike, about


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
    write_bytes(path, text.encode("utf-8"))


def write_bytes(path: PathLike, data: bytes) -> None:
    check_writable(path)
    with about(path):
        try:
            _write(Path(path), data)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EPIPE):
                raise InputError(f"it could not be written: {error.strerror}.") from None
            raise


def _write(path: Path, data: bytes) -> None:
    old = path.stat() if path.exists() else None
    target = Path(os.path.realpath(path))  # so that a link stays a link
    if old and (descriptor := _standard_stream(old)):
        sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(data)
    elif old and not _is_replaceable(path, target, old):
        path.write_bytes(data)
    else:
        _replace(target, data, old)


def _standard_stream(file: os.stat_result) -> int | None:
    """The descriptor by which the process prints to this file, as it does to /dev/stdout."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _is_replaceable(path: Path, target: Path, old: os.stat_result) -> bool:
    """A pipe, a device or an open descriptor is not, nor is what we have no right to replace."""
    return (
        stat.S_ISREG(old.st_mode)
        and not path.is_relative_to("/dev/fd")
        and os.access(target, os.W_OK)
        and os.access(target.parent, os.W_OK)
    )


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    beside = target.with_name(f".pepit-hinv-{secrets.token_hex(8)}")
    try:
        with beside.open("xb") as file:
            if old:
                with suppress(OSError, AttributeError):  # not every user or system can
                    os.chown(beside, -1, old.st_gid)
                    os.chown(beside, old.st_uid, -1)
                beside.chmod(stat.S_IMODE(old.st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        beside.replace(target)
    finally:
        beside.unlink(missing_ok=True)
