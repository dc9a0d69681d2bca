"""Errors and warnings about files, each with its file and line."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from scripts.errors import ScriptError, Source, line_around
from server.content.pasted_text import foreign_line


@dataclass(frozen=True, order=True, slots=True)
class Fault:
    """One error or warning, at a line of a file."""

    file: str
    line: int
    message: str
    is_warning: bool = False
    source: Source | None = field(default=None, compare=False, repr=False)  # the script that it is in
    offset: int | None = field(default=None, compare=False, repr=False)  # in `source`, or else in the file

    def __str__(self) -> str:
        return printable(f"{self.file}:{self.line}: {'warning: ' * self.is_warning}{self.message}")

    @classmethod
    def from_script(cls, error: ScriptError) -> "Fault":
        assert error.place is not None
        source, at = error.place.source, error.place.offset
        if message := foreign_line(line_around(source.text, at)):
            return cls(source.name, error.place.line, message)
        excerpt = "".join(f"\n    {line}" for line in error.place.excerpt().split("\n"))
        return cls(source.name, error.place.line, error.summary() + excerpt, source=source, offset=at)


def printable(text: str) -> str:
    """Replaces the bytes of a file's name that are not UTF-8, which could be neither shown nor stored."""
    return text.encode(errors="replace").decode()


class FileFaults(Exception):
    """Raised with every fault found in a file or a folder, in order of file and line."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = sorted(set(faults))
        super().__init__("\n".join(map(str, self.faults)))


def failure(file: str, line: int, message: str) -> FileFaults:
    """Makes the exception for a single fault."""
    return FileFaults([Fault(file, line, message)])


class Unreadable(FileFaults):
    """The system would not hand over a file. It may do so later, though the file has not changed."""
