"""Turns offsets into the lines and columns that an editor shows."""

from typing import NamedTuple

from scripts.errors import Source, line_around


class Location(NamedTuple):
    """A stretch of one line of a file. Lines and columns count from 0."""

    name: str
    line: int
    start: int
    end: int
    text: str  # of the whole line


def locate(name: str, text: str, start: int, end: int) -> Location:
    """Returns the location of the text between two offsets, as far as the end of its first line."""
    (number, column), line = Source(name, text).locate(start), line_around(text, start)
    return Location(name, number - 1, column - 1, min(column - 1 + end - start, len(line)), line)
