"""A file as the dialects see it."""

import re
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

    @property
    def is_json(self) -> bool:
        """Whether it is surely JSON, whose strings may hold text in any dialect."""
        return self.suffix == ".json" or bool(re.match(r'\s*+\{\s*+"', self.text))

    @cached_property
    def lines(self) -> cells.Lines:
        return cells.content_lines(self.text)
