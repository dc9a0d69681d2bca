"""What an editor needs to know of a text in words: its errors, and how to colour it."""

from collections.abc import Iterator
from typing import NamedTuple

from scripts.ap.words.compiler import inspect_in_slices
from scripts.ap.words.tokens import Highlight
from scripts.errors import ScriptError, Source


class Problem(NamedTuple):
    line: int  # from 1
    column: int  # from 1, in characters
    message: str
    hint: str


class Analysis(NamedTuple):
    problems: list[Problem]  # in the order of the text, and `compiler.MOST_ERRORS` at most
    highlights: list[Highlight]  # in the order of the text, by offsets in characters


def analyse_in_slices(text: str) -> Iterator[Analysis | None]:
    """Analyse a text a little at a time. Yields None after each slice, and finally the result."""
    for script in inspect_in_slices(Source("editor", text)):
        yield script and Analysis(sorted(map(_problem, script.errors)), list(script.highlights))


def _problem(error: ScriptError) -> Problem:
    assert error.place is not None
    return Problem(*error.place.source.locate(error.place.offset), error.message, error.hint)
