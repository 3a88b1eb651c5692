"""A file as the dialects see it."""

from dataclasses import dataclass
from functools import cached_property

from pepit_hinv.reading import cells, files


@dataclass(frozen=True)
class Source:
    suffix: str  #: in lower case, with its dot
    data: bytes

    @cached_property
    def text(self) -> str:
        """Raises `InputError` for a binary file."""
        return files.decode(self.data)

    @cached_property
    def lines(self) -> cells.Lines:
        return cells.content_lines(self.text)
