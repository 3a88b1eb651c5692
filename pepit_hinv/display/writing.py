"""The one place that writes text to users' files."""

import os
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
    check_writable(path)
    with about(path):
        Path(path).write_text(text, encoding="utf-8")
